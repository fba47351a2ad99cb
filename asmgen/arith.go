package asmgen

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// These are short names for what the target does with reals, words and masks.

func (r *routine) add(x, y *mach.Var) *mach.Var      { return r.Binary(target.Add, target.Real, x, y) }
func (r *routine) sub(x, y *mach.Var) *mach.Var      { return r.Binary(target.Sub, target.Real, x, y) }
func (r *routine) mul(x, y *mach.Var) *mach.Var      { return r.Binary(target.Mul, target.Real, x, y) }
func (r *routine) div(x, y *mach.Var) *mach.Var      { return r.Binary(target.Div, target.Real, x, y) }
func (r *routine) least(x, y *mach.Var) *mach.Var    { return r.Binary(target.Min, target.Real, x, y) }
func (r *routine) greatest(x, y *mach.Var) *mach.Var { return r.Binary(target.Max, target.Real, x, y) }
func (r *routine) floor(x *mach.Var) *mach.Var       { return r.Unary(target.Floor, x) }
func (r *routine) less(x, y *mach.Var) *mach.Var     { return r.Compare(target.Less, target.Real, x, y) }
func (r *routine) atMost(x, y *mach.Var) *mach.Var {
	return r.Compare(target.AtMost, target.Real, x, y)
}

func (r *routine) addWords(x, y *mach.Var) *mach.Var { return r.Binary(target.Add, target.Word, x, y) }
func (r *routine) mulWords(x, y *mach.Var) *mach.Var { return r.Binary(target.Mul, target.Word, x, y) }
func (r *routine) lessWords(x, y *mach.Var) *mach.Var {
	return r.Compare(target.Less, target.Word, x, y)
}

func (r *routine) and(x, y *mach.Var) *mach.Var     { return r.Logic(target.And, x, y) }
func (r *routine) or(x, y *mach.Var) *mach.Var      { return r.Logic(target.Or, x, y) }
func (r *routine) xor(x, y *mach.Var) *mach.Var     { return r.Logic(target.Xor, x, y) }
func (r *routine) without(x, y *mach.Var) *mach.Var { return r.Logic(target.AndNot, x, y) }

// orMaybe is or, where a nil x has no lanes.
func (r *routine) orMaybe(x, y *mach.Var) *mach.Var {
	if x == nil {
		return y
	}
	return r.or(x, y)
}

// isWord returns the lanes that hold the word n.
func (r *routine) isWord(x *mach.Var, n uint32) *mach.Var {
	return r.Compare(target.Equal, target.Word, x, r.Word(n))
}

// isSet returns the mask for a stored bool.
func (r *routine) isSet(x *mach.Var) *mach.Var { return r.isWord(x, 1) }

// Exponents are converted with bits. If m is the width of the mantissa, the real 2ᵐ + n has the
// whole number n in its low bits. So adding 2ᵐ turns a real into an int, and setting the bits of 2ᵐ
// and subtracting it turns it back.

func (r *routine) mantissaBits() int { return target.ByPrecision(r.Precision, 23, 52) }

func (r *routine) biasedWhole() *mach.Var {
	return r.Real(target.ByPrecision(r.Precision, 0x1p23+127, 0x1p52+1023))
}

func (r *routine) exp2(n *mach.Var) *mach.Var {
	return r.Shift(target.ShiftLeft, target.Real, r.add(n, r.biasedWhole()), r.mantissaBits())
}

func (r *routine) exponent(x *mach.Var) *mach.Var {
	biased := r.Shift(target.ShiftRight, target.Real, x, r.mantissaBits())
	return r.sub(r.or(biased, r.Real(math.Ldexp(1, r.mantissaBits()))), r.biasedWhole())
}

func (r *routine) mantissa(x *mach.Var) *mach.Var {
	return r.or(r.and(x, r.Fill(target.ByPrecision[uint64](r.Precision, 0x007fffff007fffff, 1<<52-1))), r.Real(1))
}

// hash is abi.Hash, for ints that fit in 32 bits.
func (r *routine) hash(x, y *mach.Var) *mach.Var {
	mix := func(n *mach.Var) *mach.Var {
		for _, step := range abi.MixSteps {
			if n = r.xor(n, r.Shift(target.ShiftRight, target.Word, n, step.Shift)); step.Factor != 1 {
				n = r.mulWords(n, r.Word(step.Factor))
			}
		}
		return n
	}
	mixed := mix(r.xor(mix(r.addWords(x, r.Word(abi.HashSeed))), y))
	n := r.Shift(target.ShiftRight, target.Word, mix(r.addWords(mixed, x)), 32-abi.HashBits)
	if r.LongInt {
		return r.and(n, r.Fill(math.MaxUint32))
	}
	return n
}
