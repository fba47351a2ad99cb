package vecmath

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

const ln2Tail = 2.3190468138462996e-17 // ln 2 - float64(ln 2)

// exp returns e to the power x + tail, where tail is small or nil.
func (e expander) exp(x, tail value) value { return e.timesExp2(e.splitExp(x, tail)) }

// splitExp writes e to the power x + tail as power·2ⁿ, with power from √½ to √2.
func (e expander) splitExp(x, tail value) (power, n value) {
	limit := byPrecision(e, 110.0, 760.0)                    // beyond it, the result is 0 or ∞
	held := e.Min(e.Const(limit), e.Max(e.Const(-limit), x)) // in this order, a NaN stays
	n, rest := e.nearest(held, math.Log2E), held
	for _, term := range e.split(math.Ln2, ln2Tail, 2) {
		rest = e.fma(n, e.Neg(term), rest)
	}
	if tail != nil {
		rest = e.Add(rest, e.Select(e.Equal(held, x), tail, e.Const(0)))
	}
	return e.Polynomial(rest, series(byPrecision(e, 8, 14), func(k int) float64 { return 1 / ein.Factorial(k) })), n
}

// timesExp2 returns power·2ⁿ, for a whole n.
func (e expander) timesExp2(power, n value) value {
	// 2ⁿ comes in two factors, so that each is normal though the result may not be.
	half := e.floor(e.Mul(n, e.Const(0.5)))
	return e.Mul(e.Mul(power, e.Op(ir.Exp2, ir.RealType, half)), e.Op(ir.Exp2, ir.RealType, e.Sub(n, half)))
}

// decompose writes a positive finite x as 2ⁿ(1+f), with 1+f from √½ to √2.
func (e expander) decompose(x value) (n, f value) {
	const boost = 64
	subnormal := e.Less(x, e.Const(byPrecision(e, 0x1p-126, 0x1p-1022)))
	x = e.Select(subnormal, e.Mul(x, e.Const(1<<boost)), x)
	n, m := e.Op(ir.Exponent, ir.RealType, x), e.Op(ir.Mantissa, ir.RealType, x)
	n = e.Select(subnormal, e.Sub(n, e.Const(boost)), n)
	high := e.Less(e.Const(math.Sqrt2), m)
	return e.Select(high, e.Add(n, e.Const(1)), n), e.Sub(e.Select(high, e.Mul(m, e.Const(0.5)), m), e.Const(1))
}

// atanhTail returns (2 atanh(s) - 2s)/s, for |s| up to 0.172.
func (e expander) atanhTail(s value, terms int) value {
	square := e.Mul(s, s)
	return e.Mul(square, e.Polynomial(square, series(terms, func(k int) float64 { return 2 / float64(2*k+3) })))
}

// log returns scale times the natural logarithm.
func (e expander) log(x value, scale float64) value {
	n, f := e.decompose(x)
	// log(1+f) = 2 atanh(s) with s = f/(2+f), and 2s = f - sf.
	s := e.Div(f, e.Add(f, e.Const(2)))
	fraction := e.fma(s, e.Sub(e.atanhTail(s, byPrecision(e, 4, 10)), f), f)
	result := e.fma(n, e.Const(math.Ln2*scale), e.Mul(fraction, e.Const(scale)))
	if scale == math.Log2E { // so that a power of two is exact
		result = e.fma(fraction, e.Const(scale), n)
	}
	zero, inf := e.Const(0), e.Const(math.Inf(1))
	result = e.Select(e.Less(x, inf), result, x)
	result = e.Select(e.Less(x, zero), e.Const(math.NaN()), result)
	return e.Select(e.Equal(x, zero), e.Neg(inf), result)
}

// longLog returns the logarithm of a positive finite x as a sum of two reals, since
// pow multiplies its error by the exponent.
func (e expander) longLog(x value) (head, tail value) {
	n, f := e.decompose(x)
	two := e.Const(2)
	inverse := e.Div(e.Const(1), e.Add(f, two))
	s := e.Mul(f, inverse)
	lost := e.Mul(e.fma(e.Neg(s), f, e.fma(s, e.Neg(two), f)), inverse) // f/(2+f) - s
	ln2 := e.split(math.Ln2, ln2Tail, 2)
	whole := e.fma(n, ln2[0], e.Const(0))
	small := e.fma(n, ln2[1], e.fma(n, ln2[0], e.Neg(whole)))
	small = e.Add(small, e.fma(s, e.atanhTail(s, byPrecision(e, 5, 11)), e.Add(lost, lost)))
	head, tail = e.sumExactly(whole, e.Add(s, s))
	return e.sumExactly(head, e.Add(tail, small))
}

// sumExactly returns x + y and its rounding error, if |x| ≥ |y| or x is zero.
func (e expander) sumExactly(x, y value) (sum, lost value) {
	sum = e.Add(x, y)
	return sum, e.Sub(y, e.Sub(sum, x))
}

func (e expander) pow(x, y value) value {
	zero, one, inf, size := e.Const(0), e.Const(1), e.Const(math.Inf(1)), e.Abs(x)
	e.BailUnless(e.And(e.Less(size, inf), e.Less(e.Abs(y), inf)), "pow has an operand that is not finite")
	head, tail := e.longLog(size)
	product := e.fma(y, head, zero)
	result := e.exp(product, e.fma(y, tail, e.fma(y, head, e.Neg(product))))
	atZero := e.Select(e.Less(y, zero), inf, e.Select(e.Equal(y, zero), one, zero))
	result = e.Select(e.Equal(size, zero), atZero, result)
	whole := e.Equal(e.floor(y), y)
	result = e.Select(e.And(whole, e.isOdd(y)), e.copySign(result, x), result)
	return e.Select(e.And(e.Less(x, zero), e.Not(whole)), e.Const(math.NaN()), result)
}
