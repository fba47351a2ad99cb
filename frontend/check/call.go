package check

import (
	"cmp"
	"strings"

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
	v := c.scope.lookup(name.Text)
	if v != nil && (v.Type.Kind == types.FieldKind || v.Type.Kind == types.InvalidKind) {
		return nil
	}
	if text := name.Text; c.functions[text] != nil || c.Universe.Builtins[text] != nil || reductions[text] != nil || text == "sphere" || text == "concat" {
		return name
	}
	return nil
}

// regrouped returns ∇(f(a)) for ∇f(a), where f is a function and no field. It
// returns nil for any other call.
func (c *checker) regrouped(e *syntax.Call) syntax.Expr {
	if c.callee(e) != nil {
		return e
	}
	op, ok := e.Fun.(*syntax.Operation)
	if !ok || !strings.HasPrefix(op.Op, "∇") {
		return nil
	}
	call, derivative := *e, *op
	call.Fun, call.Start = op.Args[0], op.Args[0].Pos()
	if derivative.Args = []syntax.Expr{c.regrouped(&call)}; derivative.Args[0] == nil {
		return nil
	}
	return &derivative
}

// underDerivatives splits e into the derivatives at its head, and their operand.
func (c *checker) underDerivatives(e syntax.Expr) (derivatives []*syntax.Operation, operand syntax.Expr) {
	if call, ok := e.(*syntax.Call); ok {
		e = cmp.Or(c.regrouped(call), e)
	}
	for op, ok := e.(*syntax.Operation); ok && strings.HasPrefix(op.Op, "∇"); op, ok = e.(*syntax.Operation) {
		derivatives, e = append(derivatives, op), op.Args[0]
	}
	return derivatives, e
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
		c.requireGlobals(f, e.Pos())
		c.noteRoughness(f.roughness)
		result := node(typed.Call, f.Result, e.Pos(), c.arguments(name, f.Params, e.Args)...)
		result.Function = f.Function
		return result
	}
	switch {
	case name.Text == "sphere":
		return c.listed(c.sphere(e))
	case name.Text == "concat":
		return c.tensor(e, c.exprs(e.Args))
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
	return c.apply(name.Text, e.Pos(), c.exprs(e.Args)...)
}

func (c *checker) probe(e *syntax.Call) typed.Expr {
	field, args := c.expr(e.Fun), c.exprs(e.Args)
	switch t := field.Type; {
	case anyInvalid(field):
		return field
	case t.Kind == types.ImageKind:
		return c.errorf(e.Pos(), "an image cannot be probed; convolve it with a kernel first, as in `img ⊛ bspln3`")
	case t.Kind != types.FieldKind:
		return c.errorf(e.Pos(), "only a function can be called and only a field probed, but this has the type %s", t)
	case len(args) != 1:
		return c.errorf(e.Pos(), "a probe takes one position, of type %s", types.Position(t.Dim))
	}
	c.noteRoughness(types.Smooth - field.Type.Continuity)
	position := c.convert(args[0], types.Position(field.Type.Dim), "a position in "+field.Type.String())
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
	argTypes, argNames := make([]*types.Type, len(args)), make([]string, len(args))
	for i, arg := range args {
		argTypes[i] = arg.Type
	}
	for _, b := range c.Universe.Builtins[name] {
		inst, ok := b.Instantiate(argTypes)
		if !ok {
			continue
		}
		if inst.Result.Continuity < 0 {
			return c.errorf(pos, "cannot apply %s: the type %s has no continuous derivative left%s", name, args[0].Type, c.smootherKernels(";", 1))
		}
		converted := make([]typed.Expr, len(args))
		for i, arg := range args {
			converted[i] = c.convert(arg, inst.Params[i], "an operand of "+name)
		}
		result := node(typed.Apply, c.sized(syntax.At{Start: pos}, inst.Result), pos, converted...)
		result.Builtin = b
		return result
	}
	if len(args) == 0 {
		return c.errorf(pos, "%s needs arguments", name)
	}
	for i, t := range argTypes {
		argNames[i] = t.String()
	}
	shown := name
	if name == "|" {
		shown = "|…|"
	}
	return c.errorf(pos, "cannot apply %s to (%s)%s", shown, strings.Join(argNames, ", "), c.operandHint(name, argTypes))
}
