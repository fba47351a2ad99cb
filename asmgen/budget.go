package asmgen

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// maxWork is the operations that the loops of one step may take, which is some ten milliseconds
// for each vector of a call. Then a strand bails. It is the same on all paths, so that the same strands do.
const maxWork = 1 << 25

// A budget counts that work. Whether a strand bails must not depend on the others in its
// block: the portable code rounds differently, and a part of a run groups strands differently,
// so the parts would no longer add up to the whole. With one loop, a count for the whole block
// is that of its longest lane, so it serves. With several, or with a sphere query, lanes spend
// in different passes, and each needs its own.
type budget struct {
	loops   int
	perLane *mach.Mem
	toLog   *mach.Mem // the vectors that each lane may still log in loops, if any does
}

func (r *routine) planBudget() {
	hasQuery := false
	r.method.Body.Walk(func(v *ir.Value) {
		hasQuery = hasQuery || v.Op == ir.Advance
		if v.Op == ir.Spend {
			r.budget.loops++
		}
		if v.Op == ir.Reserve && r.budget.toLog == nil {
			r.budget.toLog = new(r.own.take(abi.SlotBytes))
		}
	})
	if r.budget.loops > 1 || hasQuery {
		r.budget.perLane = new(r.own.take(abi.SlotBytes))
	}
}

func (r *routine) fillBudget() {
	if r.budget.toLog != nil {
		r.StoreVector(*r.budget.toLog, r.Int(ir.MaxLogged))
	}
	switch {
	case r.budget.perLane != nil:
		r.StoreVector(*r.budget.perLane, r.Int(maxWork))
	case r.budget.loops > 0:
		r.Store(8, inCoroutine(coroutineBudget), mach.Constant(maxWork))
	}
}

// spend returns the lanes that could afford some work.
func (r *routine) spend(v *ir.Value) *mach.Var {
	if r.budget.perLane == nil {
		left := r.Scalar(r.Load(8, inCoroutine(coroutineBudget)), target.Sub, mach.Constant(int(v.N)))
		r.Store(8, inCoroutine(coroutineBudget), left)
		return r.uniformly(target.Is(left, target.AtLeast, mach.Constant(0)))
	}
	paying := r.active
	for _, cond := range v.Args {
		paying = r.where(paying, cond, true)
	}
	return r.takeFrom(*r.budget.perLane, paying, v.N)
}

// takeFrom lowers the count of each lane of a mask, and returns all lanes that have some left.
func (r *routine) takeFrom(counts mach.Mem, mask *mach.Var, n int64) *mach.Var {
	left := r.Binary(target.Sub, target.Int, r.LoadVector(counts), r.Only(mask, r.Int(n)))
	r.StoreVector(counts, left)
	return r.Compare(target.Less, target.Int, r.Int(0), left)
}
