package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/save"
	"github.com/godiderot/diderot/rt/internal/strands"
)

// A destination is where one output goes.
type destination struct{ name, path, prefix string }

const standardOutput = "-"

func (d destination) final() string { return cmp.Or(d.path, d.name+".nrrd") }

func (d destination) snapshot(step int) string {
	return fmt.Sprintf("%s-%04d.nrrd", cmp.Or(d.prefix, d.name), step)
}

// files returns the files for an output, which are two for a dynamic sequence.
func files(path string, t strands.Type) []string {
	if !t.Dynamic {
		return []string{path}
	}
	if path == standardOutput {
		return []string{path, path}
	}
	stem := strings.TrimSuffix(path, ".nrrd")
	return []string{stem + "-len.nrrd", stem + "-data.nrrd"}
}

// checkOutputs finds, before the work, what would keep its results from being written.
func (c *command) checkOutputs() error {
	taken := map[string]string{}
	for i, out := range c.Outputs {
		paths := files(c.outputs[i].final(), out.Type)
		if c.options.SnapshotEvery > 0 {
			paths = append(paths, files(c.outputs[i].snapshot(0), out.Type)...)
		}
		for _, path := range paths {
			if path == standardOutput {
				continue
			}
			if other := taken[filepath.Clean(path)]; other != "" {
				return fmt.Errorf("the outputs %s and %s would both go to %s", other, out.Name, path)
			}
			taken[filepath.Clean(path)] = out.Name
			if err := save.Check(path, out.Type.Width()); err != nil {
				return err
			}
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

// write saves every output that it can.
func (c *command) write(r *strands.Result, pathOf func(destination) string) error {
	var failures []error
	for i, column := range r.Columns {
		rasters, err := c.rasters(r, column)
		failures = append(failures, err)
		for k, image := range rasters {
			path := files(pathOf(c.outputs[i]), column.Type)[k]
			if path == standardOutput {
				failures = append(failures, save.Encode(c.stdout, path, image, c.saving))
			} else {
				failures = append(failures, c.save(path, image))
			}
		}
	}
	return errors.Join(failures...)
}

// save writes a file. If its format cannot hold the output, the output is kept as
// NRRD beside it, since the run may have been long.
func (c *command) save(path string, r *raster.Raster) error {
	err := save.File(path, r, c.saving)
	if errors.Is(err, save.ErrUnsuited) && save.New(path+".nrrd", r) == nil {
		return fmt.Errorf("%w; wrote %s.nrrd instead", err, path)
	}
	return err
}

func (c *command) rasters(r *strands.Result, column strands.Column) ([]*raster.Raster, error) {
	sizes := slices.Clone(r.Shape)
	slices.Reverse(sizes)
	values := column.Type.Raster(column.Samples, column.Data, sizes)
	if values.List = !c.Array; !column.Type.Dynamic {
		return []*raster.Raster{values}, nil
	}
	spans, total := make([]int32, 0, 2*r.Count), 0
	for _, length := range column.Lengths {
		spans, total = append(spans, int32(total), int32(length)), total+length
	}
	if total > math.MaxInt32 {
		return nil, fmt.Errorf("the output %s has %d elements, more than its file's offsets can count", column.Name, total)
	}
	lengths := &raster.Raster{Type: raster.Int32, Shape: []int{2}, Sizes: sizes, Data: raster.Bytes(spans), List: !c.Array}
	values.Sizes, values.List = []int{total}, true
	return []*raster.Raster{lengths, values}, nil
}
