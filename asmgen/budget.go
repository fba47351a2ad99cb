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
}

func (k *routine) planBudget() {
	k.method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Spend {
			k.budget.loops++
		}
	})
	if k.budget.loops > 1 && k.Queries == 0 {
		k.budget.perLane = new(k.own.take(abi.SlotBytes))
	}
}

func (k *routine) fillBudget() {
	switch {
	case k.budget.perLane != nil:
		k.store(*k.budget.perLane, k.integer(maxWork))
	case k.budget.loops > 0:
		k.scalar("MOVQ", imm(maxWork), inCoroutine(coroutineBudget))
	}
}

// spend returns the lanes that could afford some work.
func (k *routine) spend(work int64) *mach.Var {
	if k.budget.perLane == nil {
		return k.uniformly("JGE", func() { k.scalar("SUBQ", imm(int(work)), inCoroutine(coroutineBudget)) })
	}
	left := k.subInts(mach.InMemory(mach.Vector, *k.budget.perLane), k.only(k.active, k.integer(work)))
	k.store(*k.budget.perLane, left)
	return k.lessInts(k.integer(0), left)
}
