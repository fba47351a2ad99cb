package mach

import "slices"

// A junction is a label, together with the variables that are in registers when a jump gets
// there. All other variables are then in memory.
type junction struct {
	label Label
	held  []tenancy
}

type tenancy struct {
	v        *Var
	register int
	inMemory bool
}

func (a *allocator) junction(name string) junction {
	j := junction{label: a.newLabel(name)}
	for _, v := range slices.Concat(a.registers[:]...) {
		if v != nil {
			j.held = append(j.held, tenancy{v, v.register, v.inMemory})
		}
	}
	return j
}

// restore moves the variables back to where they were at a junction, so that the path that
// skips the code needs no moves. It does not change the flags.
func (a *allocator) restore(j junction) {
	held := slices.DeleteFunc(j.held, func(h tenancy) bool { return len(h.v.uses) == 0 })
	for _, v := range slices.Concat(a.registers[:]...) {
		if v != nil && !slices.ContainsFunc(held, func(h tenancy) bool { return h.v == v }) {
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
