// Package engine is the part of the runtime that generated code calls. It is not
// for code written by hand, which needs only package rt.
//
// What generated code relies on may change only with its version. Users then run go generate.
package engine

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Generated code asserts that its version is among those that this runtime serves.
const (
	MinVersion = 2
	MaxVersion = 2
)

// An EnforceVersion is a constant that fails to compile if it is negative.
type EnforceVersion uint

type (
	// Program describes generated code.
	Program = strands.Program
	// Code is its portable functions.
	Code = strands.Code
	// Vector is its vector kernels.
	Vector = strands.Vector
	// Kernels is those for one instruction set.
	Kernels = strands.Kernels
	// Layout places its strands' variables.
	Layout = strands.Layout
	// Iterator is an axis of its first strands.
	Iterator = strands.Iterator
	// Input is one of its inputs.
	Input = strands.Input
	// Output is one of its outputs.
	Output = strands.Output
	// Type is the type of either.
	Type = strands.Type
	// Site is a place where it can go wrong.
	Site = strands.Site
	// Value is an input's value.
	Value = strands.Value
	// Files keeps the files that its source names.
	Files = load.Files
	// Result is the outputs' values.
	Result = strands.Result
	// Setting is what those take from the images of their run.
	Setting = strands.Setting
)

// The kinds of a Type.
const (
	Bool   = strands.Bool
	Int    = strands.Int
	Real   = strands.Real
	String = strands.String
)

// The faults of a Site.
const (
	DivideByZero = strands.DivideByZero
	BadIndex     = strands.BadIndex
	OutsideImage = strands.OutsideImage
)

// Run runs p. Inputs is its generated struct.
func Run[Inputs any](ctx context.Context, p *Program, inputs Inputs, options []rt.Option) (*Result, error) {
	return strands.Run(ctx, p, p.Arguments(reflect.ValueOf(inputs)), chosen(options))
}

// Start makes the first strands of p. Outputs makes its generated struct.
func Start[Inputs, Outputs any](ctx context.Context, p *Program, inputs Inputs, options []rt.Option, outputs func(*Result) *Outputs) (*rt.World[Inputs, Outputs], error) {
	s, err := strands.Start(ctx, p, inputs, chosen(options), outputs)
	return (*rt.World[Inputs, Outputs])(s), err
}

func chosen(options []rt.Option) (o strands.Options) {
	for _, option := range options {
		option(&o)
	}
	return o
}

// Values returns output n of each strand, without copying.
func Values[T any](r *Result, n int) []T {
	data := r.Columns[n].Data
	if len(data) == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/int(unsafe.Sizeof(*new(T))))
}

// Lists returns output n of each strand, where that is a dynamic sequence.
func Lists[T any](r *Result, n int) [][]T {
	all, lists := Values[T](r, n), make([][]T, r.Count)
	for i, length := range r.Columns[n].Lengths {
		lists[i], all = all[:length:length], all[length:]
	}
	return lists
}

// ImageOf returns the values of output n as an image, without copying.
func ImageOf[T any](p *Program, n int, values []T, shape []int, setting Setting) (*rt.Image, error) {
	out, sizes := p.Outputs[n], slices.Clone(shape)
	slices.Reverse(sizes)
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(*new(T))))
	r := out.Type.Raster(p.SampleType(out.Type.Kind), data, sizes)
	if err := r.Validate(); err != nil {
		return nil, fmt.Errorf("output %s: %w", out.Name, err)
	}
	r.List, r.ComputedIn, r.PictureBits = !p.Array, setting.Space, setting.PictureBits
	return raster.Wrap[rt.Image](r), nil
}
