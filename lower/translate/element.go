package translate

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// element returns element i of a sequence, which has one.
func (t *translator) element(seq, i *ir.Value) *ir.Value {
	switch {
	case seq.Type.Dynamic:
		return t.SeqAt(seq, i)
	case !seq.Type.IsStatic():
		return t.Op(ir.Element, seq.Type.Elem(), seq, i)
	}
	if i.Op == ir.Const && uint64(i.N) < uint64(seq.Type.Shape[0]) {
		return t.fieldAt(seq, int(i.N), map[*ir.Value]*ir.Value{})
	}
	field := t.fieldAt(seq, 0, map[*ir.Value]*ir.Value{})
	for k := 1; k < seq.Type.Shape[0]; k++ {
		field = t.Select(t.Equal(i, t.Int(int64(k))), t.fieldAt(seq, k, map[*ir.Value]*ir.Value{}), field)
	}
	return field
}

// fieldAt returns element k of a sequence of fields, with a domain of its own.
func (t *translator) fieldAt(seq *ir.Value, k int, known map[*ir.Value]*ir.Value) *ir.Value {
	switch op, _ := seq.Aux.(*ein.Operator); {
	case known[seq] != nil:
	case seq.Op == ir.Select:
		known[seq] = t.Select(seq.Args[0], t.fieldAt(seq.Args[1], k, known), t.fieldAt(seq.Args[2], k, known))
	case op.IsConcat():
		known[seq] = seq.Args[k]
	default:
		known[seq] = builtin.Slice(k).Apply(t.Builder, seq.Type.Elem(), seq)
	}
	return known[seq]
}

func (t *translator) checkIndex(fault abi.Fault, i, n *ir.Value) {
	t.plain(i, "an index")
	t.Check(fault, t.And(t.LessEq(t.Int(0), i), t.Less(i, n)), i, n)
}

// slice returns a tensor or a field at some indices. Computed has those that are not constants.
func (t *translator) slice(x *ir.Value, indices []int, computed []*ir.Value) *ir.Value {
	// An element is taken along the first axis, so the computed axes move to the front.
	var axes []int
	for _, kind := range []int{typed.Computed, typed.All} {
		for axis, i := range indices {
			if i == kind {
				axes = append(axes, axis)
			}
		}
	}
	result := x.Type
	result.Shape = nil
	for _, axis := range axes {
		result.Shape = append(result.Shape, x.Type.Shape[axis])
	}
	x = builtin.Body(func(g *builtin.Generic) ein.Expr {
		at := make([]ein.Index, len(indices))
		for axis, i := range indices {
			if at[axis] = ein.Fixed(i); i < 0 {
				at[axis] = g.Out[slices.Index(axes, axis)]
			}
		}
		return g.At(0, at...)
	}).Apply(t.Builder, result, x)
	for _, i := range computed {
		t.checkIndex(abi.BadComponent, i, t.length(x))
		x = t.element(x, i)
	}
	return x
}

// replace returns a tensor or a sequence with another value in place of some of it.
func (t *translator) replace(e typed.Expr, args []*ir.Value) *ir.Value {
	whole, computed, value := args[0], args[1:len(args)-1], args[len(args)-1]
	if e.Indices == nil {
		t.checkIndex(abi.BadIndex, computed[0], t.length(whole))
		if whole.Type.Dynamic {
			return t.Ask(ir.SetElement, whole.Type, t.allPlain([]*ir.Value{whole, t.isOwned(e.Args[0].Var), computed[0], value}, "a dynamic sequence")...)
		}
		return t.replaceRows(TypeOf(e.Type), whole, computed, value)
	}
	path := make([]*ir.Value, len(e.Indices))
	for axis, i := range e.Indices {
		if i == typed.Computed {
			path[axis], computed = computed[0], computed[1:]
			t.checkIndex(abi.BadComponent, path[axis], t.Int(int64(whole.Type.Shape[axis])))
		} else if i != typed.All {
			path[axis] = t.Int(int64(i))
		}
	}
	return t.replaceRows(TypeOf(e.Type), whole, path, value)
}

// replaceRows is replace for a fixed array, given an index for each of its first axes, or nil for
// all of one. Each row chooses between its old value and its new, so this runs in lanes.
func (t *translator) replaceRows(result ir.Type, whole *ir.Value, path []*ir.Value, value *ir.Value) *ir.Value {
	if len(path) == 0 {
		return value
	}
	rows := make([]*ir.Value, result.Shape[0])
	for k := range rows {
		n := t.Int(int64(k))
		switch rows[k] = t.element(whole, n); {
		case path[0] == nil:
			rows[k] = t.replaceRows(result.Elem(), rows[k], path[1:], t.element(value, n))
		case path[0].Op != ir.Const || path[0] == n:
			rows[k] = t.either(t.Equal(path[0], n), t.replaceRows(result.Elem(), rows[k], path[1:], value), rows[k])
		}
	}
	return t.cons(result, rows)
}
