package realmath

import "math"

// The head of ln 2 has so few bits that its product with any exponent is exact.
const (
	ln2Head = 0x1.62e42feep-1
	ln2Tail = math.Ln2 - ln2Head
)

// expLimit is a size of x beyond which eˣ is 0 or ∞.
const expLimit = 760

// Exp returns eˣ.
func Exp(x float64) float64 { return exp(x, 0, 0) }

// exp returns 2ⁿ times e to the power x + tail, where n and tail are small.
func exp(x, tail float64, n int) float64 {
	switch {
	case math.Abs(x) <= expLimit:
	case x < 0:
		return 0
	default:
		return x + math.Inf(1)
	}
	twos := nearest(x * math.Log2E)
	r, lost := sumExactly(x-float64(twos*ln2Head), tail-float64(twos*ln2Tail))
	square := r * r
	fourth := square * square
	series := line(fourth, cubic(r, 1/f6, 1/f7, 1/f8, 1/f9), cubic(r, 1/f10, 1/f11, 1/f12, 1/f13))
	series = line(fourth, cubic(r, 1/f2, 1/f3, 1/f4, 1/f5), series)
	head, rest := sumExactly(1, r)
	power := head + line(square, line(lost, rest, head), series)
	if n += int(twos); n < -1000 || n > 1000 { // 2ⁿ may not be normal, so it comes in two factors
		power, n = power*exp2(n/2), n-n/2
	}
	return float64(power * exp2(n))
}

// exp2 returns 2ⁿ, which must be normal.
func exp2(n int) float64 { return math.Float64frombits(uint64(n+1023) << 52) }

// halfExps returns exp(|x|)/2 and exp(-|x|)/2. It halves in the exponent, since exp(|x|)
// overflows where Sinh and Cosh do not yet.
func halfExps(x float64) (rising, falling float64) {
	rising = exp(math.Abs(x), 0, -1)
	return rising, 0.25 / rising
}

// Sinh returns the hyperbolic sine.
func Sinh(x float64) float64 {
	if math.Abs(x) < 1 { // where the two exponentials would cancel
		square := x * x
		return line(x, x, square*oddSeries(square))
	}
	rising, falling := halfExps(x)
	return math.Copysign(rising-falling, x)
}

// oddSeries returns 1/3! + z/5! + z²/7! + ….
func oddSeries(z float64) float64 {
	return line((z*z)*(z*z), cubic(z, 1/f3, 1/f5, 1/f7, 1/f9), cubic(z, 1/f11, 1/f13, 1/f15, 1/f17))
}

// Cosh returns the hyperbolic cosine.
func Cosh(x float64) float64 {
	rising, falling := halfExps(x)
	return rising + falling
}

// Tanh returns the hyperbolic tangent.
func Tanh(x float64) float64 {
	if size := math.Abs(x); size >= 0.6 {
		return math.Copysign(1-2/(Exp(size+size)+1), x)
	}
	square := x * x
	return line(x, x, square*oddSeries(square)) / line(square, 1, evenSeries(square))
}

// evenSeries returns 1/2! + z/4! + z²/6! + ….
func evenSeries(z float64) float64 {
	return line((z*z)*(z*z), cubic(z, 1/f2, 1/f4, 1/f6, 1/f8), cubic(z, 1/f10, 1/f12, 1/f14, 1/f16))
}
