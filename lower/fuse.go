package lower

import (
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/lower/ir"
)

// maxFused bounds the tensor operators that are fused into one another.
const maxFused = 32

// fuse substitutes every field into the probes of it, so that no value is a field.
// It also substitutes a tensor product into the one sum that uses it, where the
// index rewrites may simplify the two.
func fuse(r *ir.Rewriter, f *ir.Func) {
	c, uses := r.Program.Ein, f.Body.UseCounts()
	fused := map[*ir.Value]*ein.Operator{}
	o := operands{r, map[ein.Param]*ir.Value{}}
	fuseInto := func(user *ir.Value, op *ein.Operator, args []*ir.Value) *ein.Operator {
		arguments := map[ein.Param]ein.Argument{}
		for i, arg := range args {
			inner := fused[arg]
			if arg.Type.Kind == ir.FieldKind ||
				inner != nil && op.Contracts() && uses[arg] == 1 && arg.Block == user.Block && inner.IsProduct() && inner.Size() < maxFused {
				arguments[op.Params[i]] = ein.Argument{Operator: inner}
			} else {
				arguments[op.Params[i]] = ein.Argument{Param: o.param(r.One(arg))}
			}
		}
		return c.Fuse(op, arguments)
	}
	r.Visit = func(old *ir.Value) []*ir.Value {
		switch {
		case old.Op == ir.Ein:
			if fused[old] = fuseInto(old, old.Aux.(*ein.Operator), old.Args); old.Type.Kind != ir.FieldKind {
				return []*ir.Value{o.apply(fused[old], 0)}
			}
		case old.Op == ir.Select && old.Type.Kind == ir.FieldKind:
			indicator := r.Select(r.One(old.Args[0]), r.Const(1), r.Const(0))
			g := &builtin.Generic{Context: c, Args: []*ir.Value{indicator, old.Args[1], old.Args[2]}, Out: c.Indices(old.Type.Shape)}
			fused[old] = c.Fuse(c.Operator(g.Out, builtin.Choice(g)), map[ein.Param]ein.Argument{
				0: {Param: o.param(indicator)}, 1: {Operator: fused[old.Args[1]]}, 2: {Operator: fused[old.Args[2]]},
			})
		default:
			return r.Copy(old)
		}
		return nil
	}
}
