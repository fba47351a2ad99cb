package translate

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
)

// gridAxes adds the axes of a grid to the box of the first strands, and returns their iterators, x first.
func (t *translator) gridAxes(grid *ir.Value) []*ir.Variable {
	iterators := make([]*ir.Variable, grid.Type.Dim)
	for axis := range slices.Backward(iterators) {
		iterators[axis] = t.axis("ijk"[axis:axis+1], t.Int(0), t.Sub(t.At(t.Fact(ir.Size, grid), axis), t.Int(1)))
	}
	return iterators
}

// indexOf returns the index that a strand's iterators make.
func (t *translator) indexOf(iterators []*ir.Variable) []*ir.Value {
	index := make([]*ir.Value, len(iterators))
	for axis, v := range iterators {
		index[axis] = t.stored(v)
	}
	return index
}

// gridElement returns the element of a grid at an index.
func (t *translator) gridElement(of *types.Type, grid *ir.Value, index []*ir.Value) *ir.Value {
	if of.HasIndices() {
		return builtin.AsPosition(t.Builder, t.Stack(index...))
	}
	return builtin.GridPoint(t.Builder, grid, t.Stack(index...), 0)
}

// foreachInGrid is one loop, so that a break leaves all axes. Its index counts up with x fastest.
func (t *translator) foreachInGrid(s *typed.Foreach) {
	grid := t.expr(s.In)
	dim, sizes := grid.Type.Dim, t.Fact(ir.Size, grid)
	t.loop(s.Body, s.In.Pos, append(slices.Repeat([]*ir.Value{t.Int(0)}, dim), t.Bool(true)), func(counters []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		index, more := counters[:dim], counters[dim]
		ir.Describe("index", sizes.Type, index...)
		ir.Describe("more", ir.BoolType, more)
		exitUnless(more)
		if t.pass(s, t.gridElement(s.In.Type, grid, index)); t.Ended() {
			return nil
		}
		next, carries := make([]*ir.Value, dim), t.Bool(true)
		for axis, i := range index {
			up := t.Select(carries, t.Add(i, t.Int(1)), i)
			carries = t.Equal(up, t.At(sizes, axis))
			next[axis] = t.Select(carries, t.Int(0), up)
		}
		return append(next, t.Not(carries))
	})
}

// noteEscapes sets GridEscapes if a function does more with the element of a grid than to
// compute with it, or to store it in state that the methods know to be that element.
func (t *translator) noteEscapes(body *ir.Block) {
	isFollowed := func(c ir.Component) bool {
		return slices.ContainsFunc(slices.Collect(maps.Keys(t.onGrid)), func(v *typed.Var) bool { return t.homes[v] == c.Var })
	}
	body.Walk(func(v *ir.Value) {
		for n, arg := range v.Args {
			switch {
			case arg.Op != ir.GridPoint, v.Op == ir.Ein, v.Op == ir.Pick, v.Op == ir.Element, v.Op == ir.Print:
			case v.Op == ir.Return && (t.around != nil || isFollowed(v.Aux.(*ir.Commit).Components[n])):
			default:
				t.GridEscapes = true
			}
		}
	})
}
