package mach

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
)

// A junction is a label, and where the variables are when a jump gets there. Those
// that it does not list are in memory.
type junction struct {
	label ir.Label
	held  []holding
}

type holding struct {
	v        *Var
	register int
	inMemory bool
}

func (a *allocator) junction(name string) junction {
	j := junction{label: a.newLabel(name)}
	for _, v := range slices.Concat(a.registers[:]...) {
		if v != nil {
			j.held = append(j.held, holding{v, v.register, v.inMemory})
		}
	}
	return j
}

// restore puts the variables back where they were at a junction. The path that
// skips code thus pays nothing. It leaves the flags alone.
func (a *allocator) restore(j junction) {
	held := slices.DeleteFunc(j.held, func(h holding) bool { return len(h.v.uses) == 0 })
	for _, v := range slices.Concat(a.registers[:]...) {
		if v != nil && !slices.ContainsFunc(held, func(h holding) bool { return h.v == v }) {
			a.evict(v)
		}
	}
	for {
		var blocked *Var
		moved := false
		for _, h := range held {
			switch occupant := a.registers[h.v.class][h.register]; occupant {
			case h.v:
			case nil:
				a.moveTo(h.v, h.register)
				moved = true
			default:
				blocked = occupant
			}
		}
		if blocked == nil {
			break
		}
		if !moved { // a cycle
			a.evict(blocked)
		}
	}
	for _, h := range held {
		h.v.inMemory = h.v.inMemory && h.inMemory
	}
}
