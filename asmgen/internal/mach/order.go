package mach

import (
	"math"
	"slices"
)

// lineUp puts the variables of an [InOrder] list into consecutive registers.
func (a *allocator) lineUp(list []Arg) {
	class := list[0].v.class
	first := a.roomFor(list)
	registers := a.registers[class]
	for n, arg := range list {
		if other := registers[first+n]; other != nil && other != arg.v {
			a.displace(other, first, first+len(list))
		}
	}
	for n, arg := range list {
		switch v := arg.v; {
		case v.register == first+n:
		case arg.access&read != 0:
			a.moveTo(v, first+n)
		default:
			a.release(v)
			a.occupy(v, first+n)
		}
	}
}

// roomFor returns the first of the registers that take the fewest moves to give to a list.
func (a *allocator) roomFor(list []Arg) (best int) {
	registers, fewest := a.registers[list[0].v.class], math.MaxInt
	for first := range len(registers) - len(list) + 1 {
		moves := 0
		for n, arg := range list {
			switch other := registers[first+n]; {
			case other == arg.v:
				moves--
			case other != nil && other.inMemory:
				moves++
			case other != nil:
				moves += 2
			}
		}
		if moves <= fewest { // the last, since other variables take the first free registers
			best, fewest = first, moves
		}
	}
	return best
}

// displace moves v out of a range of registers.
func (a *allocator) displace(v *Var, from, to int) {
	registers := a.registers[v.class]
	below, above := slices.Index(registers[:from], nil), slices.Index(registers[to:], nil)
	switch {
	case below >= 0:
		a.moveTo(v, below)
	case above >= 0:
		a.moveTo(v, to+above)
	default:
		a.evict(v)
	}
}
