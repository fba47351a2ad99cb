// Package vecmath writes the math functions as LowIR without branches, for vector
// lanes. Arguments that would need a slow method make the lane bail.
//
// It is not a stable API.
package vecmath

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

type value = *ir.Value

// An expander emits functions at the program's precision.
type expander struct{ *ir.Builder }

var unary = map[string]func(expander, value) value{
	"round": expander.round,
	"exp":   func(e expander, x value) value { return e.exp(x, nil) },
	"log":   func(e expander, x value) value { return e.log(x, 1) },
	"log2":  func(e expander, x value) value { return e.log(x, math.Log2E) },
	"log10": func(e expander, x value) value { return e.log(x, math.Log10E) },
	"sin":   func(e expander, x value) value { return e.sine(x, 0) },
	"cos":   func(e expander, x value) value { return e.sine(x, 1) },
	"tan":   expander.tan,
	"atan":  func(e expander, x value) value { return e.atan2(x, e.Const(1)) },
	"asin":  func(e expander, x value) value { return e.atan2(x, e.otherLeg(x)) },
	"acos":  func(e expander, x value) value { return e.atan2(e.otherLeg(x), x) },
	"sinh":  expander.sinh,
	"cosh":  expander.cosh,
	"tanh":  expander.tanh,
	"sign":  expander.sign,
	"erf":   expander.erf,
	"erfc":  expander.erfc,
}

var binary = map[string]func(e expander, x, y value) value{
	"atan2": expander.atan2,
	"pow":   expander.pow,
	"fmod":  expander.fmod,
}

// instructions lists the functions that the CPU has.
var instructions = map[string]bool{"sqrt": true, "floor": true, "ceil": true, "trunc": true}

// Has reports whether lanes can compute f.
func Has(f *ein.Func) bool {
	return instructions[f.Name] || unary[f.Name] != nil || binary[f.Name] != nil
}

// Expand emits f(args).
func Expand(b *ir.Builder, f *ein.Func, args []*ir.Value) *ir.Value {
	switch {
	case unary[f.Name] != nil:
		return unary[f.Name](expander{b}, args[0])
	case binary[f.Name] != nil:
		return binary[f.Name](expander{b}, args[0], args[1])
	}
	return b.Apply(f, args...)
}

// byPrecision returns the first of two choices for float32, and the second for float64.
func byPrecision[T any](e expander, single, double T) T {
	if e.Program.Double {
		return double
	}
	return single
}

func (e expander) fma(x, y, z value) value { return e.Op(ir.MulAdd, ir.RealType, x, y, z) }

func (e expander) copySign(size, sign value) value { return e.Op(ir.CopySign, ir.RealType, size, sign) }

func (e expander) floor(x value) value { return e.Apply(ein.Floor, x) }

// nearest returns a whole number next to x*scale.
func (e expander) nearest(x value, scale float64) value {
	return e.floor(e.fma(x, e.Const(scale), e.Const(0.5)))
}

// isOdd tests a whole number.
func (e expander) isOdd(n value) value {
	half := e.Mul(n, e.Const(0.5))
	return e.Less(e.floor(half), half)
}

// split returns a constant, given as a float64 and what that leaves out, as a sum
// of n reals.
func (e expander) split(head, tail float64, n int) (terms []value) {
	for range n {
		term := e.Const(head + tail)
		terms = append(terms, term)
		if head -= term.Real(); head == 0 {
			head, tail = tail, 0
		}
	}
	return terms
}

// series returns the first n coefficients of a power series.
func series(n int, coefficient func(k int) float64) []float64 {
	coefficients := make([]float64, n)
	for k := range coefficients {
		coefficients[k] = coefficient(k)
	}
	return coefficients
}

func alternating(k int) float64 { return float64(1 - 2*(k%2)) }

func (e expander) round(x value) value {
	belowHalf := byPrecision(e, float64(math.Nextafter32(0.5, 0)), math.Nextafter(0.5, 0))
	return e.Apply(ein.Trunc, e.Add(x, e.copySign(e.Const(belowHalf), x)))
}

func (e expander) sign(x value) value {
	size := e.Abs(x)
	return e.Select(e.Less(e.Const(0), size), e.copySign(e.Const(1), x), size)
}

// fmod is exact: the quotient is right or one too large, and the remainder of
// either is a real.
func (e expander) fmod(x, y value) value {
	dividend, divisor := e.Abs(x), e.Abs(y)
	quotient := e.floor(e.Div(dividend, divisor))
	e.BailUnless(e.And(e.Less(quotient, e.Const(byPrecision(e, 0x1p24, 0x1p53))), e.Less(divisor, e.Const(math.Inf(1)))),
		"fmod has a huge quotient, or an operand that is not finite")
	rest := e.fma(e.Neg(quotient), divisor, dividend)
	return e.copySign(e.Select(e.Less(rest, e.Const(0)), e.Add(rest, divisor), rest), x)
}
