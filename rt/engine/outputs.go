package engine

import (
	"fmt"
	"unsafe"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Result is the outputs of a run.
type Result struct{ of *program.Result }

// A Setting is what outputs take from the images of their run, such as their frame.
type Setting struct{ of program.Setting }

// Shape returns the number of values of each iterator, or the number of strands.
func (r Result) Shape() []int { return r.of.Shape }

// Setting returns that of the outputs, of which there must be some.
func (r Result) Setting() Setting { return Setting{r.of.Columns[0].Setting} }

// Values returns output n of each strand, without copying.
func Values[T any](r Result, n int) []T { return view[T](r.of.Columns[n].Data) }

func view[T any](data []byte) []T {
	if len(data) == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/int(unsafe.Sizeof(*new(T))))
}

// Lists returns output n of each strand, where that is a dynamic sequence.
func Lists[T any](r Result, n int) [][]T {
	all, lists := Values[T](r, n), make([][]T, r.of.Count)
	for i, length := range r.of.Columns[n].Lengths {
		lists[i], all = all[:length:length], all[length:]
	}
	return lists
}

// ImageOf returns the values of output n as an image, without copying.
func ImageOf[T any](d abi.Description, n int, values []T, shape []int, setting Setting) (*rt.Image, error) {
	p, out := program.Program{Description: d}, d.Outputs[n]
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(*new(T))))
	r := (&program.Result{Shape: shape}).Values(program.Column{Output: out, Samples: p.SampleType(out.Type.Kind), Data: data, Setting: setting.of})
	if err := r.Validate(); err != nil {
		return nil, fmt.Errorf("output %s: %w", out.Name, err)
	}
	r.List = !d.Array
	return placed(r, setting.of.Model), nil
}

// placed returns an output as an image, which lies on the model's grid if it has one. A part of
// such an output is a list, and lies nowhere.
func placed(r, model *raster.Raster) *rt.Image {
	if model != nil {
		if onGrid, err := r.Like(model); err == nil {
			r = onGrid
		}
	}
	return raster.Wrap[rt.Image](r)
}

// global returns the Result of output n, which is a global. After a dry run it is nil.
func (r Result) global(n int) *program.Result {
	if k := n - len(r.of.Columns); k < len(r.of.Globals) {
		return r.of.Globals[k]
	}
	return nil
}

// Global returns output n, where that is a global.
func Global[T any](r Result, n int) (value T) {
	if values := GlobalList[T](r, n); len(values) > 0 {
		return values[0]
	}
	return value
}

// GlobalList is Global for a dynamic sequence.
func GlobalList[T any](r Result, n int) []T {
	if r.global(n) == nil {
		return nil
	}
	return view[T](r.global(n).Columns[0].Data)
}

// GlobalImage is Global for an image.
func GlobalImage(r Result, n int) *rt.Image {
	result := r.global(n)
	if result == nil {
		return nil
	}
	return placed(result.Values(result.Columns[0]), result.Columns[0].Model)
}
