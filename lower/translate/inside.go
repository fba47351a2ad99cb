package translate

import (
	"slices"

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
		if !d.defined || f.Args[0].Op != ir.Bordered {
			holds = d.image(builtin.Unbordered(f.Args[0]).Aux.(*ir.Image), f.Args[1].Aux.(*kernel.Kernel))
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

// image tests s-1 < x < size-s on each axis, where s is the kernel's reach.
func (d domainTest) image(img *ir.Image, h *kernel.Kernel) *ir.Value {
	toIndex := func(g *builtin.Generic) ein.Expr {
		coordinates := make([]ein.Expr, img.Type.Dim)
		for axis := range coordinates {
			coordinates[axis] = g.At(0, slices.Repeat([]ein.Index{ein.Fixed(axis)}, len(g.Shape(0)))...)
		}
		scale := func(axis ein.Index) ein.Expr { return g.At(1, g.Out[0], axis) }
		return ToIndex(g.Context, scale, g.At(2, g.Out[0]), coordinates)
	}
	args := []*ir.Value{d.position, d.stored(img.Scale), d.stored(img.Translation)}
	x := builtin.Body(toIndex).Apply(d.Builder, varying(img.Translation.Type, args), args...)
	ir.Describe("index", x.Type, x)
	holds, reach := d.Bool(true), int64(h.Reach())
	for axis := range int64(img.Type.Dim) {
		coordinate, size := d.element(x, d.Int(axis)), d.element(d.stored(img.Size), d.Int(axis))
		holds = d.both(holds, d.below(d.Const(float64(reach-1)), coordinate))
		holds = d.both(holds, d.below(coordinate, d.ToReal(d.Sub(size, d.Int(reach)))))
	}
	return holds
}

func (d domainTest) below(x, y *ir.Value) *ir.Value {
	switch result := varying(ir.RealType, []*ir.Value{x, y}); {
	case result.IsStatic():
		less := func(g *builtin.Generic) ein.Expr { return g.Choose(g.At(0), g.At(1), g.Const(1), g.Const(0)) }
		return builtin.Body(less).Apply(d.Builder, result, x, y)
	case d.defined:
		return d.LessEq(x, y)
	}
	return d.Less(x, y)
}

// ToIndex returns one coordinate of a world position in index space, given a row
// of the image's Scale and Translation. Probes and inside both use it, so that they
// round alike and share the work.
func ToIndex(c *ein.Context, scale func(ein.Index) ein.Expr, translation ein.Expr, world []ein.Expr) ein.Expr {
	for axis, coordinate := range world {
		translation = c.Add(translation, c.Mul(scale(ein.Fixed(axis)), coordinate))
	}
	return translation
}
