package gogen

import (
	"go/token"
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// stage writes a stage as a program of its own.
func (g *generator) stage(f *jen.File, stage *ir.Stage) {
	s := &generator{Config: g.Config, Program: stage.Program, probes: g.probes}
	s.Names = g.Names.OfStage(stage.Number)
	s.nameFields()
	f.Line().Add(comment("%s computes the values for %s on %s, with a strand for each element of the grid.", s.Names.Private("program"), stage.Builtin, OneLine(stage.Site.Pos.LineName())))
	f.Var().Add(s.programVariable()).Op("=").Add(engine("Stage"), multiline(
		field("Description", literalOf(reflect.ValueOf(s.describe()))),
		field("New", jen.Id(s.Names.Private("new"))),
	))
	s.code(f)
}

// sweep returns the expression that runs a stage.
func (w *writer) sweep(v *ir.Value) *jen.Statement {
	stage, operands := v.Aux.(*ir.Stage), v.Args
	var inputs []jen.Code
	for _, in := range stage.Inputs {
		switch t, first := in.Var.Type, operands[0]; {
		case t.IsReference():
			inputs, operands = append(inputs, referenceValue(t, w.operand(first, token.HighestPrec))), operands[1:]
		default:
			inputs, operands = append(inputs, engine("ValueOf").Call(w.words(operands[:t.Width()])...)), operands[t.Width():]
		}
	}
	args := []jen.Code{
		jen.Id("w"), jen.Lit(stage.Site.Number), jen.Op("&").Id(w.Names.OfStage(stage.Number).Private("program")),
		jen.Index().Add(engine("Value"), multiline(inputs...)),
	}
	switch {
	case stage.Builtin == "histogram":
		return engine("Histogram").Call(append(args, each(operands, w.typed)...)...)
	case stage.Builtin != "sample":
		return engine("Reduce").Call(append(args, inABI(Exported(stage.Builtin)))...)
	case v.N == ir.Deferred:
		return w.generic("SampleLater").Call(args...)
	}
	return w.generic("SampleField").Call(args...)
}

// referenceValue returns a handle or a dynamic sequence as an element of a slice of engine.Value.
func referenceValue(t ir.Type, x *jen.Statement) jen.Code {
	if t.Dynamic {
		return engine("ValueOfSeq").Call(x)
	}
	return jen.Values(field("Samples", x.Dot("Samples")))
}

// service returns the call for an Ask or a Tell.
func (w *writer) service(v *ir.Value) *jen.Statement {
	s, args := v.Aux.(*ir.Service), []jen.Code{jen.Id("w")}
	if s.Fails {
		args = append(args, jen.Lit(int(v.N)))
	}
	if s == ir.Keep && len(v.Args) == 0 { // Go has nothing to infer the types from
		return w.generic(s.Name).Call(args...)
	}
	return engine(s.Name).Call(append(args, each(v.Args, w.typed)...)...)
}

// fact returns the expression for a Fact.
func (w *writer) fact(v *ir.Value) *jen.Statement {
	of := w.operand(v.Args[0], token.HighestPrec)
	if len(v.Args) > 1 {
		of = engine("Relate").Call(of, w.operand(v.Args[1], 0))
	}
	if g := v.Aux.(*ir.Geometry); g.IsArray() {
		return factOf(of, g.Name).Index(jen.Lit(int(v.N)))
	}
	return factOf(of, v.Aux.String())
}

func factOf(handle *jen.Statement, name string) *jen.Statement {
	if name == ir.Exact.Name {
		return handle.Dot(name).Call()
	}
	return handle.Dot(name)
}

// outputsMethod writes the method that gives the values of the global outputs.
func (g *generator) outputsMethod(f *jen.File) {
	var values []jen.Code
	for _, out := range g.GlobalOutputs() {
		switch home, t := jen.Id("g").Dot(g.fields[out.Var]), out.Var.Type; {
		case t.IsReference():
			values = append(values, referenceValue(t, home))
		case len(t.Shape) > 0:
			values = append(values, engine("ValueOf").Call(engine("PackAll").Call(home.Index(jen.Op(":"))).Op("...")))
		default:
			values = append(values, engine("ValueOf").Call(engine("Pack").Call(home)))
		}
	}
	list := jen.Index().Add(engine("Value"))
	f.Line().Add(comment("outputs returns the present values of the global outputs."))
	f.Add(g.receiver()).Id("outputs").Params().Add(list).Block(jen.Return(jen.Add(list, multiline(values...))))
}
