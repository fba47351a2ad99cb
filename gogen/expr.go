package gogen

import (
	"go/token"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

var infix = map[ir.Op]token.Token{
	ir.Add: token.ADD, ir.Sub: token.SUB, ir.Mul: token.MUL, ir.Div: token.QUO, ir.Rem: token.REM,
	ir.Less: token.LSS, ir.LessEq: token.LEQ, ir.Equal: token.EQL, ir.And: token.LAND, ir.Or: token.LOR,
}

// operand returns v as an operand that must bind at least this tightly.
func (w *writer) operand(v *ir.Value, precedence int) *jen.Statement {
	switch {
	case v.Op == ir.Const:
		return w.constant(v)
	case v.Op == ir.Var && v.Type.Dynamic && v.Variable().Home == ir.InGlobals && w.role.IsMethod():
		return w.read(v.Part()).Dot("Shared").Call() // only global code may extend it in place
	case v.Op == ir.Var:
		return w.read(v.Part())
	case isRowsResult(v):
		columns := v.Target.Aux.(*ir.Probe).Columns()
		return w.name(v.Target).Index(jen.Lit(int(v.N) / columns)).Index(jen.Lit(int(v.N) % columns))
	case !w.inlined[v]:
		return w.name(v)
	}
	code, own := w.operation(v)
	if own < precedence {
		return jen.Parens(code)
	}
	return code
}

// typed is operand, but gives a constant its type.
func (w *writer) typed(v *ir.Value) *jen.Statement {
	if v.Op == ir.Const && v.Type.Kind != ir.Bool {
		return w.scalar(v.Type.Kind).Call(w.constant(v))
	}
	return w.operand(v, 0)
}

func (w *writer) negation(v *ir.Value) *jen.Statement {
	if v.Op == ir.Not && w.inlined[v] {
		return w.operand(v.Args[0], 0)
	}
	return jen.Op("!").Add(w.operand(v, token.HighestPrec))
}

// operation returns the expression that computes v, and how tightly it binds.
func (w *writer) operation(v *ir.Value) (*jen.Statement, int) {
	if op, ok := infix[v.Op]; ok {
		p := op.Precedence()
		return w.operand(v.Args[0], p).Op(op.String()).Add(w.operand(v.Args[1], p+1)), p
	}
	switch v.Op {
	case ir.Neg:
		return jen.Op("-").Add(w.operand(v.Args[0], token.HighestPrec)), token.UnaryPrec
	case ir.Not:
		return jen.Op("!").Add(w.operand(v.Args[0], token.HighestPrec)), token.UnaryPrec
	default:
		return w.call(v), token.HighestPrec
	}
}

func (w *writer) call(v *ir.Value) *jen.Statement {
	n := jen.Lit(int(v.N))
	toInt := func(i int) *jen.Statement { return jen.Int().Call(w.operand(v.Args[i], 0)) }
	switch v.Op {
	case ir.Abs, ir.Min, ir.Max, ir.Select:
		if v.Op == ir.Abs && v.Type.Kind == ir.Real {
			if !w.Double {
				return engine("Abs32").Call(w.operand(v.Args[0], 0))
			}
			return w.math("abs", v.Args)
		}
		return engine(map[ir.Op]string{ir.Abs: "Abs", ir.Min: "Min", ir.Max: "Max", ir.Select: "Choose"}[v.Op]).Call(each(v.Args, w.typed)...)
	case ir.ToReal:
		return w.real().Call(w.operand(v.Args[0], 0))
	case ir.Call:
		return w.math(v.Aux.(*ein.Func).Name, v.Args)
	case ir.Load:
		return w.read(v.Part())
	case ir.Peer:
		return w.stateOf("Peer", v, v.Variable().Offset, toInt(0))
	case ir.Inspect:
		return w.stateOf("Member", v, v.Variable().Slot, toInt(0))
	case ir.Member:
		return w.scalar(ir.Int).Call(worker("Member", n, toInt(0)))
	case ir.Found:
		return w.scalar(ir.Int).Call(worker("Found", n))
	case ir.Advance:
		return engine("Advance").Call(jen.Id("w"), n, w.typed(v.Args[0]), array(w.real(), 3).Values(each(v.Args[1:], w.typed)...))
	case ir.Culled:
		return w.culled(v)
	case ir.Any:
		return w.operand(v.Args[0], token.HighestPrec)
	default:
		return w.sequence(v)
	}
}

func (w *writer) math(name string, args []*ir.Value) *jen.Statement {
	if name == "fmod" {
		name = "mod"
	}
	call := jen.Qual("math", Exported(name)).Call(each(args, func(arg *ir.Value) *jen.Statement {
		if w.Double {
			return w.operand(arg, 0)
		}
		return jen.Float64().Call(w.typed(arg))
	})...)
	if w.Double {
		return call
	}
	return w.real().Call(call)
}

func (w *writer) stateOf(source string, v *ir.Value, place int, strand jen.Code) *jen.Statement {
	if v.Type.Dynamic {
		return worker(source+"Seq", strand, jen.Lit(place))
	}
	return w.unpack(v.Type.Kind, worker(source+"Word", strand, jen.Lit(place+int(v.N))))
}

func (w *writer) sequence(v *ir.Value) *jen.Statement {
	switch v.Op {
	case ir.SeqOf:
		return engine("SeqOf").Call(w.words(v.Args)...)
	case ir.SeqRange:
		return worker("Range", w.int64s(v.Args)...)
	case ir.SeqJoin:
		switch front, back := v.Args[0], v.Args[1]; {
		case back.Op == ir.SeqOf && w.inlined[back]:
			return worker("Append", append([]jen.Code{w.operand(front, 0)}, w.words(back.Args)...)...)
		case front.Op == ir.SeqOf && w.inlined[front]:
			return worker("Prepend", append([]jen.Code{w.operand(back, 0)}, w.words(front.Args)...)...)
		default:
			return worker("Join", w.operand(front, 0), w.operand(back, 0))
		}
	case ir.SeqLen:
		return w.seqLen(w.toRead(v.Args[0]), v.Args[0].Type)
	default:
		at := jen.Int().Call(w.operand(v.Args[1], 0))
		if v.Args[1].Op == ir.Const { // if it is out of range it is never used, but must compile
			at = jen.Lit(int(max(0, min(v.Args[1].N, 1<<28/int64(v.Args[0].Type.Width())))))
		}
		if width := v.Args[0].Type.Width(); width > 1 {
			at.Op("*").Lit(width).Op("+").Lit(int(v.N))
		}
		return w.unpack(v.Type.Kind, w.toRead(v.Args[0]).Dot("At").Call(at))
	}
}

// toRead returns a sequence that will not be extended or kept.
func (w *writer) toRead(seq *ir.Value) *jen.Statement {
	if seq.Op == ir.Var {
		return w.read(seq.Part())
	}
	return w.operand(seq, 0)
}

func (g *generator) seqLen(seq *jen.Statement, t ir.Type) *jen.Statement {
	words := seq.Dot("Len").Call()
	if t.Width() > 1 {
		words.Op("/").Lit(t.Width())
	}
	return g.scalar(ir.Int).Call(words)
}
