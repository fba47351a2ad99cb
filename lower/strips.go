package lower

import (
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// findOneStep notes whether the strands are a box, and all end in their first step. The runtime
// then runs them in strips, along the last iterator, with little more than their own arithmetic.
//
// Where a while loop does the work of many steps, patches of neighbours run better than strips.
func findOneStep(p *ir.Program) {
	if p.Iterators == nil || p.Interaction() != "" || p.Prints() || p.Funcs[ir.Start] != nil {
		return
	}
	for _, f := range p.EachFunc() {
		if f.Role.IsMethod() && f.Contains(func(v *ir.Value) bool {
			commit, isReturn := v.Aux.(*ir.Commit)
			return v.Op == ir.Loop && v.N == ir.MayNotEnd || isReturn && (commit.Status == abi.Dead || commit.Status == abi.Active && f.Role == ir.Update)
		}) {
			return
		}
	}
	p.OneStep = true
}
