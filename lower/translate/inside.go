package translate

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
)

// Inside tests a position against every image of a field, for builtins.
func (t *translator) Inside(position, field *ir.Value) *ir.Value {
	branch, and := t.Branch, t.And
	if position.Type.IsStatic() { // in a formula, where the result is a field of ones and zeros
		branch = func(cond *ir.Value, then, otherwise func() *ir.Value) *ir.Value {
			return t.pick(position.Type.Dim, cond, then(), otherwise())
		}
		and = func(x, y *ir.Value) *ir.Value { return t.pick(position.Type.Dim, x, y, t.Bool(false)) }
	}
	tests := map[*ir.Value]*ir.Value{}
	var test func(f *ir.Value) *ir.Value
	test = func(f *ir.Value) *ir.Value {
		if f.Type.Kind != ir.FieldKind {
			return t.Bool(true)
		}
		if known := tests[f]; known != nil && known.Visible() {
			return known
		}
		inside := t.Bool(true)
		switch op, _ := f.Aux.(*ein.Operator); {
		case f.Op == ir.Select:
			inside = branch(f.Args[0], func() *ir.Value { return test(f.Args[1]) }, func() *ir.Value { return test(f.Args[2]) })
		case op.IsConvolution():
			inside = t.insideImage(position, builtin.Unbordered(f.Args[0]).Aux.(*ir.Image), f.Args[1].Aux.(*kernel.Kernel))
		case op.IsProbe(): // a composition, whose inner field is probed only where it can be
			outer := func() *ir.Value { return t.Inside(t.probe(f.Args[1], position, maxSpecialized), f.Args[0]) }
			inside = branch(test(f.Args[1]), outer, func() *ir.Value { return t.Bool(false) })
		default:
			for _, arg := range f.Args {
				inside = and(inside, test(arg))
			}
		}
		tests[f] = inside
		return inside
	}
	return test(field)
}

// insideImage tests s-1 < x < size-s on each axis, where s is the kernel's reach.
func (t *translator) insideImage(position *ir.Value, img *ir.Image, h *kernel.Kernel) *ir.Value {
	toIndex := func(g *builtin.Generic) ein.Expr {
		coordinates := make([]ein.Expr, img.Type.Dim)
		for axis := range coordinates {
			coordinates[axis] = g.At(0, slices.Repeat([]ein.Index{ein.Fixed(axis)}, len(g.Shape(0)))...)
		}
		scale := func(axis ein.Index) ein.Expr { return g.At(1, g.Out[0], axis) }
		return ToIndex(g.Context, scale, g.At(2, g.Out[0]), coordinates)
	}
	args := []*ir.Value{position, t.stored(img.Scale), t.stored(img.Shift)}
	x := builtin.Body(toIndex).Apply(t.Builder, varying(img.Shift.Type, args), args...)
	inside, reach := t.Bool(true), int64(h.Reach())
	for axis := range int64(img.Type.Dim) {
		coordinate, size := t.element(x, t.Int(axis)), t.element(t.stored(img.Size), t.Int(axis))
		inside = t.andLess(inside, t.Const(float64(reach-1)), coordinate)
		inside = t.andLess(inside, coordinate, t.ToReal(t.Sub(size, t.Int(reach))))
	}
	return inside
}

// andLess returns cond && x < y, where x or y may be a field.
func (t *translator) andLess(cond, x, y *ir.Value) *ir.Value {
	result := varying(ir.RealType, []*ir.Value{x, y})
	if !result.IsStatic() {
		return t.And(cond, t.Less(x, y))
	}
	less := func(g *builtin.Generic) ein.Expr { return g.Choose(g.At(1), g.At(2), g.At(0), g.Const(0)) }
	return builtin.Body(less).Apply(t.Builder, result, t.asStatic(cond, result.Dim), x, y)
}

// ToIndex returns one coordinate of a world position in index space, given a row
// of the image's Scale and Shift. Probes and inside both use it, so that they
// round alike and share the work.
func ToIndex(c *ein.Context, scale func(ein.Index) ein.Expr, shift ein.Expr, world []ein.Expr) ein.Expr {
	for axis, coordinate := range world {
		shift = c.Add(shift, c.Mul(scale(ein.Fixed(axis)), coordinate))
	}
	return shift
}
