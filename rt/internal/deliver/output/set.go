package output

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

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

// ErrNoStrands is the error for outputs of strands that are empty.
var ErrNoStrands = errors.New("no strand is stable at the end of the run, so there is nothing to write")

// A Set is the output files of one run. Give its Plan and Stream methods to the run as options,
// call Finish with the run's result, and call Discard whatever happens.
type Set struct {
	Program *program.Program
	Paths   []string               // by output; "" leaves it out. Outputs of the strands may share a [Cloud]
	Types   map[string]raster.Type // by the name of each output whose sample type has been chosen
	Saving  save.Options
	Warn    func(message string)

	// Carried has the outputs that are in a Cloud only for lack of a file of their own, by name. They
	// are not taken for its positions. With each is the path that it goes to if it turns out not to fit.
	Carried map[string]string

	// Like is a [Model], or nil. It places the strands' outputs or, if the program has no
	// strand, its images, whatever place they have by themselves.
	Like *raster.Raster

	// Divert, if not nil, takes the place of [Form.Begin], also for outputs that are small or empty.
	Divert func(f Form, path string, plan *program.Result, room int) (Stream, error)

	latest *program.Result // the plan that a call of Stream is about
	files  files
}

// A file is an output on its way to its path.
type file struct {
	Form
	path   string
	plan   *program.Result
	cloud  *Cloud // that it is in, or nil
	stream Stream // nil until it has begun
}

// files has the outputs that are wanted, by their numbers.
type files map[int]*file

// each calls do for the columns of a group that have a file, until one fails.
func (all files) each(group *program.Result, do func(*file, program.Column) error) error {
	for _, column := range group.Columns {
		if f := all[column.Number]; f != nil {
			if err := do(f, column); err != nil {
				return err
			}
		}
	}
	return nil
}

// Stream starts the files of the latest plan, unless those outputs are better kept in memory.
func (s *Set) Stream() (program.Sink, error) {
	plan := s.latest
	if s.isBetterWhole(plan) {
		return nil, nil
	}
	if err := s.files.each(plan, func(f *file, _ program.Column) error { return s.begin(f) }); err != nil {
		return nil, err
	}
	return func(page *program.Result) error {
		return s.files.each(page, func(f *file, column program.Column) error { return f.add(column, page.Count) })
	}, nil
}

func (s *Set) isBetterWhole(plan *program.Result) bool {
	if !plan.Array || s.Divert != nil || slices.ContainsFunc(plan.Columns, func(c program.Column) bool { return c.Type.Dynamic }) {
		return false
	}
	bytes, waits := 0.0, false
	for _, column := range plan.Columns {
		bytes += float64(float64(plan.Count) * float64(column.Type.Width()*column.Samples.Size()))
		f := s.files[column.Number]
		waits = waits || f != nil && f.cloud == nil && !f.isRounded(f.path, s.Saving) && !save.IsDirect(f.path, f.Grid, s.Saving)
	}
	return waits && bytes <= maxWhole
}

func (s *Set) begin(f *file) (err error) {
	switch room := Room / len(s.Paths); {
	case s.Divert != nil:
		f.stream, err = s.Divert(f.Form, f.path, f.plan, room)
	case f.cloud != nil:
		f.stream = f.cloud.Begin(f.Name, s.Saving, room)
	default:
		f.stream, err = f.Begin(f.path, s.Saving, room)
	}
	return err
}

func (f *file) add(column program.Column, strands int) error {
	if _, err := f.stream.Write(column.Data); err != nil {
		return err
	}
	return f.stream.Count(strands, column.Lengths)
}

// Finish completes every file that it can, or none if a value does not fit in its file's type.
// If only the strands have nothing to write, it writes the global outputs and returns
// [ErrNoStrands].
func (s *Set) Finish(r *program.Result) error {
	var empty error
	for n, out := range s.Program.Outputs {
		if out.Global || s.Paths[n] == "" {
			continue
		}
		if s.files[n] == nil || r.Count == 0 && s.Divert == nil {
			empty = ErrNoStrands
		}
	}
	if r.Dropped > 0 && len(r.Columns) > 0 {
		s.Warn(fmt.Sprintf("warning: the limit of steps has dropped %d strands that were still active, since a collection outputs only the stable ones", r.Dropped))
	}
	if empty != nil {
		return cmp.Or(s.write(s.files, r.Globals), empty)
	}
	return s.write(s.files, r.Groups())
}

// Save writes outputs that are in memory, such as a snapshot, to these paths. It leaves out the
// strands if there are none.
func (s *Set) Save(r *program.Result, paths []string) error {
	all, groups := files{}, r.Groups()
	defer all.discard()
	if r.Count == 0 {
		groups = r.Globals
	}
	for _, group := range groups {
		if err := s.describe(all, group, group.Shape, paths); err != nil {
			return err
		}
	}
	return s.write(all, groups)
}

// write completes the files of some groups. If one fails, it still tries the others.
func (s *Set) write(all files, groups []*program.Result) (failures error) {
	for _, group := range groups { // all values are rounded before any file is replaced
		err := all.each(group, func(f *file, column program.Column) error {
			if f.stream != nil || s.Divert == nil && f.cloud == nil && !f.isRounded(f.path, s.Saving) {
				return nil
			}
			if err := s.begin(f); err != nil {
				return err
			}
			return f.add(column, group.Count)
		})
		if err != nil {
			return err
		}
	}
	for _, settle := range []func(*file, program.Column) error{s.moveOutIfUnfit, checkCloud} {
		for _, group := range groups {
			if err := all.each(group, settle); err != nil {
				return err
			}
		}
	}
	for _, group := range groups {
		for _, column := range group.Columns {
			switch f := all[column.Number]; {
			case f == nil:
			case f.stream != nil:
				failures = errors.Join(failures, f.stream.Keep())
			default:
				failures = errors.Join(failures, f.save(f.path, column.Data, group.Count, column.Lengths, s.Saving))
			}
		}
	}
	return failures
}

func (s *Set) moveOutIfUnfit(f *file, _ program.Column) error {
	if f.cloud == nil || s.Carried[f.Name] == "" {
		return nil
	}
	moved, err := f.cloud.moveOut(f.Name, s.Carried[f.Name])
	if moved != nil {
		s.Warn(fmt.Sprintf("warning: the output %s does not have a value for each point in %s, so it goes to %s", f.Name, f.path, strings.Join(Files(s.Carried[f.Name], true), " and ")))
		f.stream, f.cloud = moved, nil
	}
	return err
}

func checkCloud(f *file, _ program.Column) error {
	if f.cloud == nil || f.cloud.Positions() != f.Name {
		return nil
	}
	return f.cloud.check()
}

// Discard drops the files that have not been completed.
func (s *Set) Discard() { s.files.discard() }

func (all files) discard() {
	for _, f := range all {
		if f.stream != nil {
			f.stream.Discard()
		}
	}
}
