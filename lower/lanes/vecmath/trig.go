package vecmath

import (
	"math"

	"github.com/godiderot/diderot/ein"
)

// π/2 - float64(π/2), and what a float64 of that leaves out.
const halfPiTail, halfPiRest = 6.123233995736766e-17, -1.4973849048591698e-33

// quadrant writes x as nπ/2 + r, and returns n and the sine and cosine of r.
func (e expander) quadrant(x value) (n, sin, cos value) {
	e.BailUnless(e.Not(e.Less(e.Const(byPrecision(e, 1e5, 1e12)), e.Abs(x))), "an angle is huge")
	n, r := e.nearest(x, 2/math.Pi), x
	for _, term := range byPrecision(e, e.split(math.Pi/2, halfPiTail, 3), []value{e.Const(math.Pi / 2), e.Const(halfPiTail), e.Const(halfPiRest)}) {
		r = e.fma(n, e.Neg(term), r)
	}
	r = e.Select(e.Equal(n, e.Const(0)), x, r) // keeps the sign of a zero
	square := e.Mul(r, r)
	odd := e.Polynomial(square, series(byPrecision(e, 5, 9), func(k int) float64 { return alternating(k) / ein.Factorial(2*k+1) }))
	return n, e.Mul(r, odd), e.Polynomial(square, series(byPrecision(e, 6, 9), func(k int) float64 { return alternating(k) / ein.Factorial(2*k) }))
}

// sine returns sin(x + quarters*π/2).
func (e expander) sine(x value, quarters float64) value {
	n, sin, cos := e.quadrant(x)
	n = e.Sub(n, e.Const(0-quarters))
	size := e.Select(e.isOdd(n), cos, sin)
	return e.Select(e.isOdd(e.floor(e.Mul(n, e.Const(0.5)))), e.Neg(size), size)
}

func (e expander) tan(x value) value {
	n, sin, cos := e.quadrant(x)
	odd := e.isOdd(n)
	return e.Div(e.Select(odd, e.Neg(cos), sin), e.Select(odd, sin, cos))
}

// otherLeg returns √(1 - x²).
func (e expander) otherLeg(x value) value {
	return e.Apply(ein.Sqrt, e.Mul(e.Sub(e.Const(1), x), e.Add(x, e.Const(1))))
}

func (e expander) atan2(y, x value) value {
	rise, run, zero := e.Abs(y), e.Abs(x), e.Const(0)
	steep := e.Less(run, rise)
	lesser, greater := e.Select(steep, run, rise), e.Select(steep, rise, run)
	e.BailUnless(e.Not(e.Less(e.Const(byPrecision(e, 1e38, 1e307)), greater)), "an inverse tangent has a huge operand")
	// atan(t) = π/4 + atan((t-1)/(t+1)) brings the argument within tan(π/8).
	turned := e.Less(e.Mul(greater, e.Const(math.Sqrt2-1)), lesser)
	t := e.Div(e.Select(turned, e.Sub(lesser, greater), lesser), e.Select(turned, e.Add(lesser, greater), greater))
	t = e.Select(e.Equal(e.Add(lesser, greater), zero), zero, t)
	square := e.Mul(t, t)
	tail := e.Mul(square, e.Polynomial(square, series(byPrecision(e, 8, 20), func(k int) float64 { return -alternating(k) / float64(2*k+3) })))
	angle := e.Add(e.fma(t, tail, t), e.Select(turned, e.Const(math.Pi/4), zero))
	angle = e.Select(steep, e.Sub(e.Const(math.Pi/2), angle), angle)
	angle = e.Select(e.Less(e.copySign(e.Const(1), x), zero), e.Sub(e.Const(math.Pi), angle), angle)
	return e.copySign(angle, y)
}
