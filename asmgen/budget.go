package asmgen

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A budget counts what loops Spend. Whether a strand bails must not depend on the others in its
// block: the portable code rounds differently, and a part of a run groups strands differently,
// so the parts would no longer add up to the whole. With one loop, a count for the whole block
// is that of its longest lane, so it serves. With several, lanes may spend in different loops,
// and each needs its own. A program with sphere queries cannot run in parts, so it needs no such care.
type budget struct {
	loops   int
	perLane *operand.Mem
}

func (r *routine) planBudget() {
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Spend {
			r.budget.loops++
		}
	})
	if r.budget.loops > 1 && r.Queries == 0 {
		r.budget.perLane = new(r.own.take(abi.SlotBytes))
	}
}

func (r *routine) fillBudget() {
	switch {
	case r.budget.perLane != nil:
		r.store(*r.budget.perLane, r.integer(ir.MaxWork))
	case r.budget.loops > 0:
		r.scalar("MOVQ", imm(ir.MaxWork), inCoroutine(coroutineBudget))
	}
}

// spend returns the lanes that could afford some work.
func (r *routine) spend(work int64) *mach.Var {
	if r.budget.perLane == nil {
		return r.uniformly("JGE", func() { r.scalar("SUBQ", imm(int(work)), inCoroutine(coroutineBudget)) })
	}
	left := r.subInts(mach.InMemory(mach.Vector, *r.budget.perLane), r.only(r.active, r.integer(work)))
	r.store(*r.budget.perLane, left)
	return r.lessInts(r.integer(0), left)
}
