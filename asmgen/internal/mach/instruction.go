package mach

import "slices"

func (a *allocator) instruction(i *instr) {
	for _, arg := range i.args {
		if arg.v != nil {
			a.pinned = append(a.pinned, arg.v)
		}
	}
	switch i.kind {
	case reserving:
		for a.freeCount(i.class) < min(i.n, a.Registers[i.class]) {
			a.evict(a.furthest(i.class))
		}
	case flushing:
		for _, v := range slices.Concat(a.registers[:]...) {
			if v != nil {
				a.evict(v)
			}
		}
	case holding:
		if v := i.args[0].v; v.register < 0 {
			a.moveTo(v, a.free(v.class))
		}
	case declaring:
		a.define(i.args[0].v)
	case copying:
		a.copy(i.args[1].v, i.args[0].v)
	case choosing:
		a.choose(i)
	case plain:
		a.plain(i.op, i.args)
	case skipStart, skipEnd, loopStart, loopEnd:
		panic("mach: control flow is handled by Allocate")
	default:
		panic("mach: unknown kind of instruction")
	}
	for _, v := range a.pinned {
		a.pass(v)
	}
}

// define readies a register for a new value of v.
func (a *allocator) define(v *Var) {
	if v.register < 0 {
		a.occupy(v, a.free(v.class))
	}
	v.inMemory = false
}

func (a *allocator) copy(dst, src *Var) {
	switch n := src.register; {
	case dst == src:
	case n >= 0 && a.endsHere(src) && dst.register < 0:
		a.release(src)
		a.occupy(dst, n)
		dst.inMemory = false
	default:
		a.define(dst)
		a.emit(Move, a.place(src, 0), dst.held())
	}
}

// isWorthLoading reports whether a vector that could be read from memory is used
// so often that a free register serves better.
func (a *allocator) isWorthLoading(v *Var) bool {
	const uses, within, spare = 3, 48, 4
	return v.class == Vector && len(v.uses) >= uses && v.uses[uses-1]-a.at < within && a.freeCount(Vector) > spare
}

func (a *allocator) plain(op Op, args []Arg) {
	if second := slices.IndexFunc(args, func(arg Arg) bool { return arg.follows }); second > 0 {
		end := second
		for end < len(args) && args[end].follows {
			end++
		}
		a.lineUp(args[second-1 : end])
	}
	for _, arg := range args {
		if arg.access&read != 0 && arg.v.register < 0 && (!arg.mayBeMemory || a.isWorthLoading(arg.v)) {
			a.moveTo(arg.v, a.free(arg.v.class))
		}
	}
	operands := make([]Operand, 0, len(args))
	for _, arg := range args {
		switch {
		case arg.inAddress:
		case arg.mem != nil:
			operands = append(operands, arg.mem.Address())
		case arg.access&read != 0:
			operands = append(operands, a.place(arg.v, int(arg.bytes)))
		default:
			operands = append(operands, arg.fixed)
		}
	}
	for _, arg := range args {
		isWritten := func(other Arg) bool { return other.v == arg.v && other.access&write != 0 }
		if arg.access == read && a.endsHere(arg.v) && !slices.ContainsFunc(args, isWritten) {
			a.release(arg.v)
		}
	}
	for k, arg := range args {
		if arg.access&write != 0 {
			a.define(arg.v)
			operands[k] = a.place(arg.v, int(arg.bytes))
		}
	}
	a.emit(op, operands...)
}
