package realmath

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
)

// erfSeries has the coefficients of erf(x)/x - 1 in x².
var erfSeries = func() (c [20]float64) {
	c[0] = 2/math.SqrtPi - 1
	for k, factorial := 1, -1.0; k < len(c); k, factorial = k+1, -factorial*float64(k+1) {
		c[k] = 2 / math.SqrtPi / (factorial * float64(2*k+1))
	}
	return c
}()

// nearZero returns erf(x) for |x| up to 1.
func nearZero(x float64) float64 { return line(x, x, polynomial(x*x, erfSeries[:])) }

// upperTail returns erfc(x) for x from ½ on.
func upperTail(x float64) float64 {
	if x > 30 {
		return 0
	}
	head := leading(x) // whose square is exact
	return polynomial((3-x)/(2+x), abi.ErfcTail[:]) * exp(-float64(head*head), float64((head-x)*(head+x)), 0) / (2 + x)
}

// Erf returns the error function.
func Erf(x float64) float64 {
	switch size := math.Abs(x); {
	case size < 1:
		return nearZero(x)
	case size > 6:
		return math.Copysign(1, x)
	default:
		return math.Copysign(1-upperTail(size), x)
	}
}

// Erfc returns 1 - Erf(x).
func Erfc(x float64) float64 {
	switch {
	case math.Abs(x) < 0.5:
		return 1 - nearZero(x)
	case x < 0:
		return 2 - upperTail(-x)
	}
	return upperTail(x)
}
