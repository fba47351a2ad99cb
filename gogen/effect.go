package gogen

import (
	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

func worker(method string, args ...jen.Code) *jen.Statement {
	return jen.Id("w").Dot(method).Call(args...)
}

// effect returns the statement for a value that has no result.
func (w *writer) effect(v *ir.Value) jen.Code {
	switch v.Op {
	case ir.Store:
		return w.home(v.Part()).Op("=").Add(w.operand(v.Args[0], 0))
	case ir.Check:
		site := jen.Lit(v.Aux.(*ir.Site).Number)
		return jen.If(w.negation(v.Args[0])).Block(worker("Fail", append([]jen.Code{site}, w.int64s(v.Args[1:])...)...))
	case ir.Print:
		format := jen.Lit(string(v.Aux.(ir.Format)))
		if len(v.Args) == 1 && v.Args[0].Type.Dynamic {
			return worker("WriteSeq", format, jen.Lit(v.Args[0].Type.Width()), w.operand(v.Args[0], 0))
		}
		return worker("Write", append([]jen.Code{format}, w.packAll(v.Args)...)...)
	case ir.New:
		var words, seqs []jen.Code
		for _, arg := range v.Args {
			if arg.Type.Dynamic {
				seqs = append(seqs, w.operand(arg, 0))
			} else {
				words = append(words, w.pack(arg))
			}
		}
		return worker("New", append([]jen.Code{jen.Index().Add(engine("Word")).Values(words...)}, seqs...)...)
	case ir.EndAll:
		return worker("EndAll", engine(ir.Status(v.N).String()))
	case ir.Axis:
		return worker("Axis", w.int64s(v.Args)...)
	default:
		return worker("Search", jen.Lit(int(v.N)))
	}
}

func (w *writer) int64s(values []*ir.Value) []jen.Code {
	return each(values, func(v *ir.Value) *jen.Statement { return jen.Int64().Call(w.operand(v, 0)) })
}

func (w *writer) pack(v *ir.Value) *jen.Statement { return engine("Pack").Call(w.typed(v)) }

func (w *writer) packAll(values []*ir.Value) []jen.Code { return each(values, w.pack) }

func each(values []*ir.Value, f func(*ir.Value) *jen.Statement) []jen.Code {
	code := make([]jen.Code, len(values))
	for i, v := range values {
		code[i] = f(v)
	}
	return code
}
