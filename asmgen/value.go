package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// compute emits a value that is not control flow. It may return nil if there is no result.
func (k *kernel) compute(v *ir.Value) *mach.Var {
	switch v.Op {
	case ir.Rows:
		k.probes[v].sum()
		return nil
	case ir.Culled:
		return k.culled(v)
	case ir.Result:
		return k.probes[v.Target].column(int(v.N))
	case ir.Search, ir.Advance, ir.Found, ir.Peer:
		return k.query(v)
	case ir.Any:
		return k.uniformly("JNE", func() { k.test(k.where(k.active, v.Args[0], true)) })
	case ir.Spend:
		return k.spend(v.N)
	case ir.SeqLen:
		return mach.InMemory(mach.Vector, k.uniform(ir.Part{Var: v.Args[0].Variable(), N: 1}))
	case ir.SeqAt:
		return k.element(v)
	case ir.Select:
		return k.choose(k.value(v.Args[0]), k.value(v.Args[1]), k.value(v.Args[2]))
	default:
	}
	x, y := k.value(v.Args[0]), (*mach.Var)(nil)
	if len(v.Args) > 1 {
		y = k.value(v.Args[1])
	}
	switch v.Args[0].Type.Kind {
	case ir.Bool:
		return k.onBools(v, x, y)
	case ir.Int:
		return k.onInts(v.Op, x, y)
	default:
		return k.onReals(v, x, y)
	}
}

func (k *kernel) onBools(v *ir.Value, x, y *mach.Var) *mach.Var {
	switch {
	case v.Op == ir.Not:
		return k.not(x)
	case v.Op == ir.Or:
		return k.or(x, y)
	case v.Op == ir.Equal:
		return k.not(k.xor(x, y))
	case v.Args[0].Op == ir.Not:
		return k.where(y, v.Args[0], true)
	case v.Args[1].Op == ir.Not:
		return k.where(x, v.Args[1], true)
	}
	return k.and(x, y) // a chain of masked comparisons would be slower
}

// where returns the lanes of mask in which cond has this truth.
func (k *kernel) where(mask *mach.Var, cond *ir.Value, truth bool) *mach.Var {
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
func (k *kernel) isMaskable(cond *ir.Value) bool {
	_, compares := predicates[cond.Op]
	return k.isAVX512() && compares && cond.Args[0].Type.Kind == ir.Real && k.uses[cond] == 1
}

func (k *kernel) onInts(op ir.Op, x, y *mach.Var) *mach.Var {
	switch op {
	case ir.Neg:
		return k.subInts(k.integer(0), x)
	case ir.Abs:
		return k.onInts(ir.Max, x, k.subInts(k.integer(0), x))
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
	default:
		return k.toReal(x)
	}
}

var (
	predicates = map[ir.Op]int{ir.Less: less, ir.LessEq: lessEq, ir.Equal: equal}
	roundings  = map[string]int{"floor": roundDown, "ceil": roundUpward, "trunc": roundInward}
)

func (k *kernel) onReals(v *ir.Value, x, y *mach.Var) *mach.Var {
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
		if f := v.Aux.(*ein.Func); f != ein.Sqrt {
			return k.round(roundings[f.Name], x)
		}
		return k.vector(k.packed("VSQRT"), mach.Any(x))
	default:
		return k.compare(predicates[v.Op], x, y)
	}
}

// sum emits an Add or a Sub, fused with a product that nothing else uses.
func (k *kernel) sum(v *ir.Value, x, y *mach.Var) *mach.Var {
	fusable := func(i int) bool { return v.Args[i].Op == ir.Mul && k.uses[v.Args[i]] == 1 }
	fuse := func(op string, product *ir.Value, rest *mach.Var) *mach.Var {
		return k.fused(op, k.value(product.Args[0]), k.value(product.Args[1]), rest)
	}
	switch adds := v.Op == ir.Add; {
	case fusable(1) && adds:
		return fuse("VFMADD", v.Args[1], x)
	case fusable(1):
		return fuse("VFNMADD", v.Args[1], x)
	case fusable(0) && adds:
		return fuse("VFMADD", v.Args[0], y)
	case fusable(0):
		return fuse("VFMSUB", v.Args[0], y)
	case adds:
		return k.add(x, y)
	}
	return k.sub(x, y)
}

// uniformly emits a bool that is the same in all lanes: whether a jump would follow a test.
func (k *kernel) uniformly(jump string, test func()) *mach.Var {
	result := k.copyOf(k.truth(true))
	test()
	k.Unless(jump, func() { k.Copy(result, k.truth(false)) })
	return result
}

// element reads a component of an element of a sequence.
func (k *kernel) element(v *ir.Value) *mach.Var {
	const wordBytes = 8
	index := k.value(v.Args[1])
	if width := v.Args[0].Type.Width(); width > 1 {
		index = k.commutative("VPMULLD", index, k.twice(uint32(width)))
	}
	return k.unpack(k.gather(k.uniform(ir.Part{Var: v.Args[0].Variable()}), index, wordBytes, int(v.N)*wordBytes, k.active), v.Type.Kind)
}

// gather reads at index*scale + offset from the address in base, for the lanes of a mask.
func (k *kernel) gather(base operand.Mem, index *mach.Var, scale, offset int, mask *mach.Var) *mach.Var {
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

func (k *kernel) unpack(words *mach.Var, kind ir.Kind) *mach.Var {
	if kind == ir.Bool {
		return k.isSet(words)
	}
	return words
}
