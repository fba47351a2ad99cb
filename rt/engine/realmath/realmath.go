// Package realmath has the builtin functions of reals, with the same bits on every machine.
// Those of Go's package math differ in their last bits from one CPU to another, but for the
// exact ones such as Sqrt and Floor. Portable code calls these, the compiler folds constants with
// them, and the runtime uses them wherever a result depends on one. Users have no need of it.
//
// The methods are those of the lanes, in lower/lanes/vecmath, but with branches, for all
// arguments, and with no fused operation, which is slow on a CPU that lacks it. A product that is
// added to or returned has a conversion around it, since Go may otherwise fuse it with a sum.
package realmath

import "math"

// Sign returns -1, 0 or 1, or NaN for a NaN.
func Sign(x float64) float64 {
	switch {
	case x < 0:
		return -1
	case x > 0:
		return 1
	}
	return math.Abs(x)
}

// line returns a + bx.
func line(x, a, b float64) float64 { return a + float64(b*x) }

// cubic returns a + bx + cx² + dx³, in two halves that need not wait for each other.
func cubic(x, a, b, c, d float64) float64 {
	return a + float64(b*x) + float64(x*x*(c+float64(d*x)))
}

// polynomial returns the sum of each coefficient times its power of x, from x⁰ on.
func polynomial(x float64, coefficients []float64) (sum float64) {
	n := len(coefficients)
	for ; n%4 != 0; n-- {
		sum = line(x, coefficients[n-1], sum)
	}
	for fourth := (x * x) * (x * x); n >= 4; n -= 4 {
		c := coefficients[n-4 : n]
		sum = line(fourth, cubic(x, c[0], c[1], c[2], c[3]), sum)
	}
	return sum
}

// nearest rounds x to a whole number, if it is below 2⁵¹ in size.
func nearest(x float64) float64 {
	const noFraction = 0x1.8p52
	return float64(x) + noFraction - noFraction
}

// sumExactly returns x + y and its rounding error, if |x| ≥ |y| or x is zero.
func sumExactly(x, y float64) (sum, lost float64) {
	sum = x + y
	return sum, y - (sum - x)
}

// leading returns the first 26 bits of x. The product of two such numbers is exact.
func leading(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1)) }

// longProduct returns xy as a sum of an exact product and a far smaller rest.
func longProduct(x, y float64) (head, tail float64) {
	a, b := leading(x), leading(y)
	return float64(a * b), float64(a*(y-b)) + float64((x-a)*y)
}

// Factorials, for the series.
const (
	f2  = 2.0
	f3  = 3 * f2
	f4  = 4 * f3
	f5  = 5 * f4
	f6  = 6 * f5
	f7  = 7 * f6
	f8  = 8 * f7
	f9  = 9 * f8
	f10 = 10 * f9
	f11 = 11 * f10
	f12 = 12 * f11
	f13 = 13 * f12
	f14 = 14 * f13
	f15 = 15 * f14
	f16 = 16 * f15
	f17 = 17 * f16
)
