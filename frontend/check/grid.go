package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func isOverGrid(loop *typed.Foreach) bool { return loop.In.Type.Kind == types.GridKind }

// overGrid returns the Reduce of elem over a grid. Only global code can give that to the
// workers, and a function may be called from anywhere, so it also gets the same reduction from
// inLoops. The element becomes a function, which the two share.
func (c *checker) overGrid(name *syntax.Name, loop *typed.Foreach, elem typed.Expr, bins []typed.Expr, inLoops func(loopNest, typed.Expr) typed.Expr) typed.Expr {
	var before []typed.Stmt
	grid := c.held(loop.In, &before)
	c.heldGrids[grid.Var] = loop.In
	if isGuard(elem, loop.Var) { // what is hoisted from one arm must not run, and perhaps fail, for the other
		arm := func(elem typed.Expr) typed.Expr {
			return c.overGrid(name, &typed.Foreach{Var: loop.Var, In: grid}, elem, bins, inLoops)
		}
		then, otherwise := arm(elem.Args[1]), arm(elem.Args[2])
		return after(before, node(typed.Cond, then.Type, elem.Pos, elem.Args[0], then, otherwise))
	}
	c.hoistSweeps(elem, loop.Var, &before)
	f := &typed.Function{Name: name.Text, Params: []*typed.Var{loop.Var}, Result: elem.Type, Body: &typed.Body{Stmts: []typed.Stmt{&typed.Return{Value: elem}}}}
	c.prog.Functions = append(c.prog.Functions, f)

	each := c.temp(loop.Var.Type, name.Pos())
	call := node(typed.Call, elem.Type, elem.Pos, typed.UseOf(each, name.Pos()))
	call.Function = f
	looped := inLoops(loopNest{{Var: each, In: grid}}, call)
	result := node(typed.Reduce, looped.Type, name.Pos(), append([]typed.Expr{grid}, bins...)...)
	result.Text, result.Function, result.Body = name.Text, f, &typed.Body{Value: looped}
	return after(before, result)
}

// isGuard reports whether e is a conditional that goes the same way for all elements, with a
// stage or a reduction over a grid in it.
func isGuard(e typed.Expr, loopVar *typed.Var) bool {
	if e.Op != typed.Cond || !(&typed.Body{Value: e}).Contains(typed.CoversGrid) {
		return false
	}
	cond := &typed.Body{Value: e.Args[0]}
	free, _ := cond.Variables()
	return !slices.Contains(free, loopVar) && !cond.HasEffects()
}

// hoistSweeps takes the stages and the reductions over grids that are the same for all
// elements out of elem, so that they run once and not for each voxel. They become variables,
// which are added to before.
func (c *checker) hoistSweeps(elem typed.Expr, loopVar *typed.Var, before *[]typed.Stmt) {
	_, varies := (&typed.Body{Value: elem}).Variables()
	varies[loopVar] = true
	var visitor typed.Visitor
	visitor.Expr = func(e typed.Expr) bool {
		body := &typed.Body{Value: e}
		if !body.Contains(typed.CoversGrid) {
			return false
		}
		if free, _ := body.Variables(); !slices.ContainsFunc(free, func(v *typed.Var) bool { return varies[v] }) && !body.HasEffects() {
			moved := *e
			*e = *c.held(&moved, before)
			return false
		}
		if e.Op == typed.Call && c.functions[e.Function.Name] != nil && c.functions[e.Function.Name].Function == e.Function {
			visitor.Exprs(e.Args...) // the function has other callers, so its body must stay as it is
			return false
		}
		return true
	}
	visitor.Exprs(elem)
}

// warnRepeatedReductions finds those over a grid that each strand, or each element of another
// grid, would run again for the same result. Only the element of a reduction is hoisted by itself,
// and not a function that it calls.
func (c *checker) warnRepeatedReductions() {
	repeated := typed.Visitor{Expr: func(e typed.Expr) bool {
		if e.Op == typed.Reduce && c.isSameForAll(e) {
			c.log.Warnf(e.Pos, "this %s runs over its whole grid again for each strand or voxel, which is very slow; give its result to a global, and use that here", e.Text)
		}
		return true
	}}
	for _, body := range []*typed.Body{c.prog.Init, c.prog.StartMethod, c.prog.UpdateMethod, c.prog.Stabilize} {
		repeated.Body(body)
	}
	for _, arg := range c.prog.Args {
		repeated.Body(arg)
	}
	(&typed.Visitor{Expr: func(e typed.Expr) bool {
		if e.Op == typed.Reduce {
			repeated.Body(e.Function.Body)
		}
		return true
	}}).Body(c.prog.Setup)
}

// isSameForAll reports whether a reduction depends on nothing but globals.
func (c *checker) isSameForAll(reduce typed.Expr) bool {
	body := &typed.Body{Value: reduce}
	free, _ := body.Variables()
	for i := 0; i < len(free); i++ {
		if value := c.heldGrids[free[i]]; value != nil {
			more, _ := (&typed.Body{Value: value}).Variables()
			free = append(free, more...)
		} else if free[i].Role != typed.Global && free[i].Role != typed.Constant {
			return false
		}
	}
	return !body.HasEffects()
}
