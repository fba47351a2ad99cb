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
func Values[T any](r Result, n int) []T {
	data := r.of.Columns[n].Data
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
	return raster.Wrap[rt.Image](r), nil
}
