// Package standin makes programs for the tests of what takes a run's outputs. They compute
// nothing, but give the values that they are made with as a compiled program would.
package standin

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Script is what a program does.
type Script struct {
	Strands *program.Result // nil if it has no strand
	Globals []*program.Result
	Prints  string
	Streams bool  // it offers to stream every output
	Dies    bool  // no strand is stable at the end
	Fails   error // at the very end
}

// Column returns an output whose samples are these.
func Column[T raster.Numeric](name string, t abi.Type, samples ...T) program.Column {
	return program.Column{Output: abi.Output{Name: name, Type: t}, Samples: raster.TypeOf[T](), Data: raster.Bytes(samples)}
}

// Array returns outputs on a grid with this shape, slowest axis first.
func Array(shape []int, columns ...program.Column) *program.Result {
	return &program.Result{Array: true, Shape: shape, Count: (&raster.Raster{Sizes: shape}).Voxels(), Columns: columns}
}

// Collection returns the outputs of n strands.
func Collection(n int, columns ...program.Column) *program.Result {
	return &program.Result{Shape: []int{n}, Count: n, Columns: columns}
}

// Image returns a global image on the grid of model.
func Image(name string, model *raster.Raster, voxel []int, samples ...float32) *program.Result {
	column, shape := Column(name, abi.Type{Kind: abi.Real, Dim: len(model.Sizes), Shape: voxel}, samples...), slices.Clone(model.Sizes)
	column.Model, column.Space = model, model.Space
	slices.Reverse(shape)
	return Array(shape, column)
}

// Program returns the program that follows s. It takes over the results that s has.
func (s Script) Program(source string) *program.Program {
	p := &program.Program{Description: abi.Description{Source: source, Digest: source}, Run: s.run}
	groups := s.Globals
	if s.Strands != nil {
		p.Strand, p.Array, groups = "S", s.Strands.Array, slices.Concat([]*program.Result{s.Strands}, groups)
		if p.Array {
			p.Axes = len(s.Strands.Shape)
		}
	}
	for _, group := range groups {
		for i := range group.Columns {
			column := &group.Columns[i]
			column.Number, column.Global = len(p.Outputs), group != s.Strands
			p.Outputs = append(p.Outputs, column.Output)
		}
	}
	return p
}

func (s Script) run(_ context.Context, _ []program.Argument, o program.Options) (result *program.Result, err error) {
	if _, err := io.WriteString(o.Print, s.Prints); err != nil {
		return nil, fmt.Errorf("cannot print: %w", err)
	}
	result = &program.Result{}
	if s.Strands != nil && len(s.Strands.Columns) > 0 {
		if result, err = s.deliver(s.Strands, o); err != nil {
			return nil, err
		}
	}
	if s.Strands != nil && o.Snapshot != nil {
		snapshot := *s.Strands
		snapshot.Globals = slices.DeleteFunc(slices.Clone(s.Globals), func(g *program.Result) bool { return g.Array })
		if err := o.Snapshot(0, &snapshot); err != nil {
			return nil, err
		}
	}
	for _, global := range s.Globals {
		r, err := s.deliver(global, o)
		if err != nil {
			return nil, err
		}
		result.Globals = append(result.Globals, r)
	}
	return result, s.Fails
}

// deliver plans a group, perhaps streams it, and returns what the run's result has of it.
func (s Script) deliver(whole *program.Result, o program.Options) (*program.Result, error) {
	from, to := 0, whole.Count
	if o.Part != nil && (whole == s.Strands || o.SplitsGlobals) {
		first, end := o.Part(int64(whole.Count))
		from, to = int(first), int(end)
	}
	plan := cut(whole, from, to)
	plan.Whole, plan.Path = whole.Shape, abi.Go
	for i := range plan.Columns {
		plan.Columns[i].Data, plan.Columns[i].Lengths = nil, nil
	}
	if o.Plan != nil {
		if err := o.Plan(plan); err != nil {
			return nil, err
		}
	}
	var sink program.Sink
	var err error
	if s.Streams && o.Stream != nil {
		sink, err = o.Stream()
	}
	if s.Dies && whole == s.Strands {
		to = from
	}
	if sink == nil {
		return cut(whole, from, to), err
	}
	for step := max(2, whole.Count/7); from < to && err == nil; from += step {
		err = sink(cut(whole, from, min(to, from+step)))
	}
	if s.Dies && whole == s.Strands {
		plan.Count = 0
	}
	return plan, err
}

// cut returns the outputs of some strands.
func cut(whole *program.Result, from, to int) *program.Result {
	r := &program.Result{Array: whole.Array, Shape: []int{to - from}, Count: to - from}
	if r.Count == whole.Count {
		r.Shape = whole.Shape
	}
	for _, column := range whole.Columns {
		start := func(strand int) int {
			values := strand
			if column.Type.Dynamic {
				values = 0
				for _, length := range column.Lengths[:strand] {
					values += length
				}
			}
			return values * column.Type.Width() * column.Samples.Size()
		}
		if column.Data = column.Data[start(from):start(to)]; column.Type.Dynamic {
			column.Lengths = column.Lengths[from:to]
		}
		r.Columns = append(r.Columns, column)
	}
	return r
}
