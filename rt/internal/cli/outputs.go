package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/atomicfile"
	"github.com/godiderot/diderot/rt/internal/memory"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/save"
	"github.com/godiderot/diderot/rt/internal/strands"
)

// A destination is where one output goes.
type destination struct{ name, path, prefix string }

const standardStream = "-"

func (d destination) final() string { return cmp.Or(d.path, d.name+".nrrd") }

func (d destination) snapshot(step int) string {
	return fmt.Sprintf("%s-%04d.nrrd", cmp.Or(d.prefix, d.name), step)
}

// files returns the files for an output, which are two for a dynamic sequence.
func files(path string, t strands.Type) []string {
	if !t.Dynamic {
		return []string{path}
	}
	if path == standardStream {
		return []string{path, path}
	}
	extension := save.Extension(path)
	if format, _ := save.Format(path); !slices.Contains([]string{".nrrd", ".nii", ".npy", ".csv"}, format) {
		path, extension = path+".nrrd", ".nrrd"
	}
	stem := strings.TrimSuffix(path, extension)
	return []string{stem + "-len" + extension, stem + "-data" + extension}
}

// checkOutputs finds, before the inputs are read, what would keep the results from being written.
func (c *command) checkOutputs() error {
	taken := map[string]string{}
	if place, err := filepath.Abs(c.printFile); err == nil && c.printFile != "" {
		taken[place] = "-print"
	}
	for i, out := range c.Outputs {
		paths := files(c.outputs[i].final(), out.Type)
		if c.options.SnapshotEvery > 0 {
			paths = append(paths, files(c.outputs[i].snapshot(0), out.Type)...)
		}
		for _, path := range paths {
			if path == standardStream {
				continue
			}
			place, _ := filepath.Abs(path) // if that fails, so does Check
			if other := taken[place]; other != "" {
				return fmt.Errorf("%s and the output %s would both go to %s", other, out.Name, path)
			}
			taken[place] = "the output " + out.Name
			if err := cmp.Or(save.Suits(path, out.Type.Raster(c.SampleType(out.Type.Kind), nil, []int{1})), atomicfile.Check(path)); err != nil {
				return err
			}
		}
	}
	return nil
}

// plan finds the rest of it, once the strands have been counted and before they run.
func (c *command) plan(r *strands.Result) error {
	for i, column := range r.Columns {
		values, err := c.values(r, column)
		if err != nil {
			return err
		}
		path := files(c.outputs[i].final(), column.Type)[0]
		if err := save.Suits(path, values); err != nil {
			return err
		}
		switch format, _ := save.Format(path); {
		case format != ".nii" || c.like == nil || column.Type.Dynamic:
		case !values.Anatomical() && values.Labels == nil:
			c.say("warning: %s names no frame, but %s will be in RAS, so a viewer may turn one against the other; write NRRD to be safe", c.like.Name, path)
		case values.MayPoint() && values.Anatomical() && values.Space != raster.RAS:
			c.say("warning: %s will be placed in RAS, but its components stay as the program computes them, in %s. "+
				"ITK and ANTs expect vectors in LPS; for RAS, run with --space RAS", path, raster.Initials(values.Space))
		}
	}
	return nil
}

func (c *command) writeSnapshot(step int, r *strands.Result) error {
	if r.Count == 0 {
		return nil
	}
	return c.write(r, func(d destination) string { return d.snapshot(step) })
}

// stream starts the outputs' files, if all of them can be written as the strands end.
func (c *command) stream(r *strands.Result) (writers []io.Writer, err error) {
	for i, column := range r.Columns {
		var s *save.Stream
		values, err := c.values(r, column)
		if path := c.outputs[i].final(); path != standardStream && err == nil {
			s, err = save.Begin(path, values)
		}
		if s == nil {
			c.discardStreams()
			return nil, err
		}
		c.streams, writers = append(c.streams, s), append(writers, s)
	}
	return writers, nil
}

func (c *command) discardStreams() {
	for _, s := range c.streams {
		s.Discard()
	}
	c.streams = nil
}

// finish completes the outputs' files.
func (c *command) finish(r *strands.Result) (err error) {
	if c.streams == nil {
		return c.write(r, destination.final)
	}
	for _, s := range c.streams {
		err = errors.Join(err, s.Keep())
	}
	c.streams = nil
	return err
}

// write saves every output that it can.
func (c *command) write(r *strands.Result, pathOf func(destination) string) error {
	var failures []error
	for i, column := range r.Columns {
		rasters, err := c.rasters(r, column)
		failures = append(failures, err)
		for k, image := range rasters {
			path := files(pathOf(c.outputs[i]), column.Type)[k]
			if path == standardStream {
				failures = append(failures, save.Encode(c.stdout, path, image, c.saving))
			} else {
				failures = append(failures, save.File(path, image, c.saving))
			}
		}
	}
	return errors.Join(failures...)
}

// values returns an output on the strands' grid, placed as --like says.
func (c *command) values(r *strands.Result, column strands.Column) (*raster.Raster, error) {
	values := r.Values(column)
	if values.List = !c.Array; c.like == nil {
		return values, nil
	}
	values, err := values.Like(c.like)
	if err != nil {
		return nil, fmt.Errorf("--like %w", err)
	}
	return values, nil
}

func (c *command) rasters(r *strands.Result, column strands.Column) ([]*raster.Raster, error) {
	values, err := c.values(r, column)
	if err != nil {
		return nil, err
	}
	if !column.Type.Dynamic {
		return []*raster.Raster{values}, nil
	}
	spans, err := memory.Grow[int32](nil, 2*r.Count)
	if err != nil {
		return nil, err
	}
	total := 0
	for _, length := range column.Lengths {
		spans, total = append(spans, int32(total), int32(length)), total+length
	}
	if total > math.MaxInt32 {
		return nil, fmt.Errorf("the output %s has %d elements, more than its file's offsets can count", column.Name, total)
	}
	lengths := &raster.Raster{Type: raster.Int32, Shape: []int{2}, Sizes: values.Sizes, Data: raster.Bytes(spans), List: !c.Array, Orientation: values.Orientation}
	values.Sizes, values.List, values.Orientation = []int{total}, true, raster.Orientation{}
	return []*raster.Raster{lengths, values}, nil
}
