package realmath_test

import (
	"math"
	"math/big"
	"sync"
)

// The references here compute with so many bits that their own errors do not matter.
const precision = 160

func exact(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func add(x, y *big.Float) *big.Float { return new(big.Float).Add(x, y) }
func sub(x, y *big.Float) *big.Float { return new(big.Float).Sub(x, y) }
func mul(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }
func quo(x, y *big.Float) *big.Float { return new(big.Float).Quo(x, y) }

// series adds up terms until they no longer count. Term k is the one before it times x/divisor(k).
func series(first, x *big.Float, divisor func(k float64) float64) *big.Float {
	sum, term := first, first
	for k := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-int(sum.Prec()); k++ {
		term = quo(mul(term, x), exact(divisor(k)))
		sum = add(sum, term)
	}
	return sum
}

func exactExp(x *big.Float) *big.Float {
	const halvings = 12
	y := series(exact(1), quo(x, exact(1<<halvings)), func(k float64) float64 { return k })
	for range halvings {
		y = mul(y, y)
	}
	return y
}

// exactLog improves a guess by Halley's method, which triples its digits.
func exactLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	guess := exact(math.Log(fraction) + float64(exponent)*math.Ln2)
	y := exactExp(guess)
	return add(guess, quo(mul(exact(2), sub(exact(x), y)), add(exact(x), y)))
}

// odd returns sinh(x) for the sign 1, and sin(x) for -1. Even returns cosh(x) and cos(x).
func odd(x *big.Float, sign float64) *big.Float {
	return series(x, mul(x, x), func(k float64) float64 { return sign * 2 * k * (2*k + 1) })
}

func even(x *big.Float, sign float64) *big.Float {
	return series(exact(1), mul(x, x), func(k float64) float64 { return sign * 2 * k * (2*k - 1) })
}

// longPi has enough bits for the largest angle. Each step of x + sin(x) triples them.
var longPi = sync.OnceValue(func() *big.Float {
	pi := exact(math.Pi).SetPrec(1400)
	for range 4 {
		pi = add(pi, odd(pi, -1))
	}
	return pi
})

func withinTurn(x float64) *big.Float {
	turn := mul(exact(2), longPi())
	turns, _ := quo(exact(x), turn).Int(nil)
	return sub(exact(x), mul(turn, new(big.Float).SetInt(turns))).SetPrec(precision)
}

// exactAngle corrects a guess by the angle that is left once the point is turned back by it.
func exactAngle(y, x *big.Float) *big.Float {
	rise, _ := y.Float64()
	run, _ := x.Float64()
	guess := exact(math.Atan2(rise, run))
	sin, cos := odd(guess, -1), even(guess, -1)
	return add(guess, quo(sub(mul(y, cos), mul(x, sin)), add(mul(x, cos), mul(y, sin))))
}

func otherLeg(x float64) *big.Float {
	return new(big.Float).Sqrt(sub(exact(1), mul(exact(x), exact(x))))
}

func bell(x *big.Float) *big.Float {
	return quo(exactExp(sub(exact(0), mul(x, x))), exact(0).Sqrt(longPi()))
}

func exactErf(x *big.Float) *big.Float {
	return mul(bell(x), series(add(x, x), mul(x, x), func(k float64) float64 { return k + 0.5 }))
}

// exactErfc uses a continued fraction where 1 - erf(x) would cancel.
func exactErfc(x float64) *big.Float {
	if x < 5 {
		return sub(exact(1), exactErf(exact(x)))
	}
	fraction := exact(x)
	for k := 60.0; k > 0; k-- {
		fraction = add(exact(x), quo(exact(k/2), fraction))
	}
	return quo(bell(exact(x)), fraction)
}
