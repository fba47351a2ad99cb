package ein

import (
	"math"
	"reflect"
	"runtime"
	"strings"

	"github.com/godiderot/diderot/rt/engine/realmath"
)

// A Func is a function of one or two reals.
type Func struct {
	Name string // as in C
	Doc  string

	// One of these computes it. For a builtin it must be a function of our realmath, or an
	// exact one of Go's package math, since the portable code calls it by its name.
	Unary  func(x float64) float64
	Binary func(x, y float64) float64

	// Slopes returns the derivative by each operand, given the operands and the
	// function's value.
	Slopes func(c *Context, x, y, value Expr) (dx, dy Expr)
	// Jumps means that the function is not continuous, so the slopes hold only
	// between its jumps.
	Jumps bool

	// The chain rule can give NaN where a field is smooth. The fields below say where it needs a guard.

	// Steep means that a slope is infinite somewhere that the value is not, as for sqrt and asin.
	Steep bool
	// Levels means that the function levels off toward an infinite operand on at least one side, as exp and atan do.
	Levels bool
	// Overflows means that it grows like an exponential, and so is infinite for operands of everyday sizes, as cosh is.
	Overflows bool
	// EvenTerm is set for an even function such as cos. It gives the coefficient of x²ᵏ in its power series,
	// from which f(|v|) gets its derivatives where v is zero.
	EvenTerm func(k int) float64
}

func (f *Func) String() string { return f.Name }

// GoFunc returns the package and the name of the Go function that computes f.
func (f *Func) GoFunc() (path, name string) {
	code := reflect.ValueOf(f.Unary)
	if f.Binary != nil {
		code = reflect.ValueOf(f.Binary)
	}
	qualified := runtime.FuncForPC(code.Pointer()).Name()
	dot := strings.LastIndex(qualified, ".")
	return qualified[:dot], qualified[dot+1:]
}

// Eval returns f(args).
func (f *Func) Eval(args ...float64) float64 {
	if f.Binary != nil {
		return f.Binary(args[0], args[1])
	}
	return f.Unary(args[0])
}

// Funcs lists the functions.
var Funcs []*Func

// The functions that other code names.
var (
	Abs   *Func
	Sqrt  *Func
	Exp   *Func
	Log   *Func
	Pow   *Func
	Floor *Func
	Trunc *Func
	Sin   *Func
	Cos   *Func
	Sinh  *Func
	Cosh  *Func
	Sign  *Func

	// ToReal is the real for an int. No other function has an int as its operand.
	ToReal = &Func{Name: "real", Unary: func(x float64) float64 { return x }, Slopes: flat, Jumps: true}

	// Vanishing stands for a term at a point where it is known only to go to zero faster
	// than some power of the distance. Its operands are any field, and that power. It is
	// 0 if the power is positive and otherwise NaN, and each derivative lowers the power by one.
	Vanishing = &Func{Name: "vanishing", Binary: func(_, power float64) float64 {
		if power > 0 {
			return 0
		}
		return math.NaN()
	}}
)

// Factorial returns n!, which is exact up to 22!.
func Factorial(n int) float64 {
	product := 1.0
	for k := 2; k <= n; k++ {
		product *= float64(k)
	}
	return product
}

func flat(c *Context, _, _, _ Expr) (dx, dy Expr) { return c.Const(0), Expr{} }

// unary declares a builtin of one real. Slope gives its derivative from its operand and its own
// value there. It is nil for a function that is constant between jumps.
func unary(name, doc string, eval func(float64) float64, slope func(c *Context, x, value Expr) Expr) *Func {
	f := &Func{Name: name, Doc: doc, Unary: eval, Slopes: flat, Jumps: slope == nil}
	if slope != nil {
		f.Slopes = func(c *Context, x, _, value Expr) (dx, dy Expr) { return slope(c, x, value), Expr{} }
	}
	Funcs = append(Funcs, f)
	return f
}

func binaryFunc(name, doc string, eval func(x, y float64) float64, slopes func(c *Context, x, y, value Expr) (dx, dy Expr)) *Func {
	f := &Func{Name: name, Doc: doc, Binary: eval, Slopes: slopes}
	Funcs = append(Funcs, f)
	return f
}

func init() { // not initializers, since the slopes name each other
	over := func(k float64) func(c *Context, x, _ Expr) Expr {
		return func(c *Context, x, _ Expr) Expr { return c.Div(c.Const(k), x) }
	}
	arc := func(sign float64) func(c *Context, x, _ Expr) Expr {
		return func(c *Context, x, _ Expr) Expr {
			return c.Div(c.Const(sign), c.Apply(Sqrt, c.Mul(c.Sub(c.Const(1), x), c.Add(c.Const(1), x))))
		}
	}
	bell := func(sign float64) func(c *Context, x, _ Expr) Expr {
		return func(c *Context, x, _ Expr) Expr {
			return c.Mul(c.Const(sign*2/math.SqrtPi), c.Apply(Exp, c.Neg(c.Power(x, 2))))
		}
	}
	Abs = &Func{Name: "abs", Unary: math.Abs, Slopes: func(c *Context, x, _, _ Expr) (dx, dy Expr) {
		return c.Choose(x, c.Const(0), c.Const(-1), c.Const(1)), Expr{}
	}}
	Sqrt = unary("sqrt", "The square root.", math.Sqrt, func(c *Context, _, root Expr) Expr {
		return c.Mul(c.Const(0.5), c.Div(c.Const(1), root))
	})
	Exp = unary("exp", "The exponential.", realmath.Exp, func(_ *Context, _, value Expr) Expr { return value })
	Exp.Levels, Exp.Overflows = true, true
	Log = unary("log", "The natural logarithm.", realmath.Log, over(1))
	unary("log2", "The logarithm to base 2.", realmath.Log2, over(math.Log2E))
	unary("log10", "The logarithm to base 10.", realmath.Log10, over(math.Log10E))
	Sin = unary("sin", "The sine.", realmath.Sin, func(c *Context, x, _ Expr) Expr { return c.Apply(Cos, x) })
	Cos = unary("cos", "The cosine.", realmath.Cos, func(c *Context, x, _ Expr) Expr { return c.Neg(c.Apply(Sin, x)) })
	Cos.EvenTerm = func(k int) float64 { return float64(1-2*(k%2)) / Factorial(2*k) }
	unary("tan", "The tangent.", realmath.Tan, func(c *Context, _, tan Expr) Expr { return c.Add(c.Const(1), c.Power(tan, 2)) })
	unary("asin", "The inverse sine.", realmath.Asin, arc(1)).Steep = true
	unary("acos", "The inverse cosine.", realmath.Acos, arc(-1)).Steep = true
	unary("atan", "The inverse tangent.", realmath.Atan, func(c *Context, x, _ Expr) Expr {
		return c.Div(c.Const(1), c.Add(c.Const(1), c.Power(x, 2)))
	}).Levels = true
	Sinh = unary("sinh", "The hyperbolic sine.", realmath.Sinh, func(c *Context, x, _ Expr) Expr { return c.Apply(Cosh, x) })
	Cosh = unary("cosh", "The hyperbolic cosine.", realmath.Cosh, func(c *Context, x, _ Expr) Expr { return c.Apply(Sinh, x) })
	Sinh.Overflows, Cosh.Overflows = true, true
	Cosh.EvenTerm = func(k int) float64 { return 1 / Factorial(2*k) }
	unary("tanh", "The hyperbolic tangent.", realmath.Tanh, func(c *Context, _, tanh Expr) Expr { return c.Sub(c.Const(1), c.Power(tanh, 2)) }).Levels = true
	unary("erf", "The error function.", realmath.Erf, bell(1)).Levels = true
	unary("erfc", "1 - erf(x).", realmath.Erfc, bell(-1)).Levels = true
	Sign = unary("sign", "-1, 0 or 1, and NaN for a NaN.", realmath.Sign, nil)
	Floor = unary("floor", "Rounds down.", math.Floor, nil)
	unary("ceil", "Rounds up.", math.Ceil, nil)
	unary("round", "Rounds to the nearest integer, and halves away from zero.", math.Round, nil)
	Trunc = unary("trunc", "Rounds toward zero.", math.Trunc, nil)
	binaryFunc("fmod", "The remainder of x/y, with the sign of x.", math.Mod, func(c *Context, x, y, _ Expr) (dx, dy Expr) {
		return c.Const(1), c.Neg(c.Apply(Trunc, c.Div(x, y)))
	}).Jumps = true
	binaryFunc("atan2", "atan2(y, x) is the angle of the point (x, y).", realmath.Atan2, func(c *Context, y, x, _ Expr) (dy, dx Expr) {
		scale := c.Div(c.Const(1), c.Add(c.Power(x, 2), c.Power(y, 2)))
		return c.Mul(x, scale), c.Neg(c.Mul(y, scale))
	}).Steep = true
	Pow = binaryFunc("pow", "x to the power y.", realmath.Pow, func(c *Context, x, y, value Expr) (dx, dy Expr) {
		zero := c.Const(0) // x⁰ is flat even at x = 0, where x⁻¹ is infinite
		slope := c.Mul(y, c.Apply(Pow, x, c.Sub(y, c.Const(1))))
		// Where the power is 0, so is the limit of its product with the logarithm.
		return c.Choose(zero, c.Apply(Abs, y), slope, zero), c.Choose(zero, c.Apply(Abs, value), c.Mul(value, c.Apply(Log, x)), value)
	})
	Sqrt.Steep, Pow.Steep = true, true
}
