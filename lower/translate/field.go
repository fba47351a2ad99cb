package translate

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Images, kernels and fields are static: each is an expression over the handles,
// tensors and bools that it captures.

const maxVisits = 10_000_000

// eachSubexpression visits each value in x's expression once, operands first.
func (t *translator) eachSubexpression(x *ir.Value, seen map[*ir.Value]bool, visit func(*ir.Value)) {
	if seen[x] {
		return
	}
	if t.visits++; t.visits > maxVisits {
		ir.Failf(t.Pos, "the program is too large to compile: writing out its fields takes more than %d steps", maxVisits)
	}
	if seen[x] = true; x.Type.IsStatic() {
		for _, arg := range x.Args {
			t.eachSubexpression(arg, seen, visit)
		}
	}
	visit(x)
}

func (t *translator) eachCapture(x *ir.Value, visit func(*ir.Value)) {
	t.eachSubexpression(x, map[*ir.Value]bool{}, func(sub *ir.Value) {
		if !sub.Type.IsStatic() && !isLiteral(sub) {
			visit(sub)
		}
	})
}

// rebuild emits x's expression here. Replace gets each capture, and each image once that has
// been copied, and gives what stands for it.
func (t *translator) rebuild(x *ir.Value, replace func(*ir.Value) *ir.Value) *ir.Value {
	copies := map[*ir.Value]*ir.Value{}
	t.eachSubexpression(x, map[*ir.Value]bool{}, func(sub *ir.Value) {
		if !sub.Type.IsStatic() {
			copies[sub] = replace(sub)
			return
		}
		v := *sub
		v.Args = make([]*ir.Value, len(sub.Args))
		for i, arg := range sub.Args {
			v.Args[i] = copies[arg]
		}
		if copies[sub] = t.Emit(v); sub.Op == ir.ImageOf {
			copies[sub] = replace(copies[sub])
		}
	})
	return copies[x]
}

// clone brings x into scope, given a way to get the captures that are not.
func (t *translator) clone(x *ir.Value, fetch func(*ir.Value) *ir.Value) *ir.Value {
	return t.rebuild(x, func(capture *ir.Value) *ir.Value {
		switch {
		case capture.Visible():
			return capture
		case isLiteral(capture):
			return t.Emit(*capture)
		}
		return fetch(capture)
	})
}

// isLiteral reports whether x is a tensor such as identity[3], which a field need not
// capture. Its zeros and ones then fold.
func isLiteral(x *ir.Value) bool {
	return x.Op == ir.Ein && !slices.ContainsFunc(x.Args, func(arg *ir.Value) bool { return arg.Op != ir.Const })
}

// maxSpecialized is how many choices of field become branches around a probe. Any
// others compute both fields and select.
const maxSpecialized = 5

func (t *translator) probe(field, position *ir.Value, branches int) *ir.Value {
	var cond *ir.Value
	chooses := false
	t.eachSubexpression(field, map[*ir.Value]bool{}, func(sub *ir.Value) {
		if sub.Op == ir.Select && sub.Type.IsStatic() {
			cond = sub.Args[0]
		}
		op, _ := sub.Aux.(*ein.Operator)
		chooses = chooses || cond != nil || sub.Type.IsStatic() && op != nil && op.IsChoice()
	})
	switch {
	case !chooses || position.Type.IsStatic():
		return t.wholeProbe(field, position)
	case cond == nil || branches == 0: // both arms are computed, but only the chosen one may warn
		t.Check(abi.OutsideImage, t.test(position, field, true))
		return t.quietProbe(field, position)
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

// quietProbe is a probe that does not warn outside the field's domain.
func (t *translator) quietProbe(field, position *ir.Value) *ir.Value {
	field = t.rebuild(field, func(sub *ir.Value) *ir.Value {
		if sub.Op == ir.ImageOf {
			return builtin.WithBorder(t.Builder, sub, abi.Clamp)
		}
		return sub
	})
	return t.wholeProbe(field, position)
}

// wholeProbe probes a field as it is, with all the arms of its choices.
func (t *translator) wholeProbe(field, position *ir.Value) *ir.Value {
	if op, ok := field.Aux.(*ein.Operator); ok && op.IsPosition() { // so that the element of a grid stays one
		return position
	}
	return builtin.Body(builtin.Probe).Apply(t.Builder, varying(ir.Tensor(field.Type.Shape...), []*ir.Value{position}), field, position)
}
