package vecmath

import "github.com/godiderot/diderot/ein"

// halfExps returns exp(|x|)/2 and exp(-|x|)/2. It halves in the exponent, since exp(|x|)
// overflows where sinh and cosh do not yet.
func (e expander) halfExps(x value) (rising, falling value) {
	power, n := e.splitExp(e.Abs(x), nil)
	rising = e.timesExp2(power, e.Sub(n, e.Const(1)))
	return rising, e.Div(e.Const(0.25), rising)
}

// sinh uses its Taylor series for |x| below 1, where the two exponentials would cancel.
func (e expander) sinh(x value) value {
	square := e.Mul(x, x)
	tail := e.Mul(square, e.Polynomial(square, series(byPrecision(e, 5, 8), func(k int) float64 { return 1 / ein.Factorial(2*k+3) })))
	rising, falling := e.halfExps(x)
	return e.Select(e.Less(e.Abs(x), e.Const(1)), e.fma(x, tail, x), e.copySign(e.Sub(rising, falling), x))
}

func (e expander) cosh(x value) value { return e.Add(e.halfExps(x)) }

// tanh has no overflow to fear, since it is ±1 to the last digit long before that.
func (e expander) tanh(x value) value {
	const level = 20
	return e.Select(e.Less(e.Const(level), e.Abs(x)), e.copySign(e.Const(1), x), e.Div(e.sinh(x), e.cosh(x)))
}
