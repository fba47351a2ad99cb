// Package bounds is interval arithmetic. If the operands lie within their intervals, then what
// a program computes from them lies within the result, in either precision, and with or without
// fused multiply-adds.
package bounds

import "math"

// An Interval bounds a real, or a bool as 0 and 1. If it may be NaN or infinite, its
// bounds are NaN.
type Interval struct{ Lo, Hi float64 }

// Anything returns the interval of a value about which nothing is known.
func Anything() Interval { return Interval{math.NaN(), math.NaN()} }

const (
	roundoff = 0x1p-20
	tiny     = 1e-36 // a float32 may underflow below it
	huge     = 1e37
)

// rounded returns bounds that allow for rounding, which never changes a sign.
func rounded(lo, hi float64) Interval {
	if !(lo > -huge && hi < huge) {
		return Anything()
	}
	return Interval{down(lo), -down(-hi)}
}

func down(x float64) float64 {
	switch {
	case x >= tiny:
		return float64(x * (1 - roundoff))
	case x >= 0:
		return 0
	}
	return float64(x*(1+roundoff)) - tiny
}

// Real returns the bounds of x.
func Real(x float64) Interval {
	if math.Abs(x) < huge {
		return Interval{x, x}
	}
	return Anything()
}

// Bool returns the bounds of x.
func Bool(x bool) Interval { return truth(x, !x) }

func truth(always, never bool) Interval {
	switch {
	case always:
		return Interval{1, 1}
	case never:
		return Interval{0, 0}
	}
	return Interval{0, 1}
}

// Is reports whether a bool is known to have this value.
func (x Interval) Is(value bool) bool { return x == Bool(value) }

// Weighted bounds a weighted sum of samples that lie within x. The weights add up to total, and
// their absolute values to at most gain. The sum's rounding error is at most slack times the
// largest absolute sample.
func (x Interval) Weighted(total, gain, slack float64) Interval {
	middle := float64(total * (x.Lo + x.Hi) / 2)
	radius := float64(gain*(x.Hi-x.Lo)/2) + float64(slack*(max(-x.Lo, x.Hi)+tiny))
	if max(-x.Lo, x.Hi)*slack/roundoff > huge { // a partial sum may overflow
		return Anything()
	}
	return rounded(middle-radius, middle+radius)
}

// Derivative bounds a weighted sum of samples that lie within x, whose weights add up to 0. Gain and
// slack are as for Weighted. The sum can also be written as one of the differences of neighbouring
// samples, with weights that have another total and gain. Where the samples are smooth, that bounds it better.
func (x Interval) Derivative(gain, slack float64, differences Interval, total, differenceGain float64) Interval {
	bySamples := x.Weighted(0, gain, slack)
	rounding := float64(2 * slack * (max(-x.Lo, x.Hi) + tiny)) // of the sum, and of the differences
	byDifferences := differences.Weighted(total, differenceGain, 0).Add(Interval{-rounding, rounding})
	if byDifferences.Lo > bySamples.Lo { // neither test holds for a NaN
		bySamples.Lo = byDifferences.Lo
	}
	if byDifferences.Hi < bySamples.Hi {
		bySamples.Hi = byDifferences.Hi
	}
	return bySamples
}

// Neg bounds -x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Abs bounds |x|.
func (x Interval) Abs() Interval { return Interval{max(0, x.Lo, -x.Hi), max(-x.Lo, x.Hi)} }

// Add bounds x + y.
func (x Interval) Add(y Interval) Interval { return rounded(x.Lo+y.Lo, x.Hi+y.Hi) }

// Sub bounds x - y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Mul bounds x * y.
func (x Interval) Mul(y Interval) Interval {
	if x.Lo == x.Hi {
		x, y = y, x
	}
	switch { // most products are with a known number
	case y.Lo == y.Hi && y.Lo >= 0:
		return rounded(x.Lo*y.Lo, x.Hi*y.Lo)
	case y.Lo == y.Hi:
		return rounded(x.Hi*y.Lo, x.Lo*y.Lo)
	}
	return hull(x.Lo*y.Lo, x.Lo*y.Hi, x.Hi*y.Lo, x.Hi*y.Hi)
}

// MulAdd bounds x*y + z.
func (x Interval) MulAdd(y, z Interval) Interval { return x.Mul(y).Add(z) }

// Square bounds x * x.
func (x Interval) Square() Interval {
	size := x.Abs()
	return rounded(size.Lo*size.Lo, size.Hi*size.Hi)
}

// Div bounds x / y.
func (x Interval) Div(y Interval) Interval {
	if y.Lo > 0 || y.Hi < 0 {
		return hull(x.Lo/y.Lo, x.Lo/y.Hi, x.Hi/y.Lo, x.Hi/y.Hi)
	}
	return Anything()
}

func hull(a, b, c, d float64) Interval { return rounded(min(a, b, c, d), max(a, b, c, d)) }

// Sqrt bounds √x.
func (x Interval) Sqrt() Interval { return rounded(math.Sqrt(x.Lo), math.Sqrt(x.Hi)) }

// Min bounds the lesser of x and y.
func (x Interval) Min(y Interval) Interval { return Interval{min(x.Lo, y.Lo), min(x.Hi, y.Hi)} }

// Max bounds the greater of x and y.
func (x Interval) Max(y Interval) Interval { return Interval{max(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// Less bounds x < y.
func (x Interval) Less(y Interval) Interval { return truth(x.Hi < y.Lo, x.Lo >= y.Hi) }

// LessEq bounds x <= y.
func (x Interval) LessEq(y Interval) Interval { return truth(x.Hi <= y.Lo, x.Lo > y.Hi) }

// Equal bounds x == y, for reals or for bools.
func (x Interval) Equal(y Interval) Interval {
	return truth(x.Lo == x.Hi && x == y, x.Hi < y.Lo || y.Hi < x.Lo)
}

// Not bounds !x.
func (x Interval) Not() Interval { return truth(x.Is(false), x.Is(true)) }

// And bounds x && y.
func (x Interval) And(y Interval) Interval {
	return truth(x.Is(true) && y.Is(true), x.Is(false) || y.Is(false))
}

// Or bounds x || y.
func (x Interval) Or(y Interval) Interval { return x.Not().And(y.Not()).Not() }

// Select bounds the value that is then if x is true, and otherwise if it is false.
func (x Interval) Select(then, otherwise Interval) Interval {
	switch {
	case x.Is(true):
		return then
	case x.Is(false):
		return otherwise
	}
	return Hull(then, otherwise)
}

// Hull bounds a value that may lie in either x or y.
func Hull(x, y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }
