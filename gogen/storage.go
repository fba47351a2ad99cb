package gogen

import (
	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// isPacked reports whether a block holds components of a kind as something else: as
// a Word in a wide lane, and a bool as an int32 in a narrow one.
func (g *generator) isPacked(k ir.Kind) bool {
	return k == ir.Bool || g.IsWide() && (k == ir.Int && !g.LongInt || k == ir.Real && !g.Double)
}

func (g *generator) column(k ir.Kind) *jen.Statement {
	switch {
	case g.IsWide() && g.isPacked(k):
		return array(engine("Word"), abi.SlotBytes/8)
	case g.IsWide():
		return array(g.scalar(k), abi.SlotBytes/8)
	case g.isPacked(k):
		return array(jen.Int32(), abi.SlotBytes/4)
	}
	return array(g.scalar(k), abi.SlotBytes/4)
}

// components returns the type of all components of t, given that of one.
func components(t ir.Type, one *jen.Statement) *jen.Statement {
	if t.Dynamic || len(t.Shape) == 0 {
		return one
	}
	return array(one, t.Width())
}

// storage writes the types of the globals and of a block of strands, and the
// function that makes the globals.
func (g *generator) storage(f *jen.File) {
	globals := g.Names.Private("globals")
	f.Line().Add(comment("%s holds the inputs and the globals of one run, and what is computed once for all strands.", globals))
	f.Type().Id(globals).StructFunc(func(fields *jen.Group) {
		for _, v := range g.Globals {
			fields.Id(g.fields[v]).Add(components(v.Type, g.valueType(v.Type)))
		}
	})
	if g.Strand != "" {
		g.blockType(f)
	}
	f.Line().Add(comment("%s returns the code for one run.", g.Names.Private("new")))
	f.Func().Id(g.Names.Private("new")).Params(jen.Id("in").Index().Add(engine("Value"))).Add(engine("Code")).BlockFunc(func(body *jen.Group) {
		body.Id("g").Op(":=").Op("&").Id(globals).Values()
		body.For(jen.List(jen.Id("n"), jen.Id("v")).Op(":=").Range().Id("in")).Block(jen.Id("g").Dot("set").Call(jen.Id("n"), jen.Id("v")))
		code := []jen.Code{field("Set", jen.Id("g").Dot("set"))}
		for _, fn := range g.EachFunc() {
			code = append(code, field(Exported(fn.Role.String()), jen.Id("g").Dot(fn.Role.String())))
		}
		if len(g.Routines) > 0 {
			code = append(code, field("Uniforms", jen.Id("g").Dot("uniforms")))
		}
		if g.listsImages() {
			code = append(code, field("Images", jen.Id("g").Dot("images")))
		}
		if len(g.GlobalOutputs()) > 0 {
			code = append(code, field("Outputs", jen.Id("g").Dot("outputs")))
		}
		if len(g.Culls) > 0 {
			code = append(code, field("Culls", g.culls()))
		}
		body.Return(engine("Code").Add(multiline(code...)))
	})
	f.Line().Add(comment("set gives input n a value."))
	f.Add(g.receiver()).Id("set").Params(jen.Id("n").Int(), jen.Id("v").Add(engine("Value"))).Block(
		jen.Switch(jen.Id("n")).BlockFunc(func(cases *jen.Group) {
			for i, in := range g.Inputs {
				body := []jen.Code{g.takeInput(in, jen.Id("v"))}
				if in.IsGiven != nil {
					body = append(body, jen.Id("g").Dot(g.fields[in.IsGiven]).Op("=").Op("!").Id("v").Dot("IsStandIn"))
				}
				cases.Case(jen.Lit(i)).Block(body...)
			}
		}))
	if len(g.Routines) > 0 {
		g.uniformsMethod(f)
	}
	if g.listsImages() {
		g.imagesMethod(f)
	}
	if len(g.GlobalOutputs()) > 0 {
		g.outputsMethod(f)
	}
}

func (g *generator) blockType(f *jen.File) {
	f.Line().Add(comment("%s holds some strands, one in each lane.", g.Names.Private("block")))
	f.Type().Id(g.Names.Private("block")).StructFunc(func(fields *jen.Group) {
		fields.Id("_").Add(array(inABI("Status"), abi.SlotBytes/4))
		for _, v := range g.State {
			if !v.Type.Dynamic {
				fields.Id(g.fields[v]).Add(components(v.Type, g.column(v.Type.Kind)))
			}
		}
	})
}

func (g *generator) listsImages() bool { return len(g.Images) > 0 && len(g.Routines)+len(g.Culls) > 0 }

func (g *generator) takeInput(in *ir.Input, value *jen.Statement) jen.Code {
	if in.Var.Image != nil {
		return jen.Id("g").Dot(g.fields[in.Var]).Op("=").Add(g.generic("NewImage")).Call(value.Dot("Samples"))
	}
	switch home, words := jen.Id("g").Dot(g.fields[in.Var]), value.Dot("Words"); {
	case in.Var.Type.Dynamic:
		return home.Op("=").Add(engine("SeqOf")).Call(words.Op("..."))
	case len(in.Var.Type.Shape) > 0:
		return engine("UnpackAll").Call(home.Index(jen.Op(":")), words)
	default:
		return home.Op("=").Add(g.unpack(in.Var.Type.Kind, words.Index(jen.Lit(0))))
	}
}

func (g *generator) unpack(k ir.Kind, word jen.Code) *jen.Statement {
	return engine("Unpack").Types(g.scalar(k)).Call(word)
}

// home returns the place that holds a component of a variable.
func (g *generator) home(p ir.Component) *jen.Statement {
	var place *jen.Statement
	switch v := p.Var; {
	case v.Home == ir.InEngine:
		return g.scalar(ir.Int).Call(jen.Id("w").Dot(Exported(v.Name)).Call())
	case v.Home == ir.InImage:
		place = factOf(jen.Id("g").Dot(g.fields[v.Image.Handle]), v.Name)
	case v.Home == ir.InGlobals:
		place = jen.Id("g").Dot(g.fields[v])
	case v.Type.Dynamic:
		return jen.Parens(jen.Op("*").Id("w").Dot("Seq").Call(jen.Lit(v.Slot)))
	default:
		place = jen.Id("s").Dot(g.fields[v])
	}
	if len(p.Var.Type.Shape) > 0 && !p.Var.Type.Dynamic {
		place.Index(jen.Lit(p.N))
	}
	if p.Var.Home == ir.InStrand {
		place.Index(jen.Id("lane"))
	}
	return place
}

// inBlock reports whether a block holds v.
func inBlock(v *ir.Variable) bool { return v.Home == ir.InStrand && !v.Type.Dynamic }

func (g *generator) read(p ir.Component) *jen.Statement {
	switch k := p.Var.Type.Kind; {
	case !inBlock(p.Var) || !g.isPacked(k):
		return g.home(p)
	case k == ir.Bool:
		return jen.Parens(g.home(p).Op("!=").Lit(0))
	default:
		return g.unpack(k, g.home(p))
	}
}
