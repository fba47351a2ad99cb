package asmgen

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// Rounding modes of round.
const (
	roundDown   = 9
	roundUpward = 10
	roundInward = 11
)

func (t *target) add(x, y *mach.Var) *mach.Var { return t.commutative(t.packed("VADD"), x, y) }

func (t *target) sub(x, y *mach.Var) *mach.Var { return t.binary(t.packed("VSUB"), x, y) }

func (t *target) mul(x, y *mach.Var) *mach.Var { return t.commutative(t.packed("VMUL"), x, y) }

func (t *target) div(x, y *mach.Var) *mach.Var { return t.binary(t.packed("VDIV"), x, y) }

// least and greatest return y if either is NaN.
func (t *target) least(x, y *mach.Var) *mach.Var    { return t.binary(t.packed("VMIN"), x, y) }
func (t *target) greatest(x, y *mach.Var) *mach.Var { return t.binary(t.packed("VMAX"), x, y) }

// leastOfAll returns the least element of x in every element.
func (t *target) leastOfAll(x *mach.Var) *mach.Var {
	swapped := func(op string, pattern int) *mach.Var { return t.vector(op, mach.Imm(pattern), mach.In(x), mach.In(x)) }
	if !t.Double {
		x = t.least(x, swapped("VSHUFPS", 0xb1))
	}
	x = t.least(x, swapped("VSHUFPS", 0x4e))
	if !t.isAVX512() {
		return t.least(x, swapped("VPERM2F128", 0x01))
	}
	x = t.least(x, swapped("VSHUFF64X2", 0xb1))
	return t.least(x, swapped("VSHUFF64X2", 0x4e))
}

// fused returns x*y + z, or with the op VFMSUB x*y - z, or with VFNMADD z - x*y.
func (t *target) fused(op string, x, y, z *mach.Var) *mach.Var {
	dst := mach.NewVar(mach.Vector)
	t.Fused(op, t.packed(""), x, y, z, dst)
	return dst
}

// accumulate returns sum + x*y, where a nil sum is zero.
func (t *target) accumulate(sum, x, y *mach.Var) *mach.Var {
	if sum == nil {
		return t.mul(x, y)
	}
	return t.fused("VFMADD", x, y, sum)
}

func (t *target) round(mode int, x *mach.Var) *mach.Var {
	return t.vector(t.packed(byISA(t, "VROUND", "VRNDSCALE")), mach.Imm(mode), mach.Any(x))
}

func (t *target) signBit() *mach.Var { return t.real(math.Copysign(0, -1)) }

func (t *target) abs(x *mach.Var) *mach.Var {
	return t.and(x, t.fill(byPrecision[uint64](t, 0x7fffffff7fffffff, math.MaxInt64)))
}

// AVX2 lacks several conversions between ints and reals, so they are done with bits. If m is
// the width of the mantissa, the real 2ᵐ + n has the whole number n in its low bits. So adding
// 2ᵐ turns a real into an int, and setting the bits of 2ᵐ and subtracting it turns it back.

func (t *target) mantissaBits() int { return byPrecision(t, 23, 52) }

func (t *target) biasedWhole() *mach.Var { return t.real(byPrecision(t, 0x1p23+127, 0x1p52+1023)) }

func (t *target) exp2(n *mach.Var) *mach.Var {
	return t.shift(t.sized("VPSLL"), t.add(n, t.biasedWhole()), t.mantissaBits())
}

func (t *target) exponent(x *mach.Var) *mach.Var {
	return t.sub(t.or(t.shift(t.sized("VPSRL"), x, t.mantissaBits()), t.real(byPrecision(t, 0x1p23, 0x1p52))), t.biasedWhole())
}

func (t *target) mantissa(x *mach.Var) *mach.Var {
	return t.or(t.and(x, t.fill(byPrecision[uint64](t, 0x007fffff007fffff, 1<<52-1))), t.real(1))
}

// wholeDouble is that bias for doubles that may be negative: added to one, it leaves its two's complement in the low bits.
const wholeDouble = 0x1.8p52

// toDouble converts the low 32 bits of each 64.
func (t *target) toDouble(n *mach.Var) *mach.Var {
	biased := t.xor(t.and(n, t.fill(math.MaxUint32)), t.double(0x1p52+0x1p31))
	return t.binary("VSUBPD", biased, t.double(0x1p52+0x1p31))
}

// toIndex truncates reals that are not negative to 32-bit ints, in the low half of 64-bit elements.
func (t *target) toIndex(x *mach.Var) *mach.Var {
	if t.Double {
		return t.add(t.round(roundDown, x), t.double(wholeDouble))
	}
	return t.vector("VCVTTPS2DQ", mach.Any(x))
}

// lowTwice copies the low half of each 64 bits to the high.
func (t *target) lowTwice(n *mach.Var) *mach.Var {
	return t.vector("VPSHUFD", mach.Imm(0xa0), mach.Any(n))
}

// toReal converts ints that fit in 32 bits.
func (t *target) toReal(n *mach.Var) *mach.Var {
	if t.Double {
		return t.toDouble(n)
	}
	if t.LongInt {
		n = t.lowTwice(n)
	}
	return t.vector("VCVTDQ2PS", mach.Any(n))
}

// toInt truncates reals whose ints fit in 32 bits.
func (t *target) toInt(x *mach.Var) *mach.Var {
	if !t.Double {
		n := t.vector("VCVTTPS2DQ", mach.Any(x))
		if t.LongInt { // the high half becomes the sign
			return t.or(t.and(n, t.fill(math.MaxUint32)), t.shift("VPSLLQ", t.shift("VPSRAD", n, 31), 32))
		}
		return n
	}
	biased := t.add(t.round(roundInward, x), t.double(wholeDouble))
	if t.LongInt {
		return t.subInts(biased, t.double(wholeDouble))
	}
	return t.lowTwice(biased)
}

// hash is abi.Hash, for ints that fit in 32 bits.
func (t *target) hash(x, y *mach.Var) *mach.Var {
	mix := func(n *mach.Var) *mach.Var {
		for _, step := range abi.MixSteps {
			if n = t.xor(n, t.shift("VPSRLD", n, step.Shift)); step.Factor != 1 {
				n = t.commutative("VPMULLD", n, t.twice(step.Factor))
			}
		}
		return n
	}
	mixed := mix(t.xor(mix(t.commutative("VPADDD", x, t.twice(abi.HashSeed))), y))
	n := t.shift("VPSRLD", mix(t.commutative("VPADDD", mixed, x)), 32-abi.HashBits)
	if t.LongInt {
		return t.and(n, t.fill(math.MaxUint32))
	}
	return n
}

// ofInts returns the name of an instruction on the program's ints.
func (t *target) ofInts(name string) string {
	if t.LongInt {
		return name + "Q"
	}
	return name + "D"
}

func (t *target) subInts(x, y *mach.Var) *mach.Var { return t.binary(t.ofInts("VPSUB"), x, y) }

func (t *target) mulInts(x, y *mach.Var) *mach.Var {
	if t.isAVX512() || !t.LongInt {
		return t.commutative(t.ofInts("VPMULL"), x, y)
	}
	low := func(x, y *mach.Var) *mach.Var { return t.commutative("VPMULUDQ", x, y) }
	crossed := t.commutative("VPADDQ", low(t.shift("VPSRLQ", x, 32), y), low(x, t.shift("VPSRLQ", y, 32)))
	return t.commutative("VPADDQ", low(x, y), t.shift("VPSLLQ", crossed, 32))
}

// divInts divides ints that fit in 32 bits. No vector instruction does that, but their quotient
// as doubles is exact enough to truncate to the right int.
func (t *target) divInts(x, y *mach.Var) *mach.Var {
	low := func(x, y *mach.Var) *mach.Var {
		quotient := t.binary("VDIVPD", t.toDouble(x), t.toDouble(y))
		whole := t.vector(byISA(t, "VROUNDPD", "VRNDSCALEPD"), mach.Imm(roundInward), mach.In(quotient))
		return t.commutative("VADDPD", whole, t.double(wholeDouble))
	}
	switch {
	case t.LongInt:
		return t.subInts(low(x, y), t.double(wholeDouble))
	case t.Double:
		return t.lowTwice(low(x, y))
	}
	high := low(t.shift("VPSRLQ", x, 32), t.shift("VPSRLQ", y, 32))
	return t.or(t.and(low(x, y), t.fill(math.MaxUint32)), t.shift("VPSLLQ", high, 32))
}

// compareInts returns x op y, for the op VPCMPEQ or VPCMPGT. A 32-bit int that is
// held twice compares rightly as 64 bits.
func (t *target) compareInts(op string, x, y *mach.Var) *mach.Var {
	size := "D"
	if t.IsWide() {
		size = "Q"
	}
	mask := t.result(t.maskClass(), op+size, mach.Any(y), mach.In(x))
	if t.isAVX512() && t.pairsLanes() {
		return t.result(mach.Mask, "VPMOVD2M", mach.In(t.vector("VPMOVM2Q", mach.In(mask))))
	}
	return mask
}

func (t *target) lessInts(x, y *mach.Var) *mach.Var { return t.compareInts("VPCMPGT", y, x) }
