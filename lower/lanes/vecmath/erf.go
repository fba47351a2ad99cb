package vecmath

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/rt/abi"
)

// nearZero returns erf(x) for |x| up to 1, by its Taylor series.
func (e expander) nearZero(x value) value {
	return e.Mul(x, e.Polynomial(e.Mul(x, x), series(byPrecision(e, 11, 19), func(k int) float64 {
		return alternating(k) * 2 / math.SqrtPi / (ein.Factorial(k) * float64(2*k+1))
	})))
}

// upperTail returns erfc(x) for x from ½ on. Without its factor exp(-x²)/(2+x), it
// is a smooth function of t = 1/(2+x).
func (e expander) upperTail(x value) value {
	x = e.Min(e.Const(30), x)
	t := e.Div(e.Const(1), e.Add(x, e.Const(2)))
	smooth := e.Polynomial(e.fma(t, e.Const(5), e.Const(-1)), byPrecision(e, tailSingle, abi.ErfcTail[:]))
	square := e.fma(x, x, e.Const(0))
	return e.Mul(e.Mul(smooth, t), e.exp(e.Neg(square), e.fma(e.Neg(x), x, square)))
}

func (e expander) erf(x value) value {
	size := e.Abs(x)
	return e.Select(e.Less(size, e.Const(1)), e.nearZero(x), e.copySign(e.Sub(e.Const(1), e.upperTail(size)), x))
}

func (e expander) erfc(x value) value {
	tail := e.upperTail(e.Abs(x))
	far := e.Select(e.Less(x, e.Const(0)), e.Sub(e.Const(2), tail), tail)
	return e.Select(e.Less(e.Abs(x), e.Const(0.5)), e.Sub(e.Const(1), e.nearZero(x)), far)
}

// tailSingle is abi.ErfcTail with as few terms as a float32 needs.
var tailSingle = []float64{
	0.8950057706885537, 0.4643007529321038, 0.16193840747981686, 0.025918512432151142,
	-0.005516269983944291, -0.003013399683684639, 0.0003097013333952876, 0.0003463660490716358,
	-2.9899090261844294e-05, -3.410113374165642e-05,
}
