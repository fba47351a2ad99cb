package check

import (
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) input(d *syntax.Decl) {
	t := c.typ(d.Type)
	if !t.IsValue() && t.Kind != types.ImageKind {
		c.errorf(d.Type.Pos(), "an input cannot have the type %s; take an image or values, and build it from them", t)
		t = types.Invalid
	}
	in := &typed.Input{Doc: d.Doc}
	var value typed.Expr
	if load, ok := d.Value.(*syntax.Load); ok {
		in.File = c.fileName(load)
		c.checkLoadable(load, t)
	} else if d.Value != nil {
		value = c.exprAs(d.Value, t, "the default of "+d.Name.Text)
	}
	in.Var = c.declare(d.Name, t, typed.Global)
	switch {
	case value == nil:
	case firstVarying(value) == nil:
		in.Default = &typed.Body{Value: value}
	default:
		c.computeDefault(in, value, d.Value.Place().Outer)
	}
	c.prog.Inputs, c.inputs[in.Var] = append(c.prog.Inputs, in), in
	c.noteVar(in.Var.Pos, in.Var)
}

// computeDefault declares an input among the globals, with the value that the caller gives or
// else with this one, which has a span in the source.
func (c *checker) computeDefault(in *typed.Input, value typed.Expr, span source.Span) {
	v := in.Var
	in.Computed = &typed.ComputedDefault{
		Formula: onOneLine(span.From.Text(c.text).Within(span)),
		IsGiven: &typed.Var{Type: types.Bool, Pos: v.Pos, Role: typed.Global},
		Given:   &typed.Var{Name: v.Name, Type: v.Type, Pos: v.Pos, Role: typed.Global},
	}
	choice := node(typed.Cond, v.Type, v.Pos, typed.UseOf(in.Computed.IsGiven, v.Pos), typed.UseOf(in.Computed.Given, v.Pos), value)
	c.prog.Setup.Stmts = append(c.prog.Setup.Stmts, &typed.Declare{Var: v, Value: choice})
}

// onOneLine returns source text without its comments and line breaks.
func onOneLine(text string) string {
	var line strings.Builder
	for _, t := range syntax.Tokens(text) {
		if t.Gap != "" {
			line.WriteByte(' ')
		}
		line.WriteString(t.Text)
	}
	return line.String()
}
