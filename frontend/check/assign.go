package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) assign(s *syntax.Assign) typed.Stmt {
	name := s.Variable()
	v := c.scope.lookup(name.Text)
	if v == nil {
		c.undeclared(name)
		return nil
	}
	c.allowAssignment(s, v)
	result := &typed.Assign{Var: v, Pos: s.Pos()}
	switch {
	case s.Target != name:
		v.Patched, result.Value = true, c.patched(s)
	case s.Op != "":
		op := &syntax.Operation{At: s.At, Op: s.Op, Args: []syntax.Expr{name, s.Value}}
		result.Value = c.exprAs(op, v.Type, v.Name)
	default:
		result.Value = c.exprAs(s.Value, v.Type, v.Name)
	}
	c.noteVar(name.Pos(), v) // last, since the operator of `x += e` has the same position
	v.Assigned = true
	c.keep(v)
	delete(c.flow.unset, v)
	return result
}

func (c *checker) allowAssignment(s *syntax.Assign, v *typed.Var) {
	switch {
	case v.Role == typed.Constant:
		c.errorf(s.Pos(), "%s is a const, and cannot be assigned", v.Name)
	case v.Role != typed.Global && c.function != nil && c.function.outside.lookup(v.Name) == v:
		c.errorf(s.Pos(), "%s is declared outside the formula of %s, which can only read it", v.Name, c.function.Name)
	case v.Role != typed.Global:
	case c.place != inSetup && c.place != inGlobalBlock:
		c.errorf(s.Pos(), "%s is a global, and only a global block can assign it", v.Name)
	case c.place != inSetup && v.Type.IsStatic():
		c.errorf(s.Pos(), "%s has the type %s, and cannot change once the strands exist", v.Name, v.Type)
	case c.place != inSetup && c.captured[v] != "":
		c.log.Warnf(s.Pos(), "this does not change the field %s, which was made from the value that %s had then; make the field in the strand's method to follow it", c.captured[v], v.Name)
	}
}

// patched returns the value that a variable has once s has assigned one of its elements.
func (c *checker) patched(s *syntax.Assign) typed.Expr {
	var indices []typed.Stmt
	element := c.element(s.Target, &indices)
	value := c.exprFor(s.Value, element.Type)
	if s.Op != "" {
		value = c.applyOperator(&syntax.Operation{At: s.At, Op: s.Op}, element, value)
	}
	if value = c.convert(value, element.Type, "this element of "+s.Variable().Text); anyInvalid(value) {
		return value
	}
	for ; element.Op != typed.Use; element = element.Args[0] {
		value = node(typed.Replace, element.Args[0].Type, element.Pos, append(slices.Clone(element.Args), value)...)
		value.Indices = element.Indices
	}
	return after(indices, value)
}

// element returns the expression that reads a target. Its indices become variables, which are
// added to declared, so that each is computed only once.
func (c *checker) element(target syntax.Expr, declared *[]typed.Stmt) typed.Expr {
	index, ok := target.(*syntax.Index)
	if !ok {
		return c.expr(target)
	}
	whole := c.element(index.X, declared)
	switch t := whole.Type; {
	case t.Kind == types.ImageKind:
		return c.errorf(index.Pos(), "the samples of an image cannot be assigned; make a new image, as in sample(F, grid(img))")
	case t.IsStatic():
		return c.errorf(index.Pos(), "an element of %s cannot be assigned; give the variable a new value as a whole", t)
	}
	x := c.checked(index, c.indexInto(index, whole))
	for i := 1; i < len(x.Args); i++ {
		x.Args[i] = c.held(x.Args[i], declared)
	}
	return x
}

// held adds to declared a variable that holds x, and returns the expression that reads it.
func (c *checker) held(x typed.Expr, declared *[]typed.Stmt) typed.Expr {
	v := c.temp(x.Type, x.Pos)
	*declared = append(*declared, &typed.Declare{Var: v, Value: x})
	return typed.UseOf(v, x.Pos)
}
