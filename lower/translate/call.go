package translate

import (
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
)

// An inlining is a call whose function is being written out.
type inlining struct {
	end *junction

	// In a formula, both arms of a choice by the position run. A return in one cannot
	// jump, so it sets these variables, which later returns yield to.
	byPosition   bool
	done, result *typed.Var
}

func (t *translator) call(f *typed.Function, args []*ir.Value) *ir.Value {
	outer, c := t.calling, &inlining{end: t.newJunction()}
	t.Scope(func(region *ir.Value) {
		c.end.region, t.calling = region, c
		if t.inFormula && !f.Result.IsStatic() {
			c.done, c.result = &typed.Var{Type: types.Bool, Assigned: true}, &typed.Var{Type: f.Result, Assigned: true}
			t.bind(c.done, t.Bool(false))
			t.bind(c.result, t.Zero(TypeOf(f.Result)))
		}
		for i, param := range f.Params {
			t.bind(param, args[i])
		}
		if t.stmts(f.Body.Stmts); !t.Ended() {
			t.arrive(c.end, t.use(c.result))
		}
	})
	if t.calling = outer; len(c.end.arrivals) == 0 {
		ir.Failf(t.Pos, "%s never returns, since a loop in it never ends", f.Name)
	}
	return t.join(c.end)[0]
}

func (t *translator) giveBack(value *ir.Value) {
	c := t.calling
	if c.done != nil {
		value = t.either(t.use(c.done), t.use(c.result), value)
	}
	switch {
	case !c.byPosition:
		t.arrive(c.end, value)
	case c.done == nil:
		t.refuseMovingField()
	default:
		t.assign(c.result, value)
		t.assign(c.done, t.Bool(true))
		// Since this path cannot jump, it joins the others. A variable that it has left without
		// a value would then have none on any path, so it gets a zero that is never used.
		for _, b := range t.env[len(c.end.before):] {
			if b.value == nil && b.v.Type.IsStatic() {
				t.refuseMovingField()
			} else if b.value == nil {
				t.assign(b.v, t.Zero(TypeOf(b.v.Type)))
			}
		}
	}
}
