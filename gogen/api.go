package gogen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

// api writes what the package's users see.
func (g *generator) api(f *jen.File) {
	g.inputs(f)
	names := g.outputs(f)
	params := func() []jen.Code {
		return []jen.Code{jen.Id("ctx").Qual("context", "Context"), jen.Id("in").Id(g.Names.Inputs()), jen.Id("opts").Op("...").Qual(rtPath, "Option")}
	}
	args := []jen.Code{jen.Id("ctx"), g.programAddress(), jen.Id("in"), jen.Id("opts")}
	collect := g.Names.Private("collect")
	f.Add(comment("%s runs %s until no strand is active or ctx is done. Concurrent calls are safe.", g.Names.Run(), g.Source))
	f.Func().Id(g.Names.Run()).Params(params()...).Params(jen.Op("*").Id(g.Names.Outputs()), jen.Error()).Block(
		jen.List(jen.Id("result"), jen.Err()).Op(":=").Add(engine("Run")).Call(args...),
		jen.If(jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Nil(), jen.Err())),
		jen.Return(jen.Id(collect).Call(jen.Id("result")), jen.Nil()))
	f.Add(comment("%s makes the first strands of %s, for a run that goes step by step.", g.Names.Start(), g.Source))
	world := jen.Op("*").Qual(rtPath, "World").Types(jen.Id(g.Names.Inputs()), jen.Id(g.Names.Outputs()))
	f.Func().Id(g.Names.Start()).Params(params()...).Params(world, jen.Error()).Block(jen.Return(engine("Start").Call(append(args, jen.Id(collect))...)))
	fields := []jen.Code{field("Shape", jen.Id("result").Dot("Shape"))}
	for i, out := range g.Outputs {
		getter := "Values"
		if out.Type.IsDynamic() {
			getter = "Lists"
		}
		fields = append(fields, field(names[i], engine(getter).Types(g.elemType(out.Type)).Call(jen.Id("result"), jen.Lit(i))))
	}
	if g.hasImages() {
		first := jen.Id("result").Dot("Columns").Index(jen.Lit(0))
		fields = append(fields, field("setting", first.Dot("Setting")))
	}
	f.Line().Func().Id(collect).Params(jen.Id("result").Op("*").Add(engine("Result"))).Op("*").Id(g.Names.Outputs()).Block(
		jen.Return(jen.Op("&").Id(g.Names.Outputs()).Add(multiline(fields...))))
	if g.Main {
		main := commandPath
		if g.Preview {
			main = previewPath
		}
		f.Line().Func().Id("main").Params().Block(jen.Qual(main, "Main").Call(g.programAddress(), jen.Id(g.Names.Defaults()).Call()))
	}
}

func (g *generator) programAddress() jen.Code { return jen.Op("&").Id(g.Names.Private("program")) }

func (g *generator) inputs(f *jen.File) {
	var fields, defaults []jen.Code
	names := namespace{}
	for _, in := range g.Inputs {
		if in.Hidden {
			continue
		}
		name, note := names.claim(Exported(in.Name)), "required"
		if in.File != "" {
			note = "if nil, loaded from " + strconv.Quote(in.File)
		} else if in.HasDefault {
			code, text := g.defaultValue(in)
			defaults, note = append(defaults, field(name, code)), "default "+text
			if len(in.Default) > 16 {
				note = "has a default"
			}
		}
		if in.Image != nil {
			note = in.Type.String() + ", " + note
		}
		fields = append(fields, inputComment(name, in, note), jen.Id(name).Add(g.apiType(in.Type)))
	}
	if slices.ContainsFunc(g.Inputs, func(in *ir.Input) bool { return in.File != "" }) {
		fields = append(fields, jen.Line().Add(comment("The files that the source names are read once, for these inputs and all copies of them.")), jen.Id("files").Op("*").Add(engine("Files")))
		defaults = append(defaults, field("files", jen.Op("&").Add(engine("Files")).Values()))
	}
	f.Add(comment("%s holds the inputs of %s. Start from [%s].", g.Names.Inputs(), g.Source, g.Names.Defaults()))
	f.Type().Id(g.Names.Inputs()).Struct(fields...)
	f.Add(comment("%s returns the defaults that %s gives its inputs.", g.Names.Defaults(), g.Source))
	f.Func().Id(g.Names.Defaults()).Params().Id(g.Names.Inputs()).Block(jen.Return(jen.Id(g.Names.Inputs()).Add(multiline(defaults...))))
}

func inputComment(name string, in *ir.Input, note string) jen.Code {
	if doc := strings.TrimSuffix(OneLine(in.Doc), "."); doc != "" {
		return comment("%s: %s (%s).", name, doc, note)
	}
	return comment("%s is the input %s (%s).", name, in.Name, note)
}

// hasImages reports whether any output can be had as an image.
func (g *generator) hasImages() bool {
	return slices.ContainsFunc(g.Outputs, func(out *ir.Output) bool { return !out.Type.IsDynamic() })
}

// outputs writes the struct of outputs, and returns the names of their fields.
func (g *generator) outputs(f *jen.File) []string {
	order, shape := "stable strand, in the order of their creation", "Shape holds the number of stable strands."
	if g.Array {
		order, shape = "strand, with the last iterator fastest", "Shape holds the number of values of each iterator."
	}
	fields := []jen.Code{comment("%s", shape), jen.Id("Shape").Index().Int()}
	members := namespace{"Shape": true}
	names := make([]string, len(g.Outputs))
	for i, out := range g.Outputs {
		names[i] = members.claim(Exported(out.Var.Name))
		fields = append(fields, comment("%s holds the output %s, of type %s.", names[i], out.Var.Name, out.Type), jen.Id(names[i]).Index().Add(g.apiType(out.Type)))
	}
	if g.hasImages() {
		fields = append(fields, jen.Line().Id("setting").Add(engine("Setting")))
	}
	f.Add(comment("%s holds an element for each %s.", g.Names.Outputs(), order))
	f.Type().Id(g.Names.Outputs()).Struct(fields...)
	for i, out := range g.Outputs {
		if out.Type.IsDynamic() {
			continue
		}
		method := members.claim(names[i] + "Image")
		f.Add(comment("%s returns %s as an image whose x is the last iterator. The two share their memory.", method, names[i]))
		f.Func().Params(jen.Id("o").Op("*").Id(g.Names.Outputs())).Id(method).Params().Params(jen.Op("*").Qual(rtPath, "Image"), jen.Error()).Block(
			jen.Return(engine("ImageOf").Call(g.programAddress(), jen.Lit(i), jen.Id("o").Dot(names[i]), jen.Id("o").Dot("Shape"), jen.Id("o").Dot("setting"))))
	}
	return names
}
