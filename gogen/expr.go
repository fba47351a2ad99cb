package gogen

import (
	"go/token"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// operand returns v as an operand that must bind at least this tightly.
func (w *writer) operand(v *ir.Value, precedence int) *jen.Statement {
	switch {
	case v.Op == ir.Const:
		return w.constant(v)
	case v.Op == ir.Var && v.Type.Dynamic && v.Variable().Home == ir.InGlobals && w.role.IsMethod():
		return w.read(v.Component()).Dot("Shared").Call() // only global code may extend it in place
	case v.Op == ir.Var:
		return w.read(v.Component())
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
	if v.Op == ir.Const && v.Type.Kind != ir.Bool && v.Type.Kind != ir.Handle {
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

// converted returns an int as an argument of another type. A constant needs no conversion.
func (w *writer) converted(to *jen.Statement, v *ir.Value) *jen.Statement {
	if v.Op == ir.Const {
		return w.constant(v)
	}
	return to.Call(w.operand(v, 0))
}

// operation returns the expression that computes v, and how tightly it binds.
func (w *writer) operation(v *ir.Value) (code *jen.Statement, precedence int) {
	n, precedence := jen.Lit(int(v.N)), token.HighestPrec
	switch v.Op {
	case ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.Less, ir.LessEq, ir.Equal, ir.And, ir.Or:
		if w.rounded[v] {
			return w.real().Call(w.binary(v)), precedence
		}
		return w.binary(v), infix[v.Op].Precedence()
	case ir.Neg:
		return jen.Op("-").Add(w.operand(v.Args[0], token.HighestPrec)), token.UnaryPrec
	case ir.Not:
		return jen.Op("!").Add(w.operand(v.Args[0], token.HighestPrec)), token.UnaryPrec
	case ir.Verdict:
		code = w.verdict(v)
	case ir.Abs:
		code = w.abs(v.Args[0])
	case ir.Min:
		code = engine("Min").Call(each(v.Args, w.typed)...)
	case ir.Max:
		code = engine("Max").Call(each(v.Args, w.typed)...)
	case ir.Select:
		code = engine("Choose").Call(each(v.Args, w.typed)...)
	case ir.ToReal:
		code = w.real().Call(w.operand(v.Args[0], 0))
	case ir.ToInt:
		code = w.scalar(ir.Int).Call(w.operand(v.Args[0], 0))
	case ir.Hash:
		code = w.scalar(ir.Int).Call(inABI("Hash").Call(w.int64s(v.Args)...))
	case ir.Fact:
		code = w.fact(v)
	case ir.Sweep:
		code = w.sweep(v)
	case ir.Ask:
		code = w.service(v)
	case ir.Call:
		code = w.math(v.Aux.(*ein.Func), v.Args...)
	case ir.Load:
		code = w.read(v.Component())
	case ir.Peer:
		code = w.stateOf("Peer", v, v.Variable().Offset, w.converted(jen.Int(), v.Args[0]))
	case ir.Inspect:
		code = w.stateOf("Member", v, v.Variable().Slot, w.converted(jen.Int(), v.Args[0]))
	case ir.Member:
		method := "Member"
		if v.N == ir.InSection {
			method = "MemberOfSection"
		}
		code = w.scalar(ir.Int).Call(worker(method, enum(v.Aux), w.converted(jen.Int(), v.Args[0])))
	case ir.Found:
		code = w.scalar(ir.Int).Call(worker("Found", n))
	case ir.Advance:
		code = engine("Advance").Call(jen.Id("w"), n, w.typed(v.Args[0]), array(w.real(), 3).Values(each(v.Args[1:], w.typed)...))
	case ir.Any: // a strand runs alone here
		code = w.operand(v.Args[0], token.HighestPrec)
	case ir.SeqOf:
		code = engine("SeqOf").Call(w.words(v.Args)...)
	case ir.SeqRange:
		code = worker("Range", w.int64s(v.Args)...)
	case ir.SeqJoin:
		code = w.join(v.Args[0], v.Args[1])
	case ir.SeqLen:
		code = w.seqLen(w.toRead(v.Args[0]), v.Args[0].Type)
	case ir.SeqAt:
		code = w.element(v)
	case ir.Const, ir.Var, ir.Param, ir.Result: // these are operands,
	case ir.Rows, ir.Store, ir.Search, ir.Check, ir.Print, ir.New, ir.EndAll, ir.Axis, ir.Tell: // these statements,
	case ir.If, ir.Scope, ir.Loop, ir.Exit, ir.Repeat, ir.Return, ir.Unreached: // these control flow,
	case ir.GridPoint, ir.Pick, ir.ImageOf, ir.KernelOf, ir.Cons, ir.Element, ir.Ein, ir.Bordered, ir.Sample, ir.Partials: // these gone before LowIR,
	case ir.MulAdd, ir.CopySign, ir.Exp2, ir.Exponent, ir.Mantissa, ir.Log, ir.Reserve, ir.Current, ir.Lined, ir.SideEnd, ir.Lowest, ir.Spend, ir.Bail: // and these only in lanes
	}
	if code == nil {
		panic("portable code has no expression for " + v.Op.String())
	}
	return code, precedence
}

func (w *writer) abs(x *ir.Value) *jen.Statement {
	switch {
	case x.Type.Kind == ir.Int:
		return engine("Abs").Call(w.typed(x))
	case w.Double:
		return w.math(ein.Abs, x)
	}
	return engine("Abs32").Call(w.operand(x, 0))
}

// math returns a call of a function that computes in float64.
func (w *writer) math(f *ein.Func, args ...*ir.Value) *jen.Statement {
	path, name := f.GoFunc()
	if !slices.Contains(imported, path) {
		panic("portable code cannot call " + f.Name + ", which is a function of neither math nor realmath")
	}
	call := jen.Qual(path, name).Call(each(args, func(arg *ir.Value) *jen.Statement {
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

func (w *writer) join(front, back *ir.Value) *jen.Statement {
	switch {
	case back.Op == ir.SeqOf && w.inlined[back]:
		return worker("Append", append([]jen.Code{w.operand(front, 0)}, w.words(back.Args)...)...)
	case front.Op == ir.SeqOf && w.inlined[front]:
		return worker("Prepend", append([]jen.Code{w.operand(back, 0)}, w.words(front.Args)...)...)
	}
	return worker("Join", w.operand(front, 0), w.operand(back, 0))
}

// element returns the expression for a SeqAt.
func (w *writer) element(v *ir.Value) *jen.Statement {
	seq, index, width := v.Args[0], v.Args[1], v.Args[0].Type.Width()
	at := plus(times(jen.Int().Call(w.operand(index, 0)), width), int(v.N))
	if index.Op == ir.Const { // if it is out of range it is never used, but must compile
		at = jen.Lit(int(max(0, min(index.N, int64(abi.MaxSeq/width))))*width + int(v.N))
	}
	return w.unpack(v.Type.Kind, w.toRead(seq).Dot("At").Call(at))
}

// toRead returns a sequence that will not be extended or kept.
func (w *writer) toRead(seq *ir.Value) *jen.Statement {
	if seq.Op == ir.Var {
		return w.read(seq.Component())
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
