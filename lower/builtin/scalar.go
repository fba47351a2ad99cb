package builtin

import (
	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

func operation(op ir.Op) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value { return e.IR().Op(op, result, args...) }
}

func division(op ir.Op) Prim {
	return func(e Emitter, result ir.Type, args []*ir.Value) *ir.Value {
		b := e.IR()
		b.Check(ir.DivideByZero, b.Not(b.Equal(args[1], b.Int(0))))
		return b.Op(op, result, args...)
	}
}

func scalars() []*Entry {
	const ints = "(int, int) -> int"
	not := primitive("!", "(bool) -> bool", "Not.", operation(ir.Not))
	not.Body = func(g *Generic) ein.Expr { return g.Sub(g.Const(1), g.At(0)) }
	table := []*Entry{
		not,
		primitive("+", ints, "The sum. Ints wrap on overflow.", operation(ir.Add)),
		primitive("-", ints, "The difference.", operation(ir.Sub)),
		primitive("-", "(int) -> int", "The negative.", operation(ir.Neg)),
		primitive("*", ints, "The product.", operation(ir.Mul)),
		primitive("/", ints, "The quotient, rounded toward zero.", division(ir.Div)),
		primitive("%", ints, "The remainder, with the sign of the dividend.", division(ir.Rem)),
		primitive("|", "(int) -> int", "The absolute value.", operation(ir.Abs)),
		primitive("min", ints, "The lesser.", operation(ir.Min)),
		primitive("max", ints, "The greater.", operation(ir.Max)),
	}
	for _, c := range comparisons {
		operands := []string{"int", "real"}
		if c.op == ir.Equal {
			operands = append(operands, "bool", "string")
		}
		for _, t := range operands {
			e := primitive(c.name, "("+t+", "+t+") -> bool", c.doc, c.emit)
			if t == "real" {
				e.Body = c.indicator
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
func (c comparison) indicator(g *Generic) ein.Expr {
	x, y, yes, no := g.At(0), g.At(1), g.Const(1), g.Const(0)
	if c.swapped {
		x, y = y, x
	}
	if c.negated {
		yes, no = no, yes
	}
	switch c.op {
	case ir.Less:
		return g.Choose(x, y, yes, no)
	case ir.LessEq:
		return g.Choose(y, x, no, yes)
	default:
		return g.Choose(x, y, no, g.Choose(y, x, no, yes))
	}
}
