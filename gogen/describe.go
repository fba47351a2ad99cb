package gogen

import (
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// description writes the program as the runtime sees it, and the conversions between that
// and the structs of the API.
func (g *generator) description(f *jen.File) {
	f.Line().Add(comment("This compiles only with version %d of the runtime. The Go compiler's message quotes the text.", abi.Version))
	mismatch := jen.Op("-").Parens(inABI("Version").Op("^").Lit(abi.Version))
	f.Var().Id("_").Index(mismatch.Op("*").Len(jen.Lit("the runtime has another version: run go generate"))).Struct()

	description := append(fieldsOf(reflect.ValueOf(g.describe())), field("Digest", jen.Id(g.Names.Private("digest"))))
	f.Line().Add(comment("%s is %s as the runtime sees it.", g.Names.Private("program"), g.Source))
	f.Var().Add(g.programVariable()).Op("=").Add(engine("Program")).Types(jen.Id(g.Names.Inputs()), jen.Id(g.Names.Outputs())).Add(multiline(
		field("Description", inABI("Description").Add(multiline(description...))),
		field("Arguments", jen.Id(g.Names.Private("arguments"))),
		field("Collect", jen.Id(g.Names.Private("collect"))),
		field("New", jen.Id(g.Names.Private("new"))),
	))
	f.Line().Func().Id("init").Params().Block(g.programVariable().Dot("Register").Call(jen.Id(g.Names.Run())))
	g.arguments(f)
	g.collect(f)
}

func (g *generator) describe() abi.Description {
	d := abi.Description{
		Source: g.Source, Strand: g.Strand, Double: g.Double, LongInt: g.LongInt, Array: g.Array, Axes: g.Axes, Strings: g.Strings,
		Layout: g.Layout(), Interaction: g.Interaction(), Prints: g.Prints(), OneStep: g.OneStep,
	}
	if update := g.Funcs[ir.Update]; update != nil {
		d.Cost = update.Body.Cost()
		last := update.Body.Last()
		d.UpdateIsEmpty = g.OneStep && len(update.Body.Values) == 1 && len(last.Args) == 0 && last.Aux.(*ir.Commit).Status == abi.Stable
	}
	for _, in := range g.Inputs {
		if in.Type == nil { // a stage gets its inputs from generated code
			continue
		}
		d.Inputs = append(d.Inputs, abi.Input{
			Name: in.Name, Doc: in.Doc, Type: describeType(in.Type), File: in.File, Formula: in.Formula, Follows: in.Follows,
			Required: in.Required(), Hidden: in.Hidden, Serves: in.Serves, Fixed: in.Fixed,
		})
	}
	for _, out := range g.Outputs {
		d.Outputs = append(d.Outputs, abi.Output{Name: out.Var.Name, Type: describeType(out.Type), Global: out.IsGlobal(), Slot: out.Var.Slot})
	}
	for _, s := range g.Sites {
		site := abi.Site{Fault: s.Fault, Line: int(s.Pos.Line), Col: int(s.Pos.Col)}
		if s.Pos.File != nil {
			site.File = s.Pos.File.Name
		}
		d.Sites = append(d.Sites, site)
	}
	return d
}

func describeType(t *types.Type) abi.Type {
	base, axes := t.Base(), t.Axes()
	return abi.Type{Kind: kindOf(t), Lists: axes[:len(axes)-len(base.Shape)], Shape: base.Shape, Dynamic: t.IsDynamic(), Dim: t.Dim}
}

// kindOf returns the kind of the components of an input or an output.
func kindOf(t *types.Type) abi.Kind {
	//exhaustive:ignore // the type checker allows no others
	switch t.Base().Kind {
	case types.BoolKind:
		return abi.Bool
	case types.IntKind:
		return abi.Int
	case types.StringKind:
		return abi.String
	case types.TensorKind, types.ImageKind:
		return abi.Real
	}
	panic("an input or an output has the type " + t.String())
}

func (g *generator) arguments(f *jen.File) {
	var args []jen.Code
	for _, in := range g.Inputs {
		arg := engine("ValueArgument").Call(jen.Id("in").Dot(g.inputFields[in]))
		if in.Hidden {
			arg = engine("Argument").Values()
		} else if in.Var.Image != nil {
			arg = engine("ImageArgument").Call(jen.Id("in").Dot(g.inputFields[in]))
		}
		if in.File != "" {
			arg = engine("OrFile").Call(arg, jen.Id("in").Dot("files"))
		}
		args = append(args, arg)
	}
	name := g.Names.Private("arguments")
	f.Line().Add(comment("%s returns an argument for each input of the description.", name))
	f.Func().Id(name).Params(jen.Id("in").Id(g.Names.Inputs())).Index().Add(engine("Argument")).Block(
		jen.Return(jen.Index().Add(engine("Argument"), multiline(args...))))
}

func (g *generator) collect(f *jen.File) {
	var fields []jen.Code
	if g.Strand != "" {
		fields = append(fields, field("Shape", jen.Id("result").Dot("Shape").Call()))
	}
	for i, out := range g.Outputs {
		var getter *jen.Statement
		switch {
		case out.Type.Kind == types.ImageKind:
			getter = engine("GlobalImage")
		case out.IsGlobal() && out.Type.IsDynamic():
			getter = engine("GlobalList").Types(g.elemType(out.Type))
		case out.IsGlobal():
			getter = engine("Global").Types(g.elemType(out.Type))
		case out.Type.IsDynamic():
			getter = engine("Lists").Types(g.elemType(out.Type))
		default:
			getter = engine("Values").Types(g.elemType(out.Type))
		}
		fields = append(fields, field(g.outputFields[i], getter.Call(jen.Id("result"), jen.Lit(i))))
	}
	if g.hasImages() {
		fields = append(fields, field("setting", jen.Id("result").Dot("Setting").Call()))
	}
	name := g.Names.Private("collect")
	f.Line().Add(comment("%s gives the outputs of a run their Go types.", name))
	f.Func().Id(name).Params(jen.Id("result").Add(engine("Result"))).Op("*").Id(g.Names.Outputs()).Block(
		jen.Return(jen.Op("&").Id(g.Names.Outputs()).Add(multiline(fields...))))
}
