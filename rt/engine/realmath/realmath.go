// Package realmath has the builtin functions of reals that Go's package math lacks, or gets
// wrong for some arguments. Portable code calls them, and the compiler folds constants with
// them. It is not for code that is written by hand.
package realmath

import "math"

// On amd64, math.Exp overflows from 709.44 on, though the result is finite up to 709.78.
const nearOverflow = 709

// Exp returns eˣ.
func Exp(x float64) float64 {
	factor := 1.0
	if x > nearOverflow {
		x, factor = x-1, math.E
	}
	return math.Exp(x) * factor
}

// Sinh returns the hyperbolic sine. That of package math overflows as soon as eˣ does.
func Sinh(x float64) float64 {
	if math.Abs(x) > nearOverflow {
		return math.Copysign(Cosh(x), x)
	}
	return math.Sinh(x)
}

// Cosh returns the hyperbolic cosine, likewise.
func Cosh(x float64) float64 {
	if math.Abs(x) > nearOverflow {
		return math.Exp(math.Abs(x)-2) * (math.E * math.E / 2)
	}
	return math.Cosh(x)
}

// On amd64, math.Log takes a subnormal number for a normal one. So those are scaled up first.
const (
	leastNormal = 0x1p-1022
	boostBits   = 64
)

// Log returns the natural logarithm.
func Log(x float64) float64 {
	excess := 0.0
	if x < leastNormal {
		x, excess = x*(1<<boostBits), boostBits*math.Ln2
	}
	return math.Log(x) - excess
}

// Log10 returns the logarithm to base 10.
func Log10(x float64) float64 { return Log(x) * (1 / math.Ln10) }

// Pow returns x to the power y. That of package math uses math.Log.
func Pow(x, y float64) float64 {
	if 0 < x && x < leastNormal {
		return math.Pow(x*(1<<boostBits), y) * math.Pow(1.0/(1<<boostBits), y)
	}
	return math.Pow(x, y)
}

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
