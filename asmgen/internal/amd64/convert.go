package amd64

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// AVX2 lacks several conversions between ints and doubles, so they are done with bits. The double
// 2⁵² + n has the whole number n in its low bits. So adding 2⁵² turns a double into an int, and
// setting the bits of 2⁵² and subtracting it turns it back.

// wholeDouble is that bias for doubles that may be negative: added to one, it leaves its two's complement in the low bits.
const wholeDouble = 0x1.8p52

// lowHalves clears the high half of each 64 bits.
func (s *selector) lowHalves(x *mach.Var) *mach.Var {
	return s.Logic(target.And, x, s.Fill(math.MaxUint32))
}

// wordsToDoubles converts the low 32 bits of each 64.
func (s *selector) wordsToDoubles(n *mach.Var) *mach.Var {
	bias := s.Float64(0x1p52 + 0x1p31)
	return s.binary("VSUBPD", s.Logic(target.Xor, s.lowHalves(n), bias), bias)
}

// biased rounds doubles, and adds wholeDouble.
func (s *selector) biased(mode int, x *mach.Var) *mach.Var {
	whole := s.vector(byISA[mnemonic](s, "VROUNDPD", "VRNDSCALEPD"), mach.Imm(mode), mach.Any(x))
	return s.commutative("VADDPD", whole, s.Float64(wholeDouble))
}

// unbiased turns those into the ints of a program whose lanes have 64 bits.
func (s *selector) unbiased(x *mach.Var) *mach.Var {
	if s.LongInt {
		return s.binary("VPSUBQ", x, s.Float64(wholeDouble))
	}
	return s.LowTwice(x)
}

func (s *selector) ToIndex(x *mach.Var) *mach.Var {
	if s.Double {
		return s.biased(roundDown, x)
	}
	return s.vector("VCVTTPS2DQ", mach.Any(x))
}

func (s *selector) LowTwice(x *mach.Var) *mach.Var {
	return s.vector("VPSHUFD", mach.Imm(0xa0), mach.Any(x))
}

func (s *selector) ToReal(n *mach.Var) *mach.Var {
	if s.Double {
		return s.wordsToDoubles(n)
	}
	if s.LongInt {
		n = s.LowTwice(n)
	}
	return s.vector("VCVTDQ2PS", mach.Any(n))
}

func (s *selector) ToInt(x *mach.Var) *mach.Var {
	if s.Double {
		return s.unbiased(s.biased(roundInward, x))
	}
	n := s.vector("VCVTTPS2DQ", mach.Any(x))
	if s.LongInt { // the high half becomes the sign
		return s.Logic(target.Or, s.lowHalves(n), s.shift("VPSLLQ", s.shift("VPSRAD", n, 31), 32))
	}
	return n
}

func (s *selector) ToDoubles(x *mach.Var) *mach.Var {
	evens := mach.InMemory(mach.Vector, s.Pool.Table("evenWords", []uint32{0, 2, 4, 6, 8, 10, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0}))
	return s.vector("VCVTPS2PD", mach.In(s.vector("VPERMPS", mach.Any(x), mach.In(evens))).Low(s.VectorBytes/2))
}

// divInts divides ints that fit in 32 bits. No vector instruction does that, but their quotient
// as doubles is exact enough to truncate to the right int.
func (s *selector) divInts(x, y *mach.Var) *mach.Var {
	low := func(x, y *mach.Var) *mach.Var {
		return s.biased(roundInward, s.binary("VDIVPD", s.wordsToDoubles(x), s.wordsToDoubles(y)))
	}
	if s.IsWide() {
		return s.unbiased(low(x, y))
	}
	high := low(s.shift("VPSRLQ", x, 32), s.shift("VPSRLQ", y, 32))
	return s.Logic(target.Or, s.lowHalves(low(x, y)), s.shift("VPSLLQ", high, 32))
}
