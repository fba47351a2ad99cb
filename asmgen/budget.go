package asmgen

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// maxWork is the operations that the loops of one step may take, which is some ten
// milliseconds. Then a strand bails.
const maxWork = 1 << 25

// A budget counts that work. Whether a strand bails must not depend on the others in its
// block: the portable code rounds differently, and a part of a run groups strands differently,
// so the parts would no longer add up to the whole. With one loop, a count for the whole block
// is that of its longest lane, so it serves. With several, lanes may spend in different loops,
// and each needs its own. A program with sphere queries cannot run in parts, so it needs no such care.
type budget struct {
	loops   int
	perLane *operand.Mem
	toLog   *operand.Mem // the vectors that each lane may still log in loops, if any does
}

func (r *routine) planBudget() {
	r.method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Spend {
			r.budget.loops++
		}
		if v.Op == ir.Reserve && r.budget.toLog == nil {
			r.budget.toLog = new(r.own.take(abi.SlotBytes))
		}
	})
	if r.budget.loops > 1 && r.Queries == 0 {
		r.budget.perLane = new(r.own.take(abi.SlotBytes))
	}
}

func (r *routine) fillBudget() {
	if r.budget.toLog != nil {
		r.store(*r.budget.toLog, r.integer(ir.MaxLogged))
	}
	switch {
	case r.budget.perLane != nil:
		r.store(*r.budget.perLane, r.integer(maxWork))
	case r.budget.loops > 0:
		r.scalar("MOVQ", imm(maxWork), inCoroutine(coroutineBudget))
	}
}

// spend returns the lanes that could afford some work.
func (r *routine) spend(work int64) *mach.Var {
	if r.budget.perLane == nil {
		return r.uniformly("JGE", func() { r.scalar("SUBQ", imm(int(work)), inCoroutine(coroutineBudget)) })
	}
	return r.takeFrom(*r.budget.perLane, work)
}

// takeFrom lowers a count that each active lane has, and returns the lanes that have some left.
func (r *routine) takeFrom(counts operand.Mem, n int64) *mach.Var {
	left := r.subInts(r.current(counts), r.only(r.active, r.integer(n)))
	r.store(counts, left)
	return r.lessInts(r.integer(0), left)
}
