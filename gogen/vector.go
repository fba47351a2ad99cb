package gogen

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// uniformsMethod writes the method that lists the globals for the kernels.
func (g *generator) uniformsMethod(f *jen.File) {
	var words []jen.Code
	for _, p := range g.uniforms.Globals {
		switch t := p.Var.Type; {
		case !t.Dynamic:
			words = append(words, engine("Pack").Call(g.home(p)))
		case p.N == 0:
			words = append(words, g.home(p).Dot("Address").Call())
		default:
			words = append(words, engine("Pack").Call(g.seqLen(g.home(p), t)))
		}
	}
	table := jen.Index().Add(engine("Word")).Add(multiline(words...))
	var parts []jen.Code
	for _, img := range g.uniforms.Images {
		parts = append(parts, jen.Id("g").Dot(g.images[img]).Dot("Facts").Call())
	}
	parts = append(parts, table)
	for _, c := range g.Culls {
		parts = append(parts, cullField(c).Dot("Facts").Call())
	}
	if len(parts) > 1 {
		table = jen.Qual("slices", "Concat").Call(parts...)
	}
	f.Line().Add(comment("uniforms returns what the vector kernels read of the globals."))
	f.Add(g.method("uniforms")).Index().Add(engine("Word")).Block(jen.Return(table))
}

// vector writes the declarations of the kernels, and hands them to the runtime.
func (g *generator) vector(f *jen.File, kernels *lower.Kernels) {
	var l literal
	if constants := kernels.Constants; len(constants) > 0 {
		const perLine = 4
		var lines []jen.Code
		for i, bits := range constants {
			if word := jen.Id(fmt.Sprintf("%#016x", bits)); i%perLine == 0 {
				lines = append(lines, word)
			} else {
				lines[len(lines)-1] = jen.List(lines[len(lines)-1], word)
			}
		}
		l.add("Constants", jen.Index().Add(engine("Word")).Add(multiline(lines...)))
	}
	set(&l, "Scratch", kernels.Scratch)
	set(&l, "Loops", kernels.Loops)
	var symbols []string
	for _, isa := range lower.ISAs {
		var methods literal
		for role := range ir.NumRoles {
			if symbol := kernels.Symbols[isa][role]; symbol != "" {
				methods.add(Exported(role.String()), jen.Id(symbol))
				symbols = append(symbols, symbol)
			}
		}
		l.add(string(isa), engine("Kernels").Add(multiline(methods...)))
	}
	f.Func().Id("init").Params().Block(jen.Id(g.Names.Private("program")).Dot("Vector").Op("=").Add(engine("Vector")).Add(multiline(l...)))
	for _, symbol := range symbols {
		f.Line().Comment("//go:noescape")
		f.Func().Id(symbol).Params(jen.Id("frame").Op("*").Add(engine("Frame")))
	}
}
