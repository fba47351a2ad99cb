package realmath

import "math"

// hasLog reports whether x is positive and finite.
func hasLog(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// specialLog returns the logarithm of any other x, to any base.
func specialLog(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	}
	return x
}

// decompose writes a positive finite x as 2ⁿ(1+f), with 1+f from √½ to √2.
func decompose(x float64) (n, f float64) {
	const rootHalf = 0x3fe6a09e667f3bcd // the bits of √½
	if x < 0x1p-1022 {
		x, n = x*0x1p64, -64
	}
	bits := math.Float64bits(x)
	twos := int64(bits-rootHalf) >> 52
	return n + float64(twos), math.Float64frombits(bits-uint64(twos)<<52) - 1
}

// atanhTail returns (2 atanh(s) - 2s)/s, for |s| up to 0.172. With s = f/(2+f), log(1+f) is 2 atanh(s).
func atanhTail(s float64) float64 {
	z := s * s
	fourth := (z * z) * (z * z)
	series := line(fourth, cubic(z, 2.0/11, 2.0/13, 2.0/15, 2.0/17), cubic(z, 2.0/19, 2.0/21, 2.0/23, 2.0/25))
	return float64(z * line(fourth, cubic(z, 2.0/3, 2.0/5, 2.0/7, 2.0/9), series))
}

// shortfall returns f - log(1+f). It uses 2s = f - sf.
func shortfall(f float64) float64 {
	s := f / (2 + f)
	return float64(s * (f - atanhTail(s)))
}

// Log returns the natural logarithm.
func Log(x float64) float64 {
	if !hasLog(x) {
		return specialLog(x)
	}
	n, f := decompose(x)
	head, lost := sumExactly(float64(n*ln2Head), f)
	return head + (line(n, lost, ln2Tail) - shortfall(f))
}

// Log2 returns the logarithm to base 2, which for a power of two is exact.
func Log2(x float64) float64 {
	if !hasLog(x) {
		return specialLog(x)
	}
	n, f := decompose(x)
	return line(f-shortfall(f), n, math.Log2E)
}

// Log10 returns the logarithm to base 10, which for a power of ten is exact.
func Log10(x float64) float64 {
	const factorHead = 0x1.bcb7b1p-2 // of log₁₀ e
	if !hasLog(x) {
		return specialLog(x)
	}
	n, f := decompose(x)
	sum, lost := sumExactly(float64(n*ln2Head), f)
	head := leading(sum)
	tail := line(n, sum-head+lost, ln2Tail) - shortfall(f)
	return float64(head*factorHead) + line(tail, float64(head*(math.Log10E-factorHead)), math.Log10E)
}

// longLog returns the logarithm of a positive finite x as a sum of two reals, since Pow
// multiplies its error by the exponent.
func longLog(x float64) (head, tail float64) {
	n, f := decompose(x)
	inverse := 1 / (2 + f)
	s, fHead := leading(f*inverse), leading(f)
	lost := float64((f - (s + s) - float64(s*fHead) - float64(s*(f-fHead))) * inverse) // f/(2+f) - s
	head, tail = sumExactly(float64(n*ln2Head), s+s)
	small := line(s+lost, lost+lost, atanhTail(s+lost))
	return sumExactly(head, line(n, tail, ln2Tail)+small)
}

// Pow returns x to the power y, with the special cases of C.
func Pow(x, y float64) float64 {
	size, sign := math.Abs(x), 1.0
	switch {
	case y == 0 || x == 1:
		return 1
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case !math.Signbit(x):
	case y != math.Floor(y) && hasLog(size):
		return math.NaN()
	case math.Abs(y) < 1<<53 && y == math.Floor(y) && int64(y)%2 != 0:
		sign = -1
	}
	switch {
	case size == 1:
		return sign
	case !hasLog(size) || math.Abs(y) > 0x1p64:
		if (size < 1) == (y < 0) {
			return math.Inf(int(sign))
		}
		return math.Copysign(0, sign)
	case y == 0.5: // these three are common, and one operation rounds them correctly
		return math.Sqrt(x)
	case y == 2:
		return float64(x * x)
	case y == -1:
		return 1 / x
	}
	logHead, logTail := longLog(size)
	head, tail := longProduct(y, logHead)
	return float64(sign * exp(head, line(y, tail, logTail), 0))
}
