package builtin

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func conversions() []*Entry {
	return []*Entry{
		primitive("int", "(real) -> int", "Rounds toward zero. NaN, or a value that an int does not hold, is a run error.", toInt),
		test("isnan", "Whether any component is NaN.", true, func(g *Generic, x ein.Expr) ein.Expr {
			return g.Choose(g.Const(-1), g.Apply(ein.Abs, x), g.Const(0), g.Const(1))
		}),
		test("isfinite", "Whether no component is NaN or infinite.", false, func(g *Generic, x ein.Expr) ein.Expr {
			return g.Choose(g.Apply(ein.Abs, x), g.Const(math.Inf(1)), g.Const(0), g.Const(1))
		}),
		primitive("random", "(int, int) -> real", "A number from 0 up to 1 that looks random, but depends only on the two ints.",
			func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
				b := e.IR()
				return b.Mul(b.ToReal(b.Op(ir.Hash, ir.IntType, args...)), b.Const(1.0/(1<<abi.HashBits)))
			}),
	}
}

func toInt(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
	b, x, limit := e.IR(), args[0], float64(1<<31)
	if b.Program.LongInt {
		limit = 1 << 63
	}
	isAbove := b.LessEq(b.Const(-limit), x)
	if b.Program.Double && !b.Program.LongInt { // only such reals have fractions there
		isAbove = b.Less(b.Const(-limit-1), x)
	}
	b.Check(abi.BadInt, b.And(isAbove, b.Less(x, b.Const(limit))), x)
	return b.ToInt(x)
}

// test declares a builtin that tells whether some component of a tensor is marked, or else
// whether none is. Mark gives 1 for a component that is, and 0 for any other.
func test(name, doc string, some bool, mark func(g *Generic, x ein.Expr) ein.Expr) *Entry {
	body := Body(func(g *Generic) ein.Expr {
		all, yes, no := g.Indices(g.Shape(0)), g.Const(1), g.Const(0)
		if !some {
			yes, no = no, yes
		}
		return g.Choose(g.Const(0), g.Sums(all, mark(g, g.At(0, all...))), yes, no)
	})
	e := primitive(name, "(tensor[σ]) -> bool", doc, func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value {
		return e.IR().Less(e.IR().Const(0), body.Apply(e.IR(), ir.RealType, args...))
	})
	e.Body = body
	return e
}
