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
