package builtin

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

func functions() []*Entry {
	const reals = "(real, real) -> real"
	const (
		lerp3 = "(tensor[σ], tensor[σ], real) -> tensor[σ]"
		lerp5 = "(tensor[σ], tensor[σ], real, real, real) -> tensor[σ]"
	)
	table := []*Entry{
		lifted("^", reals, "The power.", power),
		lifted("abs", "(real) -> real", "The absolute value.", norm),
		lifted("min", reals, "The lesser.", lesser),
		lifted("max", reals, "The greater.", greater),
		lifted("clamp", "(real, real, tensor[σ]) -> tensor[σ]", "clamp(lo, hi, x) holds each component of x between the bounds.", clamp),
		lifted("clamp", "(tensor[σ], tensor[σ], tensor[σ]) -> tensor[σ]", "The same, with bounds for each component.", clamp),
		lifted("lerp", lerp3, "lerp(a, b, t) is a + t*(b - a).", lerp),
		lifted("lerp", lerp5, "lerp(a, b, lo, x, hi) has t = (x - lo)/(hi - lo).", lerp),
		lifted("clerp", lerp3, "lerp, held between a and b.", clerp),
		lifted("clerp", lerp5, "lerp, held between a and b.", clerp),
	}
	for _, f := range ein.Funcs {
		e := entry(f.Name, "(real) -> real", f.Doc, func(g *Generic) ein.Expr { return g.Apply(f, g.At(0)) })
		if f.Binary != nil {
			e = entry(f.Name, reals, f.Doc, func(g *Generic) ein.Expr { return g.Apply(f, g.At(0), g.At(1)) })
		}
		if f == ein.Pow {
			e.Body = power
		}
		e.Lifted = !f.Jumps || f == ein.Sign
		table = append(table, e)
	}
	return table
}

// power gives a whole exponent its own term, except for 0: if x⁰ became 1 here, inside
// would no longer know of the images in x.
func power(g *Generic) ein.Expr {
	const exactInFloat32 = 1 << 24
	if y := g.Args[1]; y.Op == ir.Const && y.Real() != 0 && y.Real() == math.Trunc(y.Real()) && math.Abs(y.Real()) < exactInFloat32 {
		return g.Power(g.At(0), int(y.Real()))
	}
	return g.Apply(ein.Pow, g.At(0), g.At(1))
}

func lesser(g *Generic) ein.Expr  { return g.least(g.At(0), g.At(1)) }
func greater(g *Generic) ein.Expr { return g.greatest(g.At(0), g.At(1)) }

// least and greatest return their first operand if either is NaN, as C++ does.
func (g *Generic) least(x, y ein.Expr) ein.Expr    { return g.Choose(y, x, y, x) }
func (g *Generic) greatest(x, y ein.Expr) ein.Expr { return g.Choose(x, y, y, x) }

// clamp tests the lower bound first, which shows only if the bounds are out of order.
func clamp(g *Generic) ein.Expr {
	lo, hi, x := g.Each(0), g.Each(1), g.Each(2)
	if a, b := g.Args[0], g.Args[1]; a.Op == ir.Const && b.Op == ir.Const && a.Real() <= b.Real() {
		return g.least(g.greatest(x, lo), hi)
	}
	return g.Choose(x, lo, lo, g.least(x, hi))
}

func lerp(g *Generic) ein.Expr { return g.blend(g.fraction()) }

func clerp(g *Generic) ein.Expr {
	return g.blend(g.least(g.greatest(g.fraction(), g.Const(0)), g.Const(1)))
}

func (g *Generic) fraction() ein.Expr {
	if len(g.Args) == 3 {
		return g.At(2)
	}
	return g.Div(g.Sub(g.At(3), g.At(2)), g.Sub(g.At(4), g.At(2)))
}

func (g *Generic) blend(t ein.Expr) ein.Expr {
	return g.Add(g.Each(0), g.Mul(t, g.Sub(g.Each(1), g.Each(0))))
}
