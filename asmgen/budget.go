package asmgen

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
)

// maxWork is the operations that the loops of one step may take, which is some ten
// milliseconds. Then a strand bails.
const maxWork = 1 << 25

// A budget counts that work. Portable code rounds otherwise, so whether a strand bails
// must not depend on the others in its block, which a part of a run chooses differently.
// One count serves all lanes if there is only one loop, or if the run cannot have parts.
type budget struct {
	loops   int
	perLane *operand.Mem
}

func (k *kernel) planBudget() {
	k.method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Spend {
			k.budget.loops++
		}
	})
	if k.budget.loops > 1 && k.Queries == 0 {
		k.budget.perLane = new(k.own.take(slotBytes))
	}
}

func (k *kernel) fillBudget() {
	switch {
	case k.budget.perLane != nil:
		k.store(*k.budget.perLane, k.integer(maxWork))
	case k.budget.loops > 0:
		k.scalar("MOVQ", imm(maxWork), inThread(threadBudget))
	}
}

// spend returns the lanes that could afford some work.
func (k *kernel) spend(work int64) *mach.Var {
	if k.budget.perLane == nil {
		return k.uniformly("JGE", func() { k.scalar("SUBQ", imm(int(work)), inThread(threadBudget)) })
	}
	left := k.subInts(mach.InMemory(mach.Vector, *k.budget.perLane), k.only(k.active, k.integer(work)))
	k.store(*k.budget.perLane, left)
	return k.lessInts(k.integer(0), left)
}
