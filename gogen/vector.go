package gogen

import (
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// uniformsMethod writes the method that lists the globals for the vector routines.
func (g *generator) uniformsMethod(f *jen.File) {
	var words []jen.Code
	for _, c := range g.Uniforms {
		switch t := c.Var.Type; {
		case !t.Dynamic:
			words = append(words, engine("Pack").Call(g.home(c)))
		case c.N == 0:
			words = append(words, g.home(c).Dot("Address").Call())
		default:
			words = append(words, engine("Pack").Call(g.seqLen(g.home(c), t)))
		}
	}
	f.Line().Add(comment("uniforms returns what the vector routines read of the globals."))
	f.Add(g.method("uniforms")).Index().Add(engine("Word")).Block(jen.Return(jen.Index().Add(engine("Word"), multiline(words...))))
}

// imagesMethod writes the method that lists the images for the vector routines and the culls.
func (g *generator) imagesMethod(f *jen.File) {
	var images []jen.Code
	for _, img := range g.Images {
		images = append(images, g.home(ir.Component{Var: img.Handle}).Dot("Samples"))
	}
	list := jen.Index().Op("*").Add(engine("Samples"))
	f.Line().Add(comment("images returns the samples that the methods may read."))
	f.Add(g.receiver()).Id("images").Params().Add(list).Block(jen.Return(jen.Add(list).Values(images...)))
}

// vector writes the declarations of the vector routines, and hands them to the runtime.
func (g *generator) vector(f *jen.File, arch abi.Arch, needs []abi.Needs) {
	var assignments, declarations []jen.Code
	for stage, p := range g.WithStages() {
		if len(p.Routines) == 0 {
			continue
		}
		var byISA []jen.Code
		for _, isa := range arch.ISAs() {
			var routines []jen.Code
			for _, method := range p.Routines {
				name := g.Names.Routine(stage, method.Role, isa)
				routines = append(routines, field(Exported(method.Role.String()), jen.Id(name)))
				declarations = append(declarations, jen.Line().
					Add(comment("%s is %s for a range of blocks.", name, method.Role)).Line().Comment("//").Line().Comment("//go:noescape").Line().
					Func().Id(name).Params(jen.Id("call").Op("*").Add(inABI("Call"))))
			}
			byISA = append(byISA, inABI(isaName(isa)).Op(":").Add(multiline(routines...)))
		}
		assignments = append(assignments, jen.Id(g.Names.OfStage(stage).Private("program")).Dot("Vector").Op("=").Add(engine("Vector"), multiline(
			field("Needs", literalOf(reflect.ValueOf(needs[stage]))),
			field("Routines", jen.Map(inABI("ISA")).Add(engine("Routines"), multiline(byISA...))),
		)))
	}
	f.Func().Id("init").Params().Block(assignments...)
	for _, d := range declarations {
		f.Add(d)
	}
}
