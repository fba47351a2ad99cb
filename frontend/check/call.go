package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// callee returns the name of the function that e calls, or nil if e is a probe.
// A variable hides a function only if it can be probed, so `real max = max(a, b)`
// leaves max usable.
func (c *checker) callee(e *syntax.Call) *syntax.Name {
	name, ok := e.Fun.(*syntax.Name)
	if !ok {
		return nil
	}
	if text := name.Text; c.isFunction(text) && !c.canProbe(text) {
		return name
	}
	if _, ok := c.spelling(name); ok {
		return name
	}
	return nil
}

// specialFunctions are those that no scheme describes, apart from the reductions.
var specialFunctions = []string{"sphere", "concat", "histogram"}

func (c *checker) isFunction(name string) bool {
	return c.functions[name] != nil || c.isBuiltin(name)
}

func (c *checker) isBuiltin(name string) bool {
	return c.Universe.Builtins[name] != nil || reductions[name] != nil || slices.Contains(specialFunctions, name)
}

func (c *checker) canProbe(name string) bool {
	v := c.scope.lookup(name)
	return v != nil && (v.Type.Kind == types.FieldKind || v.Type.Kind == types.InvalidKind)
}

func (c *checker) call(e *syntax.Call) typed.Expr {
	name := c.callee(e)
	if name == nil {
		if derivative := c.regrouped(e); derivative != nil {
			return c.expr(derivative)
		}
		return c.probe(e)
	}
	if f := c.functions[name.Text]; f != nil {
		c.noteFunction(name, f)
		c.called(f, e.Pos())
		c.noteRoughness(f.roughness)
		result := node(typed.Call, f.Result, e.Pos(), c.arguments(name, f.Params, e.Args)...)
		result.Function = f.Function
		return result
	}
	switch s, isWord := c.spelling(name); {
	case isWord && s.Operands == 0:
		return c.errorf(e.Pos(), "%s is a number; write it without parentheses", name.Text)
	case isWord:
		return c.errorf(e.Pos(), "%s stands for %s, and takes %s, not %d", name.Text, s.Symbol, plural(s.Operands, "argument"), len(e.Args))
	case name.Text == "sphere":
		return c.listed(c.sphere(e))
	case name.Text == "concat":
		return c.tensor(e, c.exprs(e.Args))
	case name.Text == "histogram":
		return c.histogram(e)
	case reductions[name.Text] != nil && len(e.Args) == 1:
		return c.reduction(name, e.Args[0])
	case c.Universe.Builtins[name.Text] == nil:
		return c.errorf(e.Pos(), "%s takes one sequence, as in %[1]s { e | x in s }", name.Text)
	case name.Text == "length" && len(e.Args) == 1:
		seq := c.iterable(e.Args[0])
		if isQuery(seq) {
			return c.count(seq)
		}
		if t := seq.Type; seq.Op == typed.Use && t.Kind == types.SeqKind && !t.IsDynamic() {
			return intLiteral(types.Int, int64(t.Len), e.Pos())
		}
		return c.apply(name.Text, e.Pos(), seq)
	}
	x := c.apply(name.Text, e.Pos(), c.exprs(e.Args)...)
	c.noteBuiltin(name.Span, x)
	return x
}

func (c *checker) probe(e *syntax.Call) typed.Expr {
	field, args := c.expr(e.Fun), c.exprs(e.Args)
	switch t := field.Type; {
	case anyInvalid(field):
		return field
	case t.Kind == types.ImageKind:
		return c.errorf(e.Pos(), "an image cannot be probed; convolve it with a kernel first, as in `img ⊛ bspln3`, or read one sample with img[…]")
	case t.Kind != types.FieldKind:
		return c.errorf(e.Pos(), "only a function can be called and only a field probed, but this has the type %s", t)
	case len(args) != 1:
		return c.errorf(e.Pos(), "a probe takes one position, of type %s%s", types.Position(t.Dim), hidingHint(e.Fun))
	}
	c.noteRoughness(types.Smooth - field.Type.Continuity)
	position := c.convert(args[0], types.Position(field.Type.Dim), "a position in "+field.Type.String()+hidingHint(e.Fun))
	return node(typed.Probe, types.Tensor(field.Type.Shape...), e.Pos(), field, position)
}

func (c *checker) noteRoughness(n int) {
	if c.function != nil {
		c.function.roughness = max(c.function.roughness, n)
	}
}

// apply applies the first meaning of a builtin that fits args.
func (c *checker) apply(name string, pos source.Pos, args ...typed.Expr) typed.Expr {
	if anyInvalid(args...) {
		return invalid(pos)
	}
	argTypes := make([]*types.Type, len(args))
	for i, arg := range args {
		argTypes[i] = arg.Type
	}
	for _, b := range c.Universe.Builtins[name] {
		inst, ok := b.Instantiate(argTypes)
		if !ok {
			continue
		}
		converted := make([]typed.Expr, len(args))
		for i, arg := range args {
			converted[i] = c.convert(arg, inst.Params[i], "an operand of "+name)
		}
		result := node(typed.Apply, c.sized(&syntax.At{Start: pos}, inst.Result), pos, converted...)
		if result.Builtin = b; b.Stage && !anyInvalid(result) {
			c.allowStage(result, pos, name, stageExample(result))
		}
		return result
	}
	if len(args) == 0 {
		return c.errorf(pos, "%s needs arguments", name)
	}
	return c.errorf(pos, "cannot apply %s to (%s)%s", c.shown(name, pos), c.typeNames(args), c.operandHint(name, pos, argTypes))
}
