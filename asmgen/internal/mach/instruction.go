package mach

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

func (a *allocator) instruction(i *instr) {
	for _, arg := range i.args {
		if arg.v != nil {
			a.pinned = append(a.pinned, arg.v)
		}
	}
	switch i.kind {
	case commenting:
		a.out.AddComment(i.op)
	case reserving:
		for a.freeCount() < min(i.n, a.Vectors) {
			a.evict(a.furthest(Vector))
		}
	case flushing:
		for _, v := range slices.Concat(a.registers[:]...) {
			if v != nil {
				a.evict(v)
			}
		}
	case labelling:
		a.out.AddLabel(ir.Label(i.op))
	case loading:
		if v := i.args[0].v; v.register < 0 {
			a.moveTo(v, a.free(v.class))
		}
	case declaring:
		a.define(i.args[0].v)
	case copying:
		a.copy(i.args[1].v, i.args[0].v)
	case fused:
		a.fuse(i)
	case commutative:
		if i.args[0].v.register >= 0 && i.args[1].v.register < 0 {
			i.args[0].v, i.args[1].v = i.args[1].v, i.args[0].v
		}
		a.plain(i)
	case plain, gathering:
		a.plain(i)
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
		a.emit(moves[dst.class], a.place(src, 0), a.place(dst, 0))
	}
}

// isWorthLoading reports whether a variable that could be read from memory is used
// so often that a free register serves better.
func (a *allocator) isWorthLoading(v *Var) bool {
	const uses, within, spare = 3, 48, 4
	return len(v.uses) >= uses && v.uses[uses-1]-a.at < within && a.freeCount() > spare
}

func (a *allocator) plain(i *instr) {
	args := i.args
	for _, arg := range args {
		if arg.access&read != 0 && arg.v.register < 0 && (!arg.mayBeMemory || a.isWorthLoading(arg.v)) {
			a.moveTo(arg.v, a.free(arg.v.class))
		}
	}
	operands := make([]operand.Op, len(args))
	for k, arg := range args {
		if operands[k] = arg.fixed; arg.access&read != 0 {
			operands[k] = a.place(arg.v, arg.bytes)
		}
	}
	if i.kind == gathering { // its index stands inside its address
		address := operands[1].(operand.Mem)
		address.Index = a.physical(Vector, args[0].v.register, 0)
		operands = slices.Replace(operands, 0, 2, operand.Op(address))
		if args[2].v.class == Vector { // AVX2 has the mask first
			operands[0], operands[1] = operands[1], operands[0]
		}
	}
	for _, arg := range args {
		if arg.access == read && a.endsHere(arg.v) {
			a.release(arg.v)
		}
	}
	for k, arg := range args {
		if arg.access&write != 0 {
			a.define(arg.v)
		}
		if arg.access == write {
			operands[k] = a.place(arg.v, arg.bytes)
		}
	}
	a.emit(i.op, operands...)
}

// fuse picks among the three forms of a fused instruction, each of which overwrites one
// operand and can read another from memory. If dst is an operand, that is the one to
// overwrite. Otherwise one that is not used again saves a copy.
func (a *allocator) fuse(i *instr) {
	x, y, z, dst := i.args[0].v, i.args[1].v, i.args[2].v, i.args[3].v
	spent := func(v *Var) bool { return v.register >= 0 && a.endsHere(v) }
	if dst == x || dst == y || dst == z {
		spent = func(v *Var) bool { return v == dst }
	}
	if spent(y) && !spent(x) || !spent(x) && x.register < 0 && y.register >= 0 {
		x, y = y, x
	}
	form, overwritten, inRegister, anywhere := "231", z, x, y
	switch {
	case spent(z) || !spent(x):
		if x.register < 0 {
			inRegister, anywhere = y, x
		}
	case y.register < 0:
		form, overwritten, inRegister, anywhere = "132", x, z, y
	default:
		form, overwritten, inRegister, anywhere = "213", x, y, z
	}
	a.copy(dst, overwritten)
	args := []Arg{Any(anywhere), In(inRegister), InOut(dst)}
	for k := range args {
		if args[k].v == overwritten {
			args[k].v = dst
		}
	}
	a.plain(&instr{op: i.op + form + i.suffix, args: args})
}
