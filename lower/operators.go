package lower

import (
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// From the pass fuse on, the number of an EIN parameter is the ID of the value that it stands
// for. So operators on the same values have equal terms, and each is simplified only once.

// operands binds the parameters of operators that are being rewritten.
type operands struct {
	*ir.Rewriter
	values map[ein.Param]*ir.Value
}

// operandsOf returns an old Ein value's operator, and its new operands.
func operandsOf(r *ir.Rewriter, old *ir.Value) (*ein.Operator, operands) {
	op, o := old.Aux.(*ein.Operator), operands{r, map[ein.Param]*ir.Value{}}
	for i, p := range op.Params {
		o.values[p] = r.One(old.Args[i])
	}
	return op, o
}

func (o operands) param(v *ir.Value) ein.Param {
	o.values[ein.Param(v.ID)] = v
	return ein.Param(v.ID)
}

// at returns the term for a component of v.
func (o operands) at(v *ir.Value, indices ...ein.Index) ein.Expr {
	return o.Program.Ein.Tensor(o.param(v), v.Type.Shape, indices...)
}

func (o operands) apply(op *ein.Operator, mode int64) *ir.Value {
	args := make([]*ir.Value, len(op.Params))
	for i, p := range op.Params {
		args[i] = o.values[p]
	}
	return o.Emit(ir.Value{Op: ir.Ein, Type: ir.Tensor(op.Shape...), N: mode, Aux: op, Args: args})
}

// onOperators makes r replace each EIN operator by what transform gives.
func onOperators(r *ir.Rewriter, transform func(*ein.Operator, operands) *ein.Operator) {
	r.Visit = func(old *ir.Value) []*ir.Value {
		if old.Op != ir.Ein {
			return r.Copy(old)
		}
		op, o := operandsOf(r, old)
		return []*ir.Value{o.apply(transform(op, o), old.N)}
	}
}

func normalize(r *ir.Rewriter, _ *ir.Func) {
	onOperators(r, func(op *ein.Operator, _ operands) *ein.Operator { return r.Program.Ein.Normalize(op) })
}

func shift(r *ir.Rewriter, f *ir.Func) {
	var ops []*ein.Operator
	f.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Ein {
			ops = append(ops, v.Aux.(*ein.Operator))
		}
	})
	shifted := r.Program.Ein.Shift(ops...)
	onOperators(r, func(op *ein.Operator, _ operands) *ein.Operator { return shifted[op] })
}

// split gives the subterms of operators values of their own, which numbering then
// shares between operators.
func split(r *ir.Rewriter, _ *ir.Func) {
	onOperators(r, func(op *ein.Operator, o operands) *ein.Operator {
		return r.Program.Ein.Split(op, func(subterm *ein.Operator) ein.Param { return o.param(o.apply(subterm, ir.OnDemand)) })
	})
}
