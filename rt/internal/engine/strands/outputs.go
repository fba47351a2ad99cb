package strands

import (
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// globalOutputs returns a Result for each global output. With isFinal it tells the caller's Plan of
// each; without, it leaves the images out.
func (r *run) globalOutputs(isFinal bool) (results []*program.Result, err error) {
	if r.code.Outputs == nil {
		return nil, nil
	}
	for k, value := range r.code.Outputs() {
		number := len(r.strandOutputs) + k
		var result *program.Result
		switch out := r.Outputs[number]; {
		case out.Type.Dim == 0:
			result, err = r.valueOutput(r.columnOf(out, number, nil), value.Words, isFinal)
		case isFinal:
			result, err = r.imageOutput(r.columnOf(out, number, value.Samples.Grid.Model), value.Samples)
		default:
			continue
		}
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

// partOf returns the function that chooses the part of a global output, or nil for all of it.
func (r *run) partOf(out abi.Output) func(total int64) (from, to int64) {
	if r.SplitsGlobals || r.Strand == "" && out.Type.Dim > 0 {
		return r.Part
	}
	return nil
}

// planned returns the Result for the chosen part of a global output, with no data, and the
// number of its first value. With tells, the caller's Plan is given it.
func (r *run) planned(c program.Column, whole []int, tells bool) (result *program.Result, first int, err error) {
	total := int64((&raster.Raster{Sizes: whole}).Voxels())
	result = &program.Result{Array: c.Type.Dim > 0, Shape: whole, Count: int(total), Columns: []program.Column{c}, Whole: whole, Path: r.isa}
	if part := r.partOf(c.Output); part != nil {
		from, to := part(total)
		if from < 0 || from > to || to > total {
			return nil, 0, fmt.Errorf("%s: cannot take the voxels from %d up to %d, since the output %s has %d", r.Source, from, to, c.Name, total)
		}
		result.Shape, result.Count, first = []int{int(to - from)}, int(to-from), int(from)
	}
	if tells && r.Plan != nil {
		plan := *result
		plan.Columns = []program.Column{c}
		err = r.Plan(&plan)
	}
	return result, first, err
}

func (r *run) valueOutput(c column, words []word.Word, tells bool) (*program.Result, error) {
	result, _, err := r.planned(c.Column, []int{1}, tells)
	if err != nil {
		return nil, err
	}
	c.seqs = []word.Seq{word.Of(words...)}
	if err := c.flatten(result.Count); err != nil {
		return nil, fmt.Errorf("output %s: %w", c.Name, err)
	}
	if !c.Type.Dynamic {
		c.Lengths = nil
	}
	result.Columns[0] = c.Column
	return result, nil
}

// shapeOf returns the shape of the array that has a strand for each element of a grid.
func shapeOf(grid *geometry.Grid) []int {
	shape := grid.Sizes()
	slices.Reverse(shape)
	return shape
}

func (r *run) imageOutput(c column, image *probe.Samples) (*program.Result, error) {
	if at := slices.IndexFunc(r.stock.deferred, func(d deferred) bool { return d.image == image }); at >= 0 {
		return r.deferredOutput(c, r.stock.deferred[at])
	}
	result, first, err := r.planned(c.Column, shapeOf(image.Grid), true)
	if err != nil {
		return nil, err
	}
	reals, err := image.Raster.Convert(r.ctx, c.Samples)
	if err != nil {
		return nil, err
	}
	data := reals.Data[first*c.strandBytes():][:result.Count*c.strandBytes()]
	if reals == image.Raster && !slices.Contains(r.stock.images, image) { // it is an input, whose memory is the caller's, or a file's
		own, err := memory.Make[byte](len(data))
		if err != nil {
			return nil, fmt.Errorf("output %s: %w", c.Name, err)
		}
		data = own[:copy(own, data)]
	}
	result.Columns[0].Data = data
	return result, r.unifyAllNaNs(data, c.Samples)
}

// deferredOutput runs a sweep as if its strands were the program's own.
func (r *run) deferredOutput(c column, d deferred) (result *program.Result, err error) {
	r.stock.dropSpare()
	stage := r.stageRun(d.sweep)
	c.Slot = d.output().Slot
	stage.delivers, stage.Part, stage.Plan, stage.Stream, stage.Progress = &c.Column, r.partOf(c.Output), r.Plan, r.Stream, r.Progress
	err = stage.sweep(d.inputs, func() (err error) {
		result, err = stage.runStrands()
		return err
	})
	if errors.Is(err, errNoRoom) {
		err = fmt.Errorf("%s: the output %s, of %s voxels, is too large to hold; choose a coarser grid, or have it written to a file as it is computed",
			r.place(r.Sites[d.site]), c.Name, raster.FormatSizes(d.grid().Sizes()))
	}
	return result, err
}

// dryShape returns what a dry run reports: the shape of the first strands or, if the program has
// no strand, of its first image output.
func (r *run) dryShape() []int {
	if r.Strand == "" && r.code.Outputs != nil {
		for _, value := range r.code.Outputs() {
			if value.Samples != nil {
				return shapeOf(value.Samples.Grid)
			}
		}
	}
	return r.wholeShape()
}
