package builtin

import (
	"math"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func operation(op ir.Op) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value { return e.IR().Op(op, result, args...) }
}

func division(op ir.Op) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
		b := e.IR()
		b.Check(abi.DivideByZero, b.Not(b.Equal(args[1], b.Int(0))))
		return b.Op(op, result, args...)
	}
}

func scalars() []*Entry {
	const ints = "(int, int) -> int"
	// In a formula, an int or a bool may depend on the position. Its term is then computed
	// with ints, or with the reals 0 and 1.
	both := func(name, scheme, doc string, op ir.Op, body Body) *Entry {
		e := primitive(name, scheme, doc, operation(op))
		e.Body = body
		return e
	}
	magnitude := func(g *Generic) ein.Expr { return g.greatest(g.At(0), negative(g)) }
	table := []*Entry{
		both("!", "(bool) -> bool", "Not.", ir.Not, func(g *Generic) ein.Expr { return g.Sub(g.Const(1), g.At(0)) }),
		both("+", ints, "The sum. Ints wrap on overflow.", ir.Add, plus),
		both("-", ints, "The difference.", ir.Sub, minus),
		both("-", "(int) -> int", "The negative.", ir.Neg, negative),
		both("*", ints, "The product.", ir.Mul, times),
		primitive("/", ints, "The quotient, rounded toward zero.", division(ir.Div)),
		primitive("%", ints, "The remainder, with the sign of the dividend.", division(ir.Rem)),
		both("|", "(int) -> int", "The absolute value.", ir.Abs, magnitude),
		both("abs", "(int) -> int", "The absolute value.", ir.Abs, magnitude),
		both("min", ints, "The lesser.", ir.Min, lesser),
		both("max", ints, "The greater.", ir.Max, greater),
	}
	for _, c := range comparisons {
		operands := []string{"int", "real"}
		if c.op == ir.Equal {
			operands = append(operands, "bool", "string")
		}
		for _, t := range operands {
			e := primitive(c.name, "("+t+", "+t+") -> bool", c.doc, c.emit)
			if t != "string" {
				e.Body = func(g *Generic) ein.Expr { return c.indicator(g, t == "real") }
			}
			table = append(table, e)
		}
	}
	return table
}

type comparison struct {
	name, doc        string
	op               ir.Op
	swapped, negated bool
}

var comparisons = []comparison{
	{name: "<", doc: "Less.", op: ir.Less},
	{name: "<=", doc: "Less or equal.", op: ir.LessEq},
	{name: ">", doc: "Greater.", op: ir.Less, swapped: true},
	{name: ">=", doc: "Greater or equal.", op: ir.LessEq, swapped: true},
	{name: "==", doc: "Equal.", op: ir.Equal},
	{name: "!=", doc: "Not equal.", op: ir.Equal, negated: true},
}

func (c comparison) emit(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
	x, y := args[0], args[1]
	if c.swapped {
		x, y = y, x
	}
	truth := e.IR().Op(c.op, result, x, y)
	if c.negated {
		return e.IR().Not(truth)
	}
	return truth
}

// indicator is the field that is 1 where the comparison holds, and 0 elsewhere.
func (c comparison) indicator(g *Generic, mayBeNaN bool) ein.Expr {
	x, y, yes, no := g.At(0), g.At(1), g.Const(1), g.Const(0)
	if c.swapped {
		x, y = y, x
	}
	if c.negated {
		yes, no = no, yes
	}
	if c.op == ir.Less {
		return g.Choose(x, y, yes, no)
	}
	holds := g.Choose(y, x, no, yes)
	if c.op == ir.Equal {
		holds = g.Choose(x, y, no, holds)
	}
	if !mayBeNaN {
		return holds
	}
	for _, z := range []ein.Expr{x, y} { // only NaN is neither above -∞ nor below ∞
		holds = g.Choose(g.Const(math.Inf(-1)), z, holds, g.Choose(z, g.Const(math.Inf(1)), holds, no))
	}
	return holds
}
