package gogen

import (
	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

func worker(method string, args ...jen.Code) *jen.Statement {
	return jen.Id("w").Dot(method).Call(args...)
}

// effect returns the statement for a value that has no result.
func (w *writer) effect(v *ir.Value) jen.Code {
	//exhaustive:ignore // operation has the switch that lists them all
	switch v.Op {
	case ir.Store:
		return w.home(v.Component()).Op("=").Add(w.operand(v.Args[0], 0))
	case ir.Check:
		site := jen.Lit(v.Aux.(*ir.Site).Number)
		return jen.If(w.negation(v.Args[0])).Block(worker("Fail", append([]jen.Code{site}, w.packAll(v.Args[1:])...)...))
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
		return worker("EndAll", enum(abi.Status(v.N)))
	case ir.Axis:
		return worker("Axis", w.int64s(v.Args)...)
	case ir.Tell:
		return w.service(v)
	case ir.Search:
		return worker("Search", jen.Lit(int(v.N)))
	}
	panic("portable code has no statement for " + v.Op.String())
}

func (w *writer) int64s(values []*ir.Value) []jen.Code {
	return each(values, func(v *ir.Value) *jen.Statement { return w.converted(jen.Int64(), v) })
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
