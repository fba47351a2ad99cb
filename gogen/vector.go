package gogen

import (
	"reflect"

	"github.com/dave/jennifer/jen"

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

// vector writes the declarations of the vector routines, and hands them to the runtime.
func (g *generator) vector(f *jen.File, needs abi.Needs) {
	var byISA, declarations []jen.Code
	for _, isa := range abi.VectorISAs {
		var routines []jen.Code
		for _, method := range g.Routines {
			name := g.Names.Routine(method.Role, isa)
			routines = append(routines, field(Exported(method.Role.String()), jen.Id(name)))
			declarations = append(declarations, jen.Line().
				Add(comment("%s is %s for a range of blocks.", name, method.Role)).Line().Comment("//").Line().Comment("//go:noescape").Line().
				Func().Id(name).Params(jen.Id("call").Op("*").Add(inABI("Call"))))
		}
		byISA = append(byISA, inABI(isaName(isa)).Op(":").Add(multiline(routines...)))
	}
	f.Func().Id("init").Params().Block(g.programVariable().Dot("Vector").Op("=").Add(engine("Vector"), multiline(
		field("Needs", literalOf(reflect.ValueOf(needs))),
		field("Routines", jen.Map(inABI("ISA")).Add(engine("Routines"), multiline(byISA...))),
	)))
	for _, d := range declarations {
		f.Add(d)
	}
}
