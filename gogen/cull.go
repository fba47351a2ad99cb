package gogen

import (
	"go/token"
	"math"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
)

func cullMethod(c *ir.Cull) string { return "settles" + strconv.Itoa(c.Number) }

// culled returns the expression for a Culled operation.
func (w *writer) culled(v *ir.Value) *jen.Statement {
	first := each(v.Args[1:], func(x *ir.Value) *jen.Statement { return jen.Int().Call(w.operand(x, 0)) })
	return w.operand(v.Args[0], token.LAND.Precedence()).Op("&&").Add(worker("Settles", append([]jen.Code{jen.Lit(v.Aux.(*ir.Cull).Number)}, first...)...))
}

// culls returns the list of them that the runtime is given.
func (g *generator) culls() jen.Code {
	var culls []jen.Code
	for _, c := range g.Culls {
		culls = append(culls, jen.Values(
			field("Image", jen.Lit(slices.Index(g.Images, c.Image))), field("Taps", jen.Lit(c.Probe.Taps())), field("Settles", jen.Id("g").Dot(cullMethod(c)))))
	}
	return jen.Index().Add(engine("Cull"), multiline(culls...))
}

// cullMethods writes the methods that judge a brick by the bounds of its samples.
func (g *generator) cullMethods(f *jen.File) {
	for _, c := range g.Culls {
		var body []jen.Code
		w, names := &writer{generator: g, locals: newLocals()}, make([]jen.Code, len(c.Terms))
		w.locals.claim("samples")
		for n, term := range c.Terms {
			label := "anything"
			if term.Value != nil {
				label = term.Label()
			}
			names[n] = jen.Id(w.claimLocal(label))
			body = append(body, jen.Add(names[n]).Op(":=").Add(w.bounds(term, names)))
		}
		body = append(body, jen.Return(jen.Add(names[len(names)-1]).Dot("Is").Call(jen.Lit(c.Outcome))))
		f.Line().Add(comment("%s reports whether the test on %s is %t wherever the samples of %s are within these bounds.",
			cullMethod(c), OneLine(c.Terms[len(c.Terms)-1].Pos.LineName()), c.Outcome, c.Image))
		f.Add(g.receiver()).Id(cullMethod(c)).Params(jen.Id("samples").Add(engine("Interval"))).Bool().Block(body...)
	}
}

// bounds returns the expression for a term, given the names of those before it.
func (w *writer) bounds(t *ir.Term, names []jen.Code) jen.Code {
	switch {
	case t.Value == nil:
		return engine("BoundReal").Call(jen.Qual("math", "NaN").Call())
	case t.Op == ir.Mul && t.Args[0] == t.Args[1]:
		return jen.Add(names[t.Args[0]]).Dot("Square").Call()
	case t.Args != nil:
		var others []jen.Code
		for _, n := range t.Args[1:] {
			others = append(others, names[n])
		}
		return jen.Add(names[t.Args[0]]).Dot(t.BoundsMethod()).Call(others...)
	case t.Partial != nil:
		return partialBounds(t.Partial)
	}
	value := w.typed(t.Value)
	if t.Type.Kind == ir.Bool {
		return engine("BoundBool").Call(value)
	}
	return engine("BoundReal").Call(jen.Float64().Call(value))
}

func partialBounds(p *ir.Partial) jen.Code {
	total, gain, slack := 1.0, 1.0, 0x1p-17 // slack is twice what float32 can lose between a sample and the sum
	for _, order := range p.Orders {
		weights, coefficients := p.Probe.Kernel.Gain(order)
		if gain, slack = gain*weights, slack*max(1, coefficients); order > 0 {
			total = 0
		}
	}
	up := func(x float64) jen.Code { return jen.Lit(math.Ceil(x*1e6) / 1e6) }
	return jen.Id("samples").Dot("Weighted").Call(jen.Lit(total), up(gain), up(slack))
}
