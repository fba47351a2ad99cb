package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// compute emits a value that is not control flow. It returns nil if there is no result.
func (k *routine) compute(v *ir.Value) *mach.Var {
	switch v.Op {
	case ir.Neg, ir.Abs, ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.Min, ir.Max, ir.Less, ir.LessEq, ir.Equal, ir.Not, ir.And, ir.Or,
		ir.ToReal, ir.Call, ir.MulAdd, ir.CopySign, ir.Exp2, ir.Exponent, ir.Mantissa:
		return k.arithmetic(v)
	case ir.Select:
		return k.choose(k.value(v.Args[0]), k.value(v.Args[1]), k.value(v.Args[2]))
	case ir.Rows:
		k.probes[v].sum()
		return nil
	case ir.Result: // those of a region are made with it
		return k.probes[v.Target].column(int(v.N))
	case ir.Culled:
		return k.culled(v)
	case ir.Search:
		k.search(v.N)
		return nil
	case ir.Advance:
		return k.advance(v)
	case ir.Found:
		return k.vector(k.ofInts("VPBROADCAST"), mach.Fixed(inQuery(v.N, queryFound)))
	case ir.Peer:
		return k.peer(v)
	case ir.Any:
		return k.uniformly("JNE", func() { k.test(k.where(k.active, v.Args[0], true)) })
	case ir.Spend:
		return k.spend(v.N)
	case ir.SeqLen:
		return mach.InMemory(mach.Vector, k.uniform(ir.Component{Var: v.Args[0].Variable(), N: 1}))
	case ir.SeqAt:
		return k.element(v)
	case ir.Const, ir.Var, ir.Param: // these are operands,
	case ir.If, ir.Scope, ir.Loop, ir.Exit, ir.Repeat, ir.Return, ir.Bail, ir.Unreached: // these control flow,
	case ir.ImageOf, ir.KernelOf, ir.Cons, ir.Element, ir.Ein, ir.Bordered, ir.Sample, ir.Partials: // these gone before LowIR,
	case ir.SeqOf, ir.SeqJoin, ir.SeqRange, ir.Inspect, ir.Load, ir.Store, ir.Member, ir.Check, ir.Print, ir.New, ir.EndAll, ir.Axis: // and these not in lanes
	}
	panic(noInstruction(v))
}

func noInstruction(v *ir.Value) string {
	text := "vector code has no instruction for " + v.Op.String()
	for _, arg := range v.Args {
		text += " " + arg.Type.String()
	}
	return text
}

// arithmetic emits an operation whose instructions depend on the type of its first operand.
func (k *routine) arithmetic(v *ir.Value) *mach.Var {
	x, y := k.value(v.Args[0]), (*mach.Var)(nil)
	if len(v.Args) > 1 {
		y = k.value(v.Args[1])
	}
	switch v.Args[0].Type.Kind {
	case ir.Bool:
		return k.onBools(v, x, y)
	case ir.Int:
		return k.onInts(v, x, y)
	case ir.Real:
		return k.onReals(v, x, y)
	case ir.Void, ir.ImageKind, ir.KernelKind, ir.FieldKind:
	}
	panic(noInstruction(v))
}

func (k *routine) onBools(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes bools
	switch v.Op {
	case ir.Not:
		return k.not(x)
	case ir.Or:
		return k.or(x, y)
	case ir.Equal:
		return k.not(k.xor(x, y))
	case ir.And:
		switch {
		case v.Args[0].Op == ir.Not:
			return k.where(y, v.Args[0], true)
		case v.Args[1].Op == ir.Not:
			return k.where(x, v.Args[1], true)
		}
		return k.and(x, y) // a chain of masked comparisons would be slower
	}
	panic(noInstruction(v))
}

// where returns the lanes of mask in which cond has this truth.
func (k *routine) where(mask *mach.Var, cond *ir.Value, truth bool) *mach.Var {
	switch {
	case cond.Op == ir.Not:
		return k.where(mask, cond.Args[0], !truth)
	case truth && k.isMaskable(cond):
		x, y := k.value(cond.Args[0]), k.value(cond.Args[1])
		return k.result(mach.Mask, k.packed("VCMP"), mach.Imm(predicates[cond.Op]), mach.Any(y), mach.In(x), mach.In(mask))
	case truth:
		return k.and(mask, k.value(cond))
	}
	return k.without(mask, k.value(cond))
}

// isMaskable reports whether cond is a comparison that can be made under its user's mask.
func (k *routine) isMaskable(cond *ir.Value) bool {
	_, compares := predicates[cond.Op]
	return k.isAVX512() && compares && cond.Args[0].Type.Kind == ir.Real && k.uses[cond] == 1
}

func (k *routine) onInts(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes ints
	switch v.Op {
	case ir.Neg:
		return k.subInts(k.integer(0), x)
	case ir.Abs:
		negative := k.subInts(k.integer(0), x)
		return k.choose(k.lessInts(negative, x), x, negative)
	case ir.Add:
		return k.commutative(k.ofInts("VPADD"), x, y)
	case ir.Sub:
		return k.subInts(x, y)
	case ir.Mul:
		return k.mulInts(x, y)
	case ir.Div:
		return k.divInts(x, y)
	case ir.Rem:
		return k.subInts(x, k.mulInts(k.divInts(x, y), y))
	case ir.Min:
		return k.choose(k.lessInts(x, y), x, y)
	case ir.Max:
		return k.choose(k.lessInts(y, x), x, y)
	case ir.Less:
		return k.lessInts(x, y)
	case ir.LessEq:
		return k.not(k.lessInts(y, x))
	case ir.Equal:
		return k.compareInts("VPCMPEQ", x, y)
	case ir.ToReal:
		return k.toReal(x)
	}
	panic(noInstruction(v))
}

var (
	predicates = map[ir.Op]int{ir.Less: less, ir.LessEq: lessEq, ir.Equal: equal}
	roundings  = map[string]int{"floor": roundDown, "ceil": roundUpward, "trunc": roundInward}
)

func (k *routine) onReals(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes reals
	switch v.Op {
	case ir.Neg:
		return k.xor(x, k.signBit())
	case ir.Abs:
		return k.abs(x)
	case ir.Add, ir.Sub:
		return k.sum(v, x, y)
	case ir.Mul:
		return k.mul(x, y)
	case ir.Div:
		return k.div(x, y)
	case ir.Min:
		return k.least(x, y)
	case ir.Max:
		return k.greatest(x, y)
	case ir.MulAdd:
		if v.Args[0].Op == ir.Neg {
			return k.fused("VFNMADD", k.value(v.Args[0].Args[0]), y, k.value(v.Args[2]))
		}
		return k.fused("VFMADD", x, y, k.value(v.Args[2]))
	case ir.CopySign:
		return k.or(k.abs(x), k.and(y, k.signBit()))
	case ir.Exp2:
		return k.exp2(x)
	case ir.Exponent:
		return k.exponent(x)
	case ir.Mantissa:
		return k.mantissa(x)
	case ir.Call:
		return k.call(v.Aux.(*ein.Func), x)
	case ir.Less, ir.LessEq, ir.Equal:
		return k.compare(predicates[v.Op], x, y)
	}
	panic(noInstruction(v))
}

// call emits one of the functions that the CPU has. The lane form has written all others out.
func (k *routine) call(f *ein.Func, x *mach.Var) *mach.Var {
	if mode, rounds := roundings[f.Name]; rounds {
		return k.round(mode, x)
	}
	if f == ein.Sqrt {
		return k.vector(k.packed("VSQRT"), mach.Any(x))
	}
	panic("vector code has no instruction for " + f.Name)
}

// sum emits an Add or a Sub, fused with a product that nothing else uses.
func (k *routine) sum(v *ir.Value, x, y *mach.Var) *mach.Var {
	n, op := v.FusedOperand(k.uses), "VFMADD"
	switch {
	case n < 0 && v.Op == ir.Add:
		return k.add(x, y)
	case n < 0:
		return k.sub(x, y)
	case v.Op == ir.Sub:
		op = [...]string{"VFMSUB", "VFNMADD"}[n]
	}
	factors, rest := v.Args[n].Args, [...]*mach.Var{y, x}[n]
	return k.fused(op, k.value(factors[0]), k.value(factors[1]), rest)
}

// uniformly emits a bool that is the same in all lanes. It is true if the conditional jump
// would be taken on the flags that test sets.
func (k *routine) uniformly(jump string, test func()) *mach.Var {
	result := k.copyOf(k.truth(true))
	test()
	k.Unless(jump, func() { k.Copy(result, k.truth(false)) })
	return result
}

// element reads a component of an element of a sequence.
func (k *routine) element(v *ir.Value) *mach.Var {
	const wordBytes = 8
	index := k.value(v.Args[1])
	if width := v.Args[0].Type.Width(); width > 1 {
		index = k.commutative("VPMULLD", index, k.twice(uint32(width)))
	}
	return k.unpack(k.gather(k.uniform(ir.Component{Var: v.Args[0].Variable()}), index, wordBytes, int(v.N)*wordBytes, k.active), v.Type.Kind)
}

// gather reads at index*scale + offset from the address in base, for the lanes of a mask.
func (k *routine) gather(base operand.Mem, index *mach.Var, scale, offset int, mask *mach.Var) *mach.Var {
	op, wanted := "VGATHERDPS", k.copyOf(mask)
	if k.IsWide() {
		index, op = k.and(index, k.fill(math.MaxUint32)), "VGATHERQPD"
	}
	if k.isAVX512() && k.pairsLanes() {
		wanted = k.result(mach.Mask, "VPMOVQ2M", mach.In(k.vector("VPMOVM2D", mach.In(wanted))))
	}
	words := k.copyOf(k.twice(0))
	k.scalar("MOVQ", base, reg.RAX)
	k.Gather(op, operand.Mem{Base: reg.RAX, Scale: uint8(scale), Disp: offset}, index, wanted, words)
	return words
}

func (k *routine) unpack(words *mach.Var, kind ir.Kind) *mach.Var {
	if kind == ir.Bool {
		return k.isSet(words)
	}
	return words
}
