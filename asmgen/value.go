package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// compute emits a value that is not control flow. It returns nil if there is no result.
func (r *routine) compute(v *ir.Value) *mach.Var {
	switch v.Op {
	case ir.Neg, ir.Abs, ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.Min, ir.Max, ir.Less, ir.LessEq, ir.Equal, ir.Not, ir.And, ir.Or,
		ir.ToReal, ir.ToInt, ir.Hash, ir.Call, ir.MulAdd, ir.CopySign, ir.Exp2, ir.Exponent, ir.Mantissa:
		return r.arithmetic(v)
	case ir.Select:
		return r.choose(r.value(v.Args[0]), r.value(v.Args[1]), r.value(v.Args[2]))
	case ir.Rows:
		if v.N == ir.AlongRow {
			r.lineOf(v).probeAlong()
		} else {
			r.probes[v].sum()
		}
		return nil
	case ir.Lined:
		return r.lineOf(v).isLined()
	case ir.Result: // those of a region are made with it
		return r.probes[v.Target].column(int(v.N))
	case ir.Verdict:
		return r.verdict(v)
	case ir.SideEnd:
		return mach.InMemory(mach.Vector, r.cullFact(v, abi.CullFact(v.N)))
	case ir.Lowest:
		return r.leastOfAll(r.choose(r.active, r.value(v.Args[0]), r.real(math.Inf(1))))
	case ir.Log:
		r.log(v)
		return nil
	case ir.Reserve:
		return r.takeFrom(*r.budget.toLog, v.N)
	case ir.Current:
		return r.current(inBlock(v.Variable().Slot))
	case ir.Search:
		r.search(v.N)
		return nil
	case ir.Advance:
		return r.advance(v)
	case ir.Found:
		return r.vector(r.ofInts("VPBROADCAST"), mach.Fixed(inQuery(v.N, queryFound)))
	case ir.Peer:
		return r.peer(v)
	case ir.Any:
		return r.uniformly("JNE", func() { r.test(r.where(r.active, v.Args[0], true)) })
	case ir.Spend:
		return r.spend(v.N)
	case ir.SeqLen:
		return mach.InMemory(mach.Vector, r.uniform(ir.Component{Var: v.Args[0].Variable(), N: 1}))
	case ir.SeqAt:
		return r.element(v)
	case ir.Const, ir.Var, ir.Param: // these are operands,
	case ir.If, ir.Scope, ir.Loop, ir.Exit, ir.Repeat, ir.Return, ir.Bail, ir.Unreached: // these control flow,
	case ir.GridPoint, ir.Pick, ir.ImageOf, ir.KernelOf, ir.Cons, ir.Element, ir.Ein, ir.Bordered, ir.Sample, ir.Partials: // these gone before LowIR,
	case ir.SeqOf, ir.SeqJoin, ir.SeqRange, ir.Inspect, ir.Load, ir.Store, ir.Member, ir.Check, ir.Print, ir.New, ir.EndAll, ir.Axis,
		ir.Fact, ir.Sweep, ir.Ask, ir.Tell: // and these not in lanes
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
func (r *routine) arithmetic(v *ir.Value) *mach.Var {
	x, y := r.value(v.Args[0]), (*mach.Var)(nil)
	if len(v.Args) > 1 {
		y = r.value(v.Args[1])
	}
	switch v.Args[0].Type.Kind {
	case ir.Bool:
		return r.onBools(v, x, y)
	case ir.Int:
		return r.onInts(v, x, y)
	case ir.Real:
		return r.onReals(v, x, y)
	case ir.Void, ir.Handle, ir.ImageKind, ir.KernelKind, ir.FieldKind:
	}
	panic(noInstruction(v))
}

func (r *routine) onBools(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes bools
	switch v.Op {
	case ir.Not:
		return r.not(x)
	case ir.Or:
		return r.or(x, y)
	case ir.Equal:
		return r.not(r.xor(x, y))
	case ir.And:
		switch {
		case v.Args[0].Op == ir.Not:
			return r.where(y, v.Args[0], true)
		case v.Args[1].Op == ir.Not:
			return r.where(x, v.Args[1], true)
		}
		return r.and(x, y) // a chain of masked comparisons would be slower
	}
	panic(noInstruction(v))
}

// where returns the lanes of mask in which cond has this truth.
func (r *routine) where(mask *mach.Var, cond *ir.Value, truth bool) *mach.Var {
	switch {
	case cond.Op == ir.Not:
		return r.where(mask, cond.Args[0], !truth)
	case r.isMaskable(cond):
		const opposite = 0x04 // the bit that negates a predicate, also for a NaN
		op, predicate := r.packed("VCMP"), predicates[cond.Op]
		if cond.Args[0].Type.Kind == ir.Int { // which has the same predicates, but for the bit that quiets NaNs
			op, predicate = r.sized("VPCMP"), predicate%0x10
		}
		if !truth {
			predicate ^= opposite
		}
		x, y := r.value(cond.Args[0]), r.value(cond.Args[1])
		return r.result(mach.Mask, op, mach.Imm(predicate), mach.Any(y), mach.In(x), mach.In(mask))
	case truth:
		return r.and(mask, r.value(cond))
	}
	return r.without(mask, r.value(cond))
}

// isMaskable reports whether cond is a comparison that can be made under its user's mask.
func (r *routine) isMaskable(cond *ir.Value) bool {
	_, compares := predicates[cond.Op]
	if !r.isAVX512() || !compares || r.uses[cond] != 1 {
		return false
	}
	kind := cond.Args[0].Type.Kind
	return kind == ir.Real || kind == ir.Int && !r.pairsLanes()
}

func (r *routine) onInts(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes ints
	switch v.Op {
	case ir.Neg:
		return r.subInts(r.integer(0), x)
	case ir.Abs:
		negative := r.subInts(r.integer(0), x)
		return r.choose(r.lessInts(negative, x), x, negative)
	case ir.Add:
		return r.commutative(r.ofInts("VPADD"), x, y)
	case ir.Sub:
		return r.subInts(x, y)
	case ir.Mul:
		return r.mulInts(x, y)
	case ir.Div:
		return r.divInts(x, y)
	case ir.Rem:
		return r.subInts(x, r.mulInts(r.divInts(x, y), y))
	case ir.Min:
		return r.choose(r.lessInts(x, y), x, y)
	case ir.Max:
		return r.choose(r.lessInts(y, x), x, y)
	case ir.Less:
		return r.lessInts(x, y)
	case ir.LessEq:
		return r.not(r.lessInts(y, x))
	case ir.Equal:
		return r.compareInts("VPCMPEQ", x, y)
	case ir.ToReal:
		return r.toReal(x)
	case ir.Hash:
		return r.hash(x, y)
	}
	panic(noInstruction(v))
}

var (
	predicates = map[ir.Op]int{ir.Less: less, ir.LessEq: lessEq, ir.Equal: equal}
	roundings  = map[string]int{"floor": roundDown, "ceil": roundUpward, "trunc": roundInward}
)

func (r *routine) onReals(v *ir.Value, x, y *mach.Var) *mach.Var {
	//exhaustive:ignore // no other takes reals
	switch v.Op {
	case ir.Neg:
		return r.xor(x, r.signBit())
	case ir.Abs:
		return r.abs(x)
	case ir.Add:
		return r.add(x, y)
	case ir.Sub:
		return r.sub(x, y)
	case ir.Mul:
		return r.mul(x, y)
	case ir.Div:
		return r.div(x, y)
	case ir.Min:
		return r.least(x, y)
	case ir.Max:
		return r.greatest(x, y)
	case ir.MulAdd:
		return r.mulAdd(v)
	case ir.CopySign:
		return r.or(r.abs(x), r.and(y, r.signBit()))
	case ir.ToInt:
		return r.toInt(x)
	case ir.Exp2:
		return r.exp2(x)
	case ir.Exponent:
		return r.exponent(x)
	case ir.Mantissa:
		return r.mantissa(x)
	case ir.Call:
		return r.call(v.Aux.(*ein.Func), x)
	case ir.Less, ir.LessEq, ir.Equal:
		return r.compare(predicates[v.Op], x, y)
	}
	panic(noInstruction(v))
}

// call emits one of the functions that the CPU has. The lane form has written all others out.
func (r *routine) call(f *ein.Func, x *mach.Var) *mach.Var {
	if mode, rounds := roundings[f.Name]; rounds {
		return r.round(mode, x)
	}
	if f == ein.Sqrt {
		return r.vector(r.packed("VSQRT"), mach.Any(x))
	}
	panic("vector code has no instruction for " + f.Name)
}

// mulAdd emits a MulAdd, whose instruction can negate the product or the summand.
func (r *routine) mulAdd(v *ir.Value) *mach.Var {
	switch x, y, z := v.Args[0], r.value(v.Args[1]), v.Args[2]; {
	case x.Op == ir.Neg:
		return r.fused("VFNMADD", r.value(x.Args[0]), y, r.value(z))
	case z.Op == ir.Neg:
		return r.fused("VFMSUB", r.value(x), y, r.value(z.Args[0]))
	default:
		return r.fused("VFMADD", r.value(x), y, r.value(z))
	}
}

// uniformly emits a bool that is the same in all lanes. It is true if the conditional jump
// would be taken on the flags that test sets.
func (r *routine) uniformly(jump string, test func()) *mach.Var {
	result := r.copyOf(r.truth(true))
	test()
	r.Unless(jump, func() { r.Copy(result, r.truth(false)) })
	return result
}

// element reads a component of an element of a sequence.
func (r *routine) element(v *ir.Value) *mach.Var {
	const wordBytes = 8
	index := r.value(v.Args[1])
	if width := v.Args[0].Type.Width(); width > 1 {
		index = r.commutative("VPMULLD", index, r.twice(uint32(width)))
	}
	return r.unpack(r.gather(r.uniform(ir.Component{Var: v.Args[0].Variable()}), index, wordBytes, int(v.N)*wordBytes, r.active), v.Type.Kind)
}

// gather reads at index*scale + offset from the address in base, for the lanes of a mask.
func (r *routine) gather(base operand.Mem, index *mach.Var, scale, offset int, mask *mach.Var) *mach.Var {
	op, wanted := "VGATHERDPS", r.copyOf(mask)
	if r.IsWide() {
		index, op = r.and(index, r.fill(math.MaxUint32)), "VGATHERQPD"
	}
	if r.isAVX512() && r.pairsLanes() {
		wanted = r.result(mach.Mask, "VPMOVQ2M", mach.In(r.vector("VPMOVM2D", mach.In(wanted))))
	}
	words := r.copyOf(r.twice(0))
	r.scalar("MOVQ", base, reg.RAX)
	r.Gather(op, operand.Mem{Base: reg.RAX, Scale: uint8(scale), Disp: offset}, index, wanted, words)
	return words
}

func (r *routine) unpack(words *mach.Var, kind ir.Kind) *mach.Var {
	if kind == ir.Bool {
		return r.isSet(words)
	}
	return words
}
