package output

import (
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

const (
	// Room is the memory, in bytes, that the streams of one run share.
	Room = 32 << 20

	// Some formats, such as PNG, need all samples before they can write any. An array for such
	// a file is kept in memory, and not streamed, if it has at most maxWhole bytes.
	maxWhole = 64 << 20
)

// ErrNoStrands is the error for outputs that are empty.
var ErrNoStrands = errors.New("no strand is stable at the end of the run, so there is nothing to write")

// A Set is the output files of one run. Give its Plan and Stream methods to the run as options,
// call Finish with the run's result, and call Discard whatever happens.
type Set struct {
	Array  bool
	Paths  []string       // by output; "" leaves it out
	Like   *raster.Raster // a [Model], or nil
	Saving save.Options
	Warn   func(message string)

	// Divert, if not nil, takes the place of [Form.Begin], also for outputs that are small or empty.
	Divert func(f Form, path string, plan *program.Result, room int) (Stream, error)

	plan    *program.Result
	forms   []Form
	streams []Stream
}

// Model returns an image's grid and orientation without its samples, for outputs to copy.
// Unless space is "", they are converted to that frame.
func Model(image *raster.Raster, space string) (*raster.Raster, error) {
	model := &raster.Raster{Name: image.Name, Sizes: image.Sizes, Loose: image.Loose, Orientation: image.Orientation}
	if space == "" {
		return model, nil
	}
	return model.InSpace(space)
}

// Suits returns an error unless a file with this name can hold an output, as far as its type tells.
func Suits(p *program.Program, out abi.Output, name string) error {
	return save.Suits(name, program.RasterOf(out.Type, p.SampleType(out.Type.Kind), nil, []int{1}))
}

// Plan finds what would keep the outputs from being written, before the strands run.
func (s *Set) Plan(r *program.Result) (err error) {
	s.plan, s.forms = r, make([]Form, len(r.Columns))
	for i, column := range r.Columns {
		if s.Paths[i] == "" {
			continue
		}
		if s.forms[i], err = s.form(r.Whole, column); err == nil && s.Divert == nil {
			err = s.forms[i].Check(s.Paths[i], s.Warn)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) form(shape []int, column program.Column) (f Form, err error) {
	column.Data = nil
	f = Form{Name: column.Name, Grid: (&program.Result{Shape: shape}).Values(column), Dynamic: column.Type.Dynamic}
	if f.Grid.List = !s.Array; s.Like == nil {
		return f, nil
	}
	if f.Grid, err = f.Grid.Like(s.Like); err != nil {
		return f, fmt.Errorf("--like %w", err)
	}
	return f, nil
}

// Stream starts the files, unless the outputs are better kept in memory.
func (s *Set) Stream() (program.Sink, error) {
	if s.isBetterWhole() {
		return nil, nil
	}
	if err := s.begin(); err != nil {
		return nil, err
	}
	return s.add, nil
}

func (s *Set) isBetterWhole() bool {
	if !s.Array || s.Divert != nil || slices.ContainsFunc(s.plan.Columns, func(c program.Column) bool { return c.Type.Dynamic }) {
		return false
	}
	bytes, waits := 0.0, false
	for i, column := range s.plan.Columns {
		bytes += float64(s.plan.Count) * float64(column.Type.Width()*column.Samples.Size())
		waits = waits || s.Paths[i] != "" && !save.IsDirect(s.Paths[i], s.forms[i].Grid, s.Saving)
	}
	return waits && bytes <= maxWhole
}

func (s *Set) begin() (err error) {
	s.streams = make([]Stream, len(s.forms))
	for i, f := range s.forms {
		switch room := Room / len(s.forms); {
		case s.Paths[i] == "":
		case s.Divert != nil:
			s.streams[i], err = s.Divert(f, s.Paths[i], s.plan, room)
		default:
			s.streams[i], err = f.Begin(s.Paths[i], s.Saving, room)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) add(page *program.Result) error {
	for i, stream := range s.streams {
		if stream == nil {
			continue
		}
		if _, err := stream.Write(page.Columns[i].Data); err != nil {
			return err
		}
		if err := stream.Count(page.Count, page.Columns[i].Lengths); err != nil {
			return err
		}
	}
	return nil
}

// Finish completes every file that it can.
func (s *Set) Finish(r *program.Result) (err error) {
	if r.Dropped > 0 {
		s.Warn(fmt.Sprintf("warning: the limit of steps has dropped %d strands that were still active, since a collection outputs only the stable ones", r.Dropped))
	}
	switch {
	case s.plan == nil || r.Count == 0 && s.Divert == nil:
		return ErrNoStrands
	case s.streams != nil:
	case s.Divert == nil:
		return s.Save(r, s.Paths)
	default:
		if err := s.begin(); err != nil {
			return err
		}
		if err := s.add(r); err != nil {
			return err
		}
	}
	for _, stream := range s.streams {
		if stream != nil {
			err = errors.Join(err, stream.Keep())
		}
	}
	return err
}

// Save writes outputs that are in memory, such as a snapshot, to these paths. If one fails, it
// still tries the others.
func (s *Set) Save(r *program.Result, paths []string) (failures error) {
	for i, column := range r.Columns {
		if paths[i] == "" {
			continue
		}
		f, err := s.form(r.Shape, column)
		if err == nil {
			err = f.save(paths[i], column.Data, r.Count, column.Lengths, s.Saving)
		}
		failures = errors.Join(failures, err)
	}
	return failures
}

// Discard drops the files that have not been completed.
func (s *Set) Discard() {
	for _, stream := range s.streams {
		if stream != nil {
			stream.Discard()
		}
	}
}
