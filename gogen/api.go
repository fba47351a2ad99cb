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
	g.outputs(f)
	entry := func(name, method string, result jen.Code) {
		f.Func().Id(name).
			Params(jen.Id("ctx").Qual("context", "Context"), jen.Id("in").Id(g.Names.Inputs()), jen.Id("opts").Op("...").Qual(rtPath, "Option")).
			Params(result, jen.Error()).
			Block(jen.Return(g.programVariable().Dot(method).Call(jen.Id("ctx"), jen.Id("in"), jen.Id("opts"))))
	}
	end, start := "no strand is active", "makes the first strands of %s, for a run that goes step by step"
	if g.Strand == "" {
		end, start = "it has its outputs", "computes the globals of %s. It has no strands, so the run is then done"
	}
	f.Add(comment("%s runs %s until %s or ctx is done. Concurrent calls are safe.", g.Names.Run(), g.Source, end))
	entry(g.Names.Run(), "Run", jen.Op("*").Id(g.Names.Outputs()))
	f.Add(comment("%s "+start+".", g.Names.Start(), g.Source))
	entry(g.Names.Start(), "Start", jen.Op("*").Qual(rtPath, "World").Types(jen.Id(g.Names.Inputs()), jen.Id(g.Names.Outputs())))
	if g.Main {
		main := commandPath
		if g.Preview {
			main = previewPath
		}
		f.Line().Func().Id("main").Params().Block(jen.Qual(main, "Main").Call(jen.Id(g.Names.Run()), jen.Id(g.Names.Defaults()).Call()))
	}
}

func (g *generator) programVariable() *jen.Statement { return jen.Id(g.Names.Private("program")) }

func (g *generator) inputs(f *jen.File) {
	var fields, defaults []jen.Code
	for _, in := range g.Inputs {
		if in.Hidden {
			continue
		}
		name, goType, note := g.inputFields[in], g.apiType(in.Type), "It must be set."
		switch {
		case in.File != "":
			note = "If it is nil, " + strconv.Quote(in.File) + " is loaded."
		case in.Formula != "":
			if note = "If it is nil, the run computes it as " + OneLine(in.Formula) + "."; in.Var.Image == nil {
				goType = jen.Op("*").Add(goType)
			}
		case in.HasDefault:
			code, text := g.defaultValue(in)
			defaults, note = append(defaults, field(name, code)), "Its default is "+text+"."
			if len(in.Default) > 16 {
				note = "It has a default."
			}
		}
		fields = append(fields, comment("%s %s", inputSentence(name, in), note), jen.Id(name).Add(goType))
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

// inputSentence says what a field is. The source's description is quoted, since it may be
// any fragment, such as "of the picture".
func inputSentence(field string, in *ir.Input) string {
	sentence := field + " is the input " + in.Name
	if in.Var.Image != nil {
		sentence += ", an " + in.Type.String()
	}
	if doc := strings.TrimSuffix(OneLine(in.Doc), "."); doc != "" {
		sentence += ` ("` + doc + `")`
	}
	return sentence + "."
}

// hasImages reports whether any output can be had as an image.
func (g *generator) hasImages() bool {
	return slices.ContainsFunc(g.Outputs, func(out *ir.Output) bool { return !out.IsGlobal() && !out.Type.IsDynamic() })
}

// outputs writes the struct of outputs, and its methods.
func (g *generator) outputs(f *jen.File) {
	order, shape := "stable strand, in the order of their creation", "Shape holds the number of stable strands."
	if g.Array {
		order, shape = "strand, with the last iterator fastest", "Shape holds the number of values of each iterator."
	}
	doc, fields := "holds an element for each "+order, []jen.Code{comment("%s", shape), jen.Id("Shape").Index().Int()}
	if g.Strand == "" {
		doc, fields = "holds the outputs of "+g.Source, nil
	} else if len(g.GlobalOutputs()) > 0 {
		doc += ", and the global outputs"
	}
	names := g.outputFields
	members := newNamespace(append([]string{"Shape"}, names...)...)
	for i, out := range g.Outputs {
		if out.IsGlobal() {
			fields = append(fields, comment("%s is the global output %s, of type %s.", names[i], out.Var.Name, out.Type), jen.Id(names[i]).Add(g.apiType(out.Type)))
			continue
		}
		fields = append(fields, comment("%s holds the output %s, of type %s.", names[i], out.Var.Name, out.Type), jen.Id(names[i]).Index().Add(g.apiType(out.Type)))
	}
	if g.hasImages() {
		fields = append(fields, jen.Line().Id("setting").Add(engine("Setting")))
	}
	f.Add(comment("%s %s.", g.Names.Outputs(), doc))
	f.Type().Id(g.Names.Outputs()).Struct(fields...)
	for i, out := range g.Outputs {
		if out.IsGlobal() || out.Type.IsDynamic() {
			continue
		}
		method := members.claim(names[i] + "Image")
		f.Add(comment("%s returns %s as an image whose x is the last iterator. The two share their memory.", method, names[i]))
		f.Func().Params(jen.Id("o").Op("*").Id(g.Names.Outputs())).Id(method).Params().Params(jen.Op("*").Qual(rtPath, "Image"), jen.Error()).Block(
			jen.Return(engine("ImageOf").Call(g.programVariable().Dot("Description"), jen.Lit(i), jen.Id("o").Dot(names[i]), jen.Id("o").Dot("Shape"), jen.Id("o").Dot("setting"))))
	}
}
