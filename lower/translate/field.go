package translate

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/kernel"
)

// Images, kernels and fields are static: each is an expression over images and
// over the tensors and bools that it captures.

// eachPart visits each value in x's expression once, operands first.
func eachPart(x *ir.Value, seen map[*ir.Value]bool, visit func(*ir.Value)) {
	if seen[x] {
		return
	}
	if seen[x] = true; x.Type.IsStatic() {
		for _, arg := range x.Args {
			eachPart(arg, seen, visit)
		}
	}
	visit(x)
}

func (t *translator) eachCapture(x *ir.Value, visit func(*ir.Value)) {
	eachPart(x, map[*ir.Value]bool{}, func(part *ir.Value) {
		if !part.Type.IsStatic() {
			visit(part)
		}
	})
}

// rebuild emits x's expression here, with what replace gives for each capture.
func (t *translator) rebuild(x *ir.Value, replace func(*ir.Value) *ir.Value) *ir.Value {
	copies := map[*ir.Value]*ir.Value{}
	eachPart(x, map[*ir.Value]bool{}, func(part *ir.Value) {
		if !part.Type.IsStatic() {
			copies[part] = replace(part)
			return
		}
		v := *part
		v.Args = make([]*ir.Value, len(part.Args))
		for i, arg := range part.Args {
			v.Args[i] = copies[arg]
		}
		copies[part] = t.Emit(v)
	})
	return copies[x]
}

// clone brings x into scope, given a way to get the captures that are not.
func (t *translator) clone(x *ir.Value, fetch func(*ir.Value) *ir.Value) *ir.Value {
	return t.rebuild(x, func(capture *ir.Value) *ir.Value {
		if capture.Visible() {
			return capture
		}
		return fetch(capture)
	})
}

// maxSpecialized is how many choices of field become branches around a probe. Any
// others compute both fields and select.
const maxSpecialized = 5

func (t *translator) probe(field, position *ir.Value, branches int) *ir.Value {
	var cond *ir.Value
	eachPart(field, map[*ir.Value]bool{}, func(part *ir.Value) {
		if part.Op == ir.Select && part.Type.IsStatic() {
			cond = part.Args[0]
		}
	})
	result := varying(ir.Tensor(field.Type.Shape...), []*ir.Value{position})
	if cond == nil || branches == 0 || result.IsStatic() {
		return builtin.Body(builtin.Probe).Apply(t.Builder, result, field, position)
	}
	given := func(truth bool) func() *ir.Value {
		return func() *ir.Value {
			return t.probe(t.rebuild(field, func(capture *ir.Value) *ir.Value {
				if capture == cond {
					return t.Bool(truth)
				}
				return capture
			}), position, branches-1)
		}
	}
	return t.Branch(cond, given(true), given(false))
}

// Inside tests a position against every image of a field, for builtins.
func (t *translator) Inside(position, field *ir.Value) *ir.Value {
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
			inside = t.Branch(f.Args[0], func() *ir.Value { return test(f.Args[1]) }, func() *ir.Value { return test(f.Args[2]) })
		case op.IsConvolution():
			inside = t.insideImage(position, builtin.Unbordered(f.Args[0]).Aux.(*ir.Image), f.Args[1].Aux.(*kernel.Kernel))
		case op.IsProbe(): // a composition, whose inner field is probed only where it can be
			outer := func() *ir.Value { return t.Inside(t.probe(f.Args[1], position, maxSpecialized), f.Args[0]) }
			inside = t.Branch(test(f.Args[1]), outer, func() *ir.Value { return t.Bool(false) })
		default:
			for _, arg := range f.Args {
				inside = t.And(inside, test(arg))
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
	x := builtin.Body(toIndex).Apply(t.Builder, img.Shift.Type, position, t.stored(img.Scale), t.stored(img.Shift))
	inside, reach := t.Bool(true), int64(h.Reach())
	for axis := range int64(img.Type.Dim) {
		coordinate, size := t.element(x, t.Int(axis)), t.element(t.stored(img.Size), t.Int(axis))
		inside = t.And(inside, t.Less(t.Const(float64(reach-1)), coordinate))
		inside = t.And(inside, t.Less(coordinate, t.ToReal(t.Sub(size, t.Int(reach)))))
	}
	return inside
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
