package translate

import (
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
)

// A domainTest tests a position against the images of fields. In a formula the
// position may be a field, and then the result is a field of ones and zeros.
type domainTest struct {
	*translator
	position *ir.Value
	// If defined is set, the test is whether a probe has the samples that it needs. That is looser
	// than `inside` in three ways: a position on the very edge passes, so does any position in an
	// image with a border, and of a formula's arms only the chosen one is tested.
	defined bool
	known   map[*ir.Value]*ir.Value
}

// Inside tests a position against every image of a field, for builtins.
func (t *translator) Inside(position, field *ir.Value) *ir.Value {
	return t.test(position, field, false)
}

func (t *translator) test(position, field *ir.Value, defined bool) *ir.Value {
	return domainTest{t, position, defined, map[*ir.Value]*ir.Value{}}.of(field)
}

// of does not branch, so that the subexpressions which fields share are tested once.
func (d domainTest) of(f *ir.Value) *ir.Value {
	if f.Type.Kind != ir.FieldKind {
		return d.Bool(true)
	}
	if known := d.known[f]; known != nil {
		return known
	}
	holds := d.Bool(true)
	switch op, _ := f.Aux.(*ein.Operator); {
	case f.Op == ir.Select:
		holds = d.either(f.Args[0], d.of(f.Args[1]), d.of(f.Args[2]))
	case op.IsConvolution():
		if h := f.Args[1].Aux.(*kernel.Kernel); h != kernel.Index && (!d.defined || f.Args[0].Op != ir.Bordered) {
			holds = d.image(builtin.HandleOf(f.Args[0]), h)
		}
	case op.IsProbe(): // a composition
		holds = d.both(d.of(f.Args[1]), d.test(d.quietProbe(f.Args[1], d.position), f.Args[0], d.defined))
	case op.IsChoice() && d.defined:
		chosen := d.Less(d.Const(0), d.quietProbe(f.Args[0], d.position))
		holds = d.both(d.of(f.Args[0]), d.either(chosen, d.of(f.Args[1]), d.of(f.Args[2])))
	default:
		for _, arg := range f.Args {
			holds = d.both(holds, d.of(arg))
		}
	}
	d.known[f] = holds
	return holds
}

func (d domainTest) both(x, y *ir.Value) *ir.Value {
	if x.Type.IsStatic() || y.Type.IsStatic() {
		return d.either(x, y, d.Bool(false))
	}
	return d.And(x, y)
}

// image tests s-1 < x < size-s on each axis, where s is the kernel's reach. For a kernel with
// one tap it tests 0 ≤ x + ½ < size.
func (d domainTest) image(handle *ir.Value, h *kernel.Kernel) *ir.Value {
	x := builtin.IndexOf(d.Builder, handle, d.position)
	ir.Describe("index", x.Type, x)
	holds, reach := d.Bool(true), int64(h.Reach())
	for axis := range int64(handle.Type.Dim) {
		coordinate, size := d.element(x, d.Int(axis)), d.element(d.Fact(ir.Size, handle), d.Int(axis))
		if h.Taps() == 1 {
			coordinate = builtin.Body(plusHalf).Apply(d.Builder, coordinate.Type, coordinate)
			holds = d.both(holds, d.both(d.below(d.Const(0), coordinate, true), d.below(coordinate, d.ToReal(size), false)))
			continue
		}
		holds = d.both(holds, d.below(d.Const(float64(reach-1)), coordinate, d.defined))
		holds = d.both(holds, d.below(coordinate, d.ToReal(d.Sub(size, d.Int(reach))), d.defined))
	}
	if d.defined && d.position.Op == ir.GridPoint {
		return d.Or(holds, builtin.PointOf(d.position).Holds(d.Builder, ir.Covers, handle))
	}
	return holds
}

func plusHalf(g *builtin.Generic) ein.Expr { return g.Add(g.At(0), g.Const(0.5)) }

// below tests x < y or, with orEqual, x ≤ y. In a formula, the second holds for a NaN too.
func (d domainTest) below(x, y *ir.Value, orEqual bool) *ir.Value {
	switch result := varying(ir.RealType, []*ir.Value{x, y}); {
	case result.IsStatic():
		return builtin.Body(func(g *builtin.Generic) ein.Expr {
			if orEqual {
				return g.Choose(g.At(1), g.At(0), g.Const(0), g.Const(1))
			}
			return g.Choose(g.At(0), g.At(1), g.Const(1), g.Const(0))
		}).Apply(d.Builder, result, x, y)
	case orEqual:
		return d.LessEq(x, y)
	}
	return d.Less(x, y)
}
