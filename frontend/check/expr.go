package check

import (
	"cmp"
	"math"
	"strconv"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func invalid(pos source.Pos) typed.Expr { return &typed.Node{Type: types.Invalid, Pos: pos} }

func (c *checker) errorf(pos source.Pos, format string, args ...any) typed.Expr {
	for i, arg := range args {
		if t, ok := arg.(*types.Type); ok {
			args[i] = c.typeName(t)
		}
	}
	c.log.Errorf(pos, format, args...)
	return invalid(pos)
}

func anyInvalid(exprs ...typed.Expr) bool {
	for _, e := range exprs {
		if e.Type.Kind == types.InvalidKind {
			return true
		}
	}
	return false
}

func node(op typed.Op, t *types.Type, pos source.Pos, args ...typed.Expr) typed.Expr {
	if anyInvalid(args...) || t.Kind == types.InvalidKind {
		return invalid(pos)
	}
	return &typed.Node{Op: op, Type: t, Pos: pos, Args: args}
}

func intLiteral(t *types.Type, n int64, pos source.Pos) typed.Expr {
	return &typed.Node{Op: typed.Literal, Type: t, Pos: pos, Int: n}
}

func realLiteral(t *types.Type, x float64, pos source.Pos) typed.Expr {
	return &typed.Node{Op: typed.Literal, Type: t, Pos: pos, Real: x}
}

// exprAs checks e and converts it to want. Messages call the place that needs the value by the
// phrase what.
func (c *checker) exprAs(e syntax.Expr, want *types.Type, what string) typed.Expr {
	return c.convert(c.exprFor(e, want), want, what)
}

func (c *checker) convert(e typed.Expr, want *types.Type, what string) typed.Expr {
	switch {
	case anyInvalid(e) || want.Kind == types.InvalidKind:
		return invalid(e.Pos)
	case e.Type.Equal(want):
		return e
	case !e.Type.ConvertsTo(want):
		return c.errorf(e.Pos, "%s needs the type %s, but this has the type %s%s", what, want, e.Type, c.conversionHint(e, want))
	case e.Op == typed.Literal:
		*e = *realLiteral(want, float64(e.Int), e.Pos) // in place, since bigInts may hold it
		return e
	case e.Op == typed.Cons && e.Type.Kind == types.SeqKind && len(e.Args) > 0 && !e.Type.Elem.Equal(want.Elem):
		return c.convert(node(typed.Cons, types.Seq(want.Elem, len(e.Args)), e.Pos, c.convertAll(e.Args, want.Elem)...), want, what)
	case e.Type.IsDynamic():
		x := c.temp(e.Type.Elem, e.Pos)
		return c.collect(loopNest{{Var: x, In: e}}, c.convert(typed.UseOf(x, e.Pos), want.Elem, what))
	}
	return node(typed.Convert, want, e.Pos, e)
}

func (c *checker) convertAll(exprs []typed.Expr, want *types.Type) []typed.Expr {
	converted := make([]typed.Expr, len(exprs))
	for i, e := range exprs {
		converted[i] = c.convert(e, want, "an element")
	}
	return converted
}

func (c *checker) exprs(list []syntax.Expr) []typed.Expr {
	checked := make([]typed.Expr, len(list))
	for i, e := range list {
		checked[i] = c.expr(e)
	}
	return checked
}

func (c *checker) expr(e syntax.Expr) typed.Expr { return c.checked(e, c.anyExpr(c.inSymbols(e))) }

// checked returns x, the typed form of e, after noting its type and giving the errors at e
// their span.
func (c *checker) checked(e syntax.Expr, x typed.Expr) typed.Expr {
	c.noteType(e, x.Type)
	if c.log.Cover(e.Pos(), e.Place().Span); e.Place().Span.Contains(x.Pos) {
		c.log.Cover(x.Pos, e.Place().Span)
	}
	return x
}

func (c *checker) anyExpr(e syntax.Expr) typed.Expr {
	switch e := e.(type) {
	case *syntax.Name:
		return c.name(e)
	case *syntax.Literal:
		return c.literal(e)
	case *syntax.Operation:
		return c.operation(e)
	case *syntax.Cond:
		return c.conditional(e)
	case *syntax.Call:
		return c.call(e)
	case *syntax.Index:
		return c.index(e)
	case *syntax.Select:
		return c.selection(e)
	case *syntax.Tensor:
		return c.tensor(e, c.exprs(e.Rows))
	case *syntax.Sequence:
		return c.sequence(e)
	case *syntax.Comprehension:
		loops, elem := c.comprehension(e)
		if c.seqOf(e, elem.Type, types.Dynamic) == types.Invalid {
			return invalid(e.Pos())
		}
		return c.collect(loops, elem)
	case *syntax.Filled:
		return c.filled(e)
	case *syntax.Load:
		return c.load(e)
	}
	panic("check: unknown kind of expression")
}

func (c *checker) name(e *syntax.Name) typed.Expr {
	if v := c.scope.lookup(e.Text); v != nil {
		return c.use(v, e.Pos())
	}
	if s, ok := c.spelling(e); ok && s.Operands == 0 {
		c.words[e.Pos()] = e.Span
		pi := &syntax.Literal{Kind: syntax.RealLiteral, Text: syntax.Pi}
		pi.At = e.At
		return c.literal(pi)
	}
	if k, ok := c.Universe.Kernels[e.Text]; ok {
		return &typed.Node{Op: typed.Kernel, Type: types.Kernel(k), Pos: e.Pos(), Text: e.Text}
	}
	return c.undeclared(e)
}

func (c *checker) literal(e *syntax.Literal) typed.Expr {
	switch e.Kind {
	case syntax.BoolLiteral:
		return intLiteral(types.Bool, boolToInt(e.Text == "true"), e.Pos())
	case syntax.StringLiteral:
		return &typed.Node{Op: typed.Literal, Type: types.String, Pos: e.Pos(), Text: e.Text}
	case syntax.IntLiteral:
		n, err := strconv.ParseInt(e.Text, 10, 64)
		if err != nil {
			return c.errorf(e.Pos(), "this number does not fit in an int; write it as a real")
		}
		x := intLiteral(types.Int, n, e.Pos())
		if !c.fitsInt(n) {
			c.bigInts = append(c.bigInts, x)
		}
		return x
	case syntax.RealLiteral:
		if e.Text == syntax.Pi {
			c.noteSymbol("π", e.Place())
		}
		x, _ := strconv.ParseFloat(e.Text, 64) // too large a number is infinite, as in C
		return realLiteral(types.Real, x, e.Pos())
	}
	panic("check: unknown kind of literal")
}

func (c *checker) operation(e *syntax.Operation) typed.Expr {
	operand := func(i int, t *types.Type) typed.Expr { return c.convert(c.expr(e.Args[i]), t, "an operand of "+e.Op) }
	switch pos := e.Pos(); e.Op {
	case "&&":
		return node(typed.Cond, types.Bool, pos, operand(0, types.Bool), operand(1, types.Bool), intLiteral(types.Bool, 0, pos))
	case "||":
		return node(typed.Cond, types.Bool, pos, operand(0, types.Bool), intLiteral(types.Bool, 1, pos), operand(1, types.Bool))
	case "..":
		return node(typed.Range, types.Seq(types.Int, types.Dynamic), pos, operand(0, types.Int), operand(1, types.Int))
	case "real":
		return operand(0, types.Real)
	case "int":
		x := c.expr(e.Args[0])
		if x.Type.Kind == types.IntKind {
			return x
		}
		return c.applyOperator(e, x)
	case "#":
		h := c.expr(e.Args[0])
		if h.Type.Kind != types.KernelKind && !anyInvalid(h) {
			return c.errorf(pos, "# declares the continuity of a kernel, but this has the type %s", h.Type)
		}
		k, _ := c.intIn(e.Args[1], "a continuity", 0, types.Smooth-1)
		return node(typed.Convert, types.Kernel(k), pos, h)
	case "-":
		if n, ok := e.Args[0].(*syntax.Literal); ok && len(e.Args) == 1 && n.Kind == syntax.IntLiteral {
			negative := *n // as one literal, the least int fits
			negative.At, negative.Text = e.At, "-"+n.Text
			return c.literal(&negative)
		}
	}
	if derivatives, operand := c.underDerivatives(e); derivatives != nil {
		return c.differentiate(derivatives, c.expr(operand))
	}
	return c.applyOperator(e, c.exprs(e.Args)...)
}

func (c *checker) applyOperator(e *syntax.Operation, args ...typed.Expr) typed.Expr {
	x := c.apply(e.Op, e.Pos(), args...)
	c.noteSymbol(e.Op, e.Place())
	c.noteBuiltin(cmp.Or(c.words[e.Pos()], nameSpan(e.Op, e.Pos())), x)
	return c.checked(e, x)
}

func (c *checker) conditional(e *syntax.Cond) typed.Expr {
	then := c.expr(e.Then)
	cond := c.exprAs(e.Cond, types.Bool, "a condition")
	otherwise := c.expr(e.Else)
	t := types.Join(then.Type, otherwise.Type)
	if t == nil {
		return c.errorf(e.Pos(), "the two arms have different types, %s and %s", then.Type, otherwise.Type)
	}
	return node(typed.Cond, t, e.Pos(), cond, c.convert(then, t, "an arm"), c.convert(otherwise, t, "an arm"))
}

func (c *checker) filled(e *syntax.Filled) typed.Expr {
	shape, ok := c.shape(e.Shape)
	switch {
	case !ok:
		return invalid(e.Pos())
	case e.Word == "zeros":
		return realLiteral(c.sized(e, types.Tensor(shape...)), 0, e.Pos())
	case e.Word == "nan":
		return realLiteral(c.sized(e, types.Tensor(shape...)), math.NaN(), e.Pos())
	case len(shape) != 1:
		return c.errorf(e.Pos(), "identity takes one size, as in identity[3]")
	}
	return node(typed.Identity, c.sized(e, types.Tensor(shape[0], shape[0])), e.Pos())
}
