package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// skipUnneededGlobals finds the globals that serve only computed defaults, as a histogram may serve
// a level. Each is then computed, or loaded, only if one of those inputs is not given.
func (c *checker) skipUnneededGlobals() {
	p := c.prog
	always, serves := map[*typed.Var]bool{}, map[*typed.Var][]*typed.Var{} // the IsGiven of each input that a global serves
	need := func(body *typed.Body, flags []*typed.Var) {
		free, _ := body.Variables()
		for _, v := range free {
			always[v] = always[v] || flags == nil
			for _, flag := range flags {
				if !slices.Contains(serves[v], flag) {
					serves[v] = append(serves[v], flag)
				}
			}
		}
	}
	for _, body := range p.Bodies() {
		if body != p.Setup {
			need(body, nil)
		}
	}
	for _, s := range slices.Backward(p.Setup.Stmts) { // so that each global comes after all that read it
		body := &typed.Body{Stmts: []typed.Stmt{s}}
		d, _ := s.(*typed.Declare)
		switch {
		case d != nil && c.inputs[d.Var] != nil:
			need(body, []*typed.Var{c.inputs[d.Var].Computed.IsGiven})
		case d != nil && serves[d.Var] != nil && !always[d.Var] && canBeSkipped(d):
			need(body, serves[d.Var])
			d.Value = node(typed.Cond, d.Var.Type, d.Var.Pos, allOf(serves[d.Var]), zeroOf(d.Var.Type, d.Var.Pos), d.Value)
		default:
			need(body, nil)
		}
	}
	for _, load := range p.Inputs {
		for i, in := range p.Inputs {
			if load.Hidden && !always[load.Var] && in.Computed != nil && slices.Contains(serves[load.Var], in.Computed.IsGiven) {
				load.Serves = append(load.Serves, i)
			}
		}
	}
}

func canBeSkipped(d *typed.Declare) bool {
	v := d.Var
	return d.Value != nil && v.Type.IsValue() && !v.Output && !v.Assigned && !(&typed.Body{Value: d.Value}).HasEffects()
}

// allOf returns whether all of some bools hold.
func allOf(flags []*typed.Var) typed.Expr {
	first := typed.UseOf(flags[0], flags[0].Pos)
	if len(flags) == 1 {
		return first
	}
	return node(typed.Cond, types.Bool, first.Pos, first, allOf(flags[1:]), intLiteral(types.Bool, 0, first.Pos))
}

// zeroOf returns the simplest value of a value type.
func zeroOf(t *types.Type, pos source.Pos) typed.Expr {
	switch {
	case t.IsDynamic():
		return node(typed.Convert, t, pos, node(typed.Cons, types.Empty, pos))
	case t.Kind == types.SeqKind:
		return node(typed.Cons, t, pos, slices.Repeat([]typed.Expr{zeroOf(t.Elem, pos)}, t.Len)...)
	}
	return &typed.Node{Op: typed.Literal, Type: t, Pos: pos}
}
