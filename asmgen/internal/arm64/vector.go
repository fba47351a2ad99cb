package arm64

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// No instruction here estimates, so each result is rounded as IEEE 754 says, and as on x86.

func (s *selector) realSize() size { return size(s.RealBytes()) }

// arithmetic notes that a variable is computed, and returns it.
func (s *selector) arithmetic(x *mach.Var) *mach.Var {
	s.computed[x] = true
	return x
}

func (s *selector) Binary(op target.Op, of target.Element, x, y *mach.Var) *mach.Var {
	switch z := size(s.BytesOf(of)); {
	case op == target.CopySign:
		return s.Choose(s.SignBit(), y, x)
	case of == target.Real && (op == target.Min || op == target.Max):
		return s.extreme(op, x, y)
	case of == target.Real:
		return s.arithmetic(s.vector([...]opcode{target.Add: fadd, target.Sub: fsub, target.Mul: fmul, target.Div: fdiv}[op].ofReals(z, 2), x, y))
	case op == target.Div:
		return s.divInts(x, y)
	case op == target.Mul && z == 8:
		return s.mulLongs(x, y)
	default:
		return s.vector([...]opcode{target.Add: add, target.Sub: sub, target.Mul: mul, target.Min: smin, target.Max: smax}[op].ofInts(z, 2), x, y)
	}
}

// extreme is Min or Max, which give y if either is NaN, or if both are zeros. FMIN gives the NaN,
// and FMINNM the other number unless the NaN is a signalling one. Both take -0 to be below +0.
// So they serve only with a constant, and otherwise it takes a comparison.
func (s *selector) extreme(op target.Op, x, y *mach.Var) *mach.Var {
	givesNaN, givesNumber, preferredZero := fmin, fminnm, math.Copysign(0, -1)
	if op == target.Max {
		givesNaN, givesNumber, preferredZero = fmax, fmaxnm, 0
	}
	isPreferred := func(zero float64) bool { return math.Signbit(zero) == math.Signbit(preferredZero) }
	if c, isConstant := s.ValueOf(x); isConstant && !math.IsNaN(c) && (c != 0 || !isPreferred(c)) {
		return s.arithmetic(s.vector(givesNaN.ofReals(s.realSize(), 2), x, y))
	}
	if c, isConstant := s.ValueOf(y); isConstant && !math.IsNaN(c) && (c != 0 || isPreferred(c)) && s.computed[x] {
		return s.arithmetic(s.vector(givesNumber.ofReals(s.realSize(), 2), x, y))
	}
	if op == target.Max {
		return s.Choose(s.Compare(target.Less, target.Real, y, x), x, y)
	}
	return s.Choose(s.Compare(target.Less, target.Real, x, y), x, y)
}

func (s *selector) Unary(f target.Function, x *mach.Var) *mach.Var {
	o := [...]opcode{target.Neg: fneg, target.Abs: fabs, target.Sqrt: fsqrt, target.Floor: frintm, target.Ceil: frintp, target.Trunc: frintz}[f]
	result := s.vector(o.ofReals(s.realSize(), 1), x)
	s.computed[result] = s.computed[x] || f != target.Neg && f != target.Abs // those two only change a bit
	return result
}

func (s *selector) MulAdd(f target.Fusion, x, y, z *mach.Var) *mach.Var {
	o := fmla
	switch f {
	case target.ProductMinus:
		z = s.Unary(target.Neg, z)
	case target.MinusProduct:
		o = fmls
	case target.ProductPlus:
	}
	return s.arithmetic(s.onto(o.ofReals(s.realSize(), 2), z, x, y))
}

func (s *selector) LeastOfAll(x *mach.Var) *mach.Var {
	for n := 1; n < s.Reals(); n *= 2 {
		x = s.vector(fminp.ofReals(s.realSize(), 2), x, x)
	}
	return x
}

func (s *selector) Shift(op target.Op, of target.Element, x *mach.Var, bits int) *mach.Var {
	return s.vector([...]opcode{target.ShiftLeft: shl, target.ShiftRight: ushr}[op].by(size(s.BytesOf(of)), bits), x)
}

func (s *selector) ShiftWordsRight(x, counts *mach.Var) *mach.Var {
	return s.vector(ushl.ofInts(4, 2), x, s.vector(neg.ofInts(4, 1), counts))
}

// mulLongs multiplies by halves, since NEON has no product of 64 bits.
func (s *selector) mulLongs(x, y *mach.Var) *mach.Var {
	crossed := s.vector(addPairs, s.vector(mul.ofInts(4, 2), x, s.vector(rev64.ofInts(4, 1), y)))
	return s.onto(umlal, s.vector(shl.by(8, 32), crossed), s.vector(narrowLongs, x), s.vector(narrowLongs, y))
}

// divInts divides ints that fit in 32 bits. No vector instruction does that, but their quotient
// as doubles is exact enough to truncate to the right int.
func (s *selector) divInts(x, y *mach.Var) *mach.Var {
	ofLongs := func(x, y *mach.Var) *mach.Var {
		quotient := s.vector(fdiv.ofReals(8, 2), s.vector(scvtf.ofReals(8, 1), x), s.vector(scvtf.ofReals(8, 1), y))
		return s.vector(fcvtzs.ofReals(8, 1), quotient)
	}
	switch {
	case s.LongInt:
		return ofLongs(x, y)
	case s.Double:
		return s.LowTwice(ofLongs(s.toLongs(x), s.toLongs(y)))
	}
	ofHalf := func(half int) *mach.Var {
		return ofLongs(s.vector(sxtl.extending(4, half), x), s.vector(sxtl.extending(4, half), y))
	}
	return s.vector(uzp1.ofInts(4, 2), ofHalf(0), ofHalf(1))
}

// toLongs extends words that are held twice.
func (s *selector) toLongs(n *mach.Var) *mach.Var { return s.vector(sshr.by(8, 32), n) }

func (s *selector) LowTwice(x *mach.Var) *mach.Var { return s.vector(trn1.ofInts(4, 2), x, x) }

func (s *selector) ToReal(n *mach.Var) *mach.Var {
	if s.Double && !s.LongInt {
		n = s.toLongs(n)
	}
	if s.PairsLanes() {
		n = s.LowTwice(n)
	}
	return s.arithmetic(s.vector(scvtf.ofReals(s.realSize(), 1), n))
}

// ToIndex saturates where x86 gives the least int, but no such index is used.
func (s *selector) ToIndex(x *mach.Var) *mach.Var {
	return s.vector(fcvtzs.ofReals(s.realSize(), 1), x)
}

func (s *selector) ToInt(x *mach.Var) *mach.Var {
	switch n := s.ToIndex(x); {
	case s.Double && !s.LongInt:
		return s.LowTwice(n)
	case s.PairsLanes():
		return s.toLongs(n)
	default:
		return n
	}
}

func (s *selector) ToDoubles(x *mach.Var) *mach.Var { return s.vector(fcvtl, s.vector(narrowLongs, x)) }
