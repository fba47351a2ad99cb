package gogen

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// verdict returns the expression for a Verdict operation.
func (w *writer) verdict(v *ir.Value) *jen.Statement {
	first := each(v.Args[1:], func(x *ir.Value) *jen.Statement { return jen.Int().Call(w.operand(x, 0)) })
	verdict := worker("Verdict", append([]jen.Code{jen.Lit(v.Aux.(*ir.Cull).Number), w.operand(v.Args[0], 0)}, first...)...)
	if w.Double {
		return w.real().Call(verdict)
	}
	return verdict
}

// A cullMethod is one of the functions on intervals that a cull has.
type cullMethod struct {
	*ir.Cull
	field string // of the runtime's Cull
	terms []*ir.Term
}

func methodsOf(c *ir.Cull) []cullMethod {
	return slices.DeleteFunc([]cullMethod{{c, "Settles", c.Test}, {c, "Bounds", c.Bounds}, {c, "Kept", c.Kept}}, func(m cullMethod) bool { return m.terms == nil })
}

func (m cullMethod) name() string { return strings.ToLower(m.field) + strconv.Itoa(m.Number) }

// parameter names what the method is given the bounds of.
func (m cullMethod) parameter() string {
	if m.Kind == abi.SideCull && m.field != "Bounds" {
		return "probed"
	}
	return "samples"
}

// culls returns the list of them that the runtime is given.
func (g *generator) culls() jen.Code {
	var culls []jen.Code
	for _, c := range g.Culls {
		fields := []jen.Code{field("Kind", enum(c.Kind)), field("Image", jen.Lit(slices.Index(g.Images, c.Image))), field("Taps", jen.Lit(c.Probe.Taps())), field("Width", jen.Lit(c.Probe.Image.Width()))}
		fields = append(fields, field("Terms", jen.Lit(len(c.Test)+len(c.Bounds))))
		if c.HasSlopes() {
			fields = append(fields, field("Slopes", jen.True()))
		}
		if c.Leaps {
			fields = append(fields, field("Leaps", jen.True()))
		}
		for _, m := range methodsOf(c) {
			fields = append(fields, field(m.field, jen.Id("g").Dot(m.name())))
		}
		culls = append(culls, jen.Values(fields...))
	}
	return jen.Index().Add(engine("Cull"), multiline(culls...))
}

// cullMethods writes the methods by which the runtime judges a cube.
func (g *generator) cullMethods(f *jen.File) {
	for _, c := range g.Culls {
		for _, m := range methodsOf(c) {
			g.cullMethod(f, m)
		}
	}
}

func (g *generator) cullMethod(f *jen.File, m cullMethod) {
	var body []jen.Code
	w, names := &writer{generator: g, locals: newLocals()}, make([]jen.Code, len(m.terms))
	w.locals.claim(m.parameter())
	for n, term := range m.terms {
		label := "anything"
		if term.Value != nil {
			label = term.Label()
		}
		names[n] = jen.Id(w.claimLocal(label))
		body = append(body, jen.Add(names[n]).Op(":=").Add(w.bounds(m, term, names)))
	}
	last, line := jen.Add(names[len(names)-1]), OneLine(m.terms[len(m.terms)-1].Pos.LineName())
	given := fmt.Sprintf("wherever the samples of %s are within these bounds", m.Image)
	if m.parameter() != "samples" {
		given = fmt.Sprintf("while the probes of %s are within these bounds", m.Image)
	}
	result := engine("Interval")
	if f.Line(); m.field == "Settles" {
		f.Add(comment("%s reports whether the test on %s is %t %s.", m.name(), line, m.Outcome, given))
		last, result = last.Dot("Is").Call(jen.Lit(m.Outcome)), jen.Bool()
	} else {
		f.Add(comment("%s bounds a value on %s %s.", m.name(), line, given))
	}
	f.Add(g.receiver()).Id(m.name()).Params(jen.Id(m.parameter()).Index().Add(engine("Interval"))).Add(result).Block(append(body, jen.Return(last))...)
}

// bounds returns the expression for a term, given the names of those before it.
func (w *writer) bounds(m cullMethod, t *ir.Term, names []jen.Code) jen.Code {
	switch {
	case t.Value == nil:
		return engine("BoundReal").Call(jen.Qual("math", "NaN").Call())
	case t.Op == ir.Mul && t.Args[0] == t.Args[1]:
		return jen.Add(names[t.Args[0]]).Dot("Square").Call()
	case t.Op == ir.MulAdd && t.Args != nil && t.Args[0] == t.Args[1]:
		return jen.Add(names[t.Args[0]]).Dot("Square").Call().Dot("Add").Call(names[t.Args[2]])
	case t.Op == ir.Var && t.Args != nil:
		return names[t.Args[0]]
	case t.Args != nil:
		var others []jen.Code
		for _, n := range t.Args[1:] {
			others = append(others, names[n])
		}
		return jen.Add(names[t.Args[0]]).Dot(t.BoundsMethod()).Call(others...)
	case t.Partial != nil && m.parameter() != "samples":
		return jen.Id(m.parameter()).Index(jen.Lit(0))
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
	k, along := p.Probe.Kernel, slices.IndexFunc(p.Orders[:], func(order int) bool { return order > 0 })
	gain, differenceGain, slack := 1.0, 1.0, 0x1p-17 // slack is twice what float32 can lose between a sample and the sum
	for axis, order := range p.Orders {
		weights, coefficients := k.Gain(order)
		if gain, slack = gain*weights, slack*max(1, coefficients); axis == along {
			weights = k.DifferenceGain(order)
		}
		differenceGain *= weights
	}
	up := func(x float64) jen.Code { return jen.Lit(math.Ceil(x*1e6) / 1e6) }
	channel := func(kind int) *jen.Statement {
		return jen.Id("samples").Index(jen.Lit(kind*p.Probe.Image.Width() + p.Component))
	}
	if along < 0 {
		return channel(0).Dot("Weighted").Call(jen.Lit(1), up(gain), up(slack))
	}
	total := 0
	if p.Orders[0]+p.Orders[1]+p.Orders[2] == 1 {
		total = 1
	}
	return channel(0).Dot("Derivative").Call(up(gain), up(slack), channel(1+along), jen.Lit(total), up(differenceGain))
}
