package builtin

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// A Generic is a generic operator being fitted to the shapes of its operands.
type Generic struct {
	*ein.Context
	Args []*ir.Value
	Out  []ein.Index // the indices of the result
	Dim  int         // of the result, if that is a field
}

// Apply emits the operator that body gives for these operands. If one is a field,
// so is the result, unless the operator probes it.
func (body Body) Apply(b *ir.Builder, result ir.Type, args ...*ir.Value) *ir.Value {
	c := b.Program.Ein
	g := &Generic{Context: c, Args: args, Out: c.Indices(result.Shape), Dim: result.Dim}
	op := c.Operator(g.Out, body(g))
	used := make([]*ir.Value, len(op.Params))
	for i, p := range op.Params {
		used[i] = args[p]
	}
	return b.Emit(ir.Value{Op: ir.Ein, Type: result, Aux: op, Args: used})
}

// Shape returns the shape of operand n.
func (g *Generic) Shape(n int) []int { return g.Args[n].Type.Shape }

// At returns a component of operand n.
func (g *Generic) At(n int, at ...ein.Index) ein.Expr {
	if g.Args[n].Type.Kind == ir.FieldKind {
		return g.Field(ein.Param(n), g.Shape(n), at...)
	}
	if g.Dim > 0 {
		return g.Lift(g.Tensor(ein.Param(n), g.Shape(n), at...))
	}
	return g.Tensor(ein.Param(n), g.Shape(n), at...)
}

// Each returns the component of operand n that goes with the result's: the same
// one, or the only one of a scalar.
func (g *Generic) Each(n int) ein.Expr { return g.At(n, g.Out[:len(g.Shape(n))]...) }

// entry returns a component of a matrix at constant indices.
func (g *Generic) entry(row, column int) ein.Expr { return g.At(0, ein.Fixed(row), ein.Fixed(column)) }

// direction splits the last of indices off as the direction of a derivative. In
// one dimension a direction has no axis.
func (g *Generic) direction(indices []ein.Index) (rest []ein.Index, i ein.Index) {
	if g.Dim == 1 {
		return indices, ein.Fixed(0)
	}
	return indices[:len(indices)-1], indices[len(indices)-1]
}

// Probe is the field Args[0] at Args[1], which may be a field too.
func Probe(g *Generic) ein.Expr {
	coordinates := make([]ein.Expr, g.Args[0].Type.Dim)
	for axis := range coordinates {
		coordinates[axis] = g.At(1, []ein.Index{ein.Fixed(axis)}[:len(g.Shape(1))]...)
	}
	return g.Probe(g.At(0, g.Out...), coordinates...)
}

// Position is the field whose value is its position.
func Position(g *Generic) ein.Expr {
	_, i := g.direction(g.Out)
	return g.Position(g.Dim, i)
}

// Identity is the unit matrix.
func Identity(n int) Body {
	return func(g *Generic) ein.Expr { return g.Delta(n, g.Out[0], g.Out[1]) }
}

// Lift is its operand, as a constant field.
func Lift(g *Generic) ein.Expr { return g.Each(0) }

// ToReal is the reals for ints that depend on the position in a formula.
func ToReal(g *Generic) ein.Expr { return g.Apply(ein.ToReal, g.Each(0)) }

// Concat stacks its operands along a new first axis.
func Concat(g *Generic) ein.Expr {
	rows := make([]ein.Expr, len(g.Args))
	for n := range rows {
		rows[n] = g.At(n, g.Out[1:]...)
	}
	return g.Concat(g.Out[0], rows...)
}

// Slice fixes the first axes of its operand at these indices, but for the negative ones.
func Slice(indices ...int) Body {
	return func(g *Generic) ein.Expr {
		at := slices.Clone(g.Out)
		for axis, i := range indices {
			if i >= 0 {
				at = slices.Insert(at, axis, ein.Fixed(i))
			}
		}
		return g.At(0, at...)
	}
}

// Choice is Args[1] where Args[0] is positive, and Args[2] elsewhere.
func Choice(g *Generic) ein.Expr { return g.Choose(g.Const(0), g.At(0), g.Each(1), g.Each(2)) }
