package check

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// A loopNest is loops without their bodies, outermost first.
type loopNest []*typed.Foreach

// An accumulation writes a comprehension or a reduction as loops that update accumulators.
type accumulation struct {
	*checker
	pos          source.Pos
	loops        loopNest
	before, each []typed.Stmt // what runs before the loops, and in each pass
}

func (c *checker) temp(t *types.Type, pos source.Pos) *typed.Var {
	return &typed.Var{Type: t, Pos: pos}
}

// start returns a new accumulator.
func (a *accumulation) start(value typed.Expr) typed.Expr {
	v := a.temp(value.Type, a.pos)
	v.Assigned = true
	a.before = append(a.before, &typed.Declare{Var: v, Value: value})
	return typed.UseOf(v, a.pos)
}

// let computes a value once in each pass, and returns the variable that holds it.
func (a *accumulation) let(value typed.Expr) typed.Expr {
	v := a.temp(value.Type, a.pos)
	a.each = append(a.each, &typed.Declare{Var: v, Value: value})
	return typed.UseOf(v, a.pos)
}

func (a *accumulation) set(accumulator, value typed.Expr) {
	a.each = append(a.each, &typed.Assign{Var: accumulator.Var, Value: value, Pos: a.pos})
}

func (a *accumulation) op(name string, args ...typed.Expr) typed.Expr {
	return a.apply(name, a.pos, args...)
}

// accumulate returns an accumulator that starts as first, and becomes op(accumulator, x) in
// each pass.
func (a *accumulation) accumulate(op string, first, x typed.Expr) typed.Expr {
	total := a.start(first)
	a.set(total, a.op(op, total, x))
	return total
}

// constant returns n as a value of x's type.
func (a *accumulation) constant(n int64, x typed.Expr) typed.Expr {
	if x.Type.Kind == types.TensorKind {
		return realLiteral(x.Type, float64(n), a.pos)
	}
	return intLiteral(x.Type, n, a.pos)
}

func (a *accumulation) passes() typed.Expr {
	return a.accumulate("+", intLiteral(types.Int, 0, a.pos), intLiteral(types.Int, 1, a.pos))
}

func (a *accumulation) finish(result typed.Expr) typed.Expr {
	body := a.each
	for _, loop := range slices.Backward(a.loops) {
		if anyInvalid(loop.In) {
			return invalid(a.pos)
		}
		loop.Body, body = body, []typed.Stmt{loop}
	}
	return &typed.Node{Op: typed.Let, Type: result.Type, Pos: a.pos, Body: &typed.Body{Stmts: append(a.before, body...), Value: result}}
}

func (c *checker) comprehension(e *syntax.Comprehension) (loopNest, typed.Expr) {
	var loops loopNest
	for _, it := range e.Iterators {
		in := c.iterable(it.In)
		c.open()
		defer c.close()
		v, in := c.loopVar(it, in)
		c.read[v] = true
		loops = append(loops, &typed.Foreach{Var: v, In: in})
	}
	return loops, c.expr(e.Elem)
}

// collect returns the sequence of elem's values.
func (c *checker) collect(loops loopNest, elem typed.Expr) typed.Expr {
	a := &accumulation{checker: c, pos: elem.Pos, loops: loops}
	empty := node(typed.Convert, types.Seq(elem.Type, types.Dynamic), a.pos, node(typed.Cons, types.Empty, a.pos))
	return a.finish(a.accumulate("@", empty, node(typed.Cons, types.Seq(elem.Type, 1), a.pos, elem)))
}

func (c *checker) count(query typed.Expr) typed.Expr {
	a := &accumulation{checker: c, pos: query.Pos, loops: loopNest{{Var: c.temp(c.strand, query.Pos), In: query}}}
	return a.finish(a.passes())
}

// A reducer describes one reduction: the types of element that it takes, and how to build its
// loop.
type reducer struct {
	takes string
	build func(a *accumulation, x typed.Expr) typed.Expr
}

const (
	bools   = "bools"
	scalars = "ints or reals"
	tensors = "ints, reals or tensors"
)

var reductions map[string]*reducer

func init() { // a literal would be an initialization cycle, through the checker
	reductions = map[string]*reducer{
		"sum":      {tensors, (*accumulation).sum},
		"mean":     {tensors, (*accumulation).mean},
		"variance": {scalars, (*accumulation).variance},
		"product":  {scalars, func(a *accumulation, x typed.Expr) typed.Expr { return a.accumulate("*", a.constant(1, x), x) }},
		"min":      {scalars, func(a *accumulation, x typed.Expr) typed.Expr { return a.extreme("min", a.maxInt(), x) }},
		"max":      {scalars, func(a *accumulation, x typed.Expr) typed.Expr { return a.extreme("max", -a.maxInt()-1, x) }},
		"all":      {bools, func(a *accumulation, x typed.Expr) typed.Expr { return a.quantify(1, x) }},
		"exists":   {bools, func(a *accumulation, x typed.Expr) typed.Expr { return a.quantify(0, x) }},
	}
}

func (r *reducer) accepts(t *types.Type) bool {
	if r.takes == bools {
		return t.Kind == types.BoolKind
	}
	return t.ConvertsTo(types.Real) || r.takes == tensors && t.Kind == types.TensorKind
}

func (c *checker) reduction(name *syntax.Name, arg syntax.Expr) typed.Expr {
	a := &accumulation{checker: c, pos: name.Pos()}
	var elem typed.Expr
	if comp, ok := arg.(*syntax.Comprehension); ok {
		a.loops, elem = c.comprehension(comp)
	} else {
		seq := c.expr(arg)
		if anyInvalid(seq) {
			return seq
		}
		if seq.Type.Kind != types.SeqKind || seq.Type.Elem == nil {
			return c.errorf(arg.Pos(), "%s of one argument takes a sequence, but this has the type %s", name.Text, seq.Type)
		}
		x := c.temp(seq.Type.Elem, a.pos)
		a.loops, elem = loopNest{{Var: x, In: seq}}, typed.UseOf(x, a.pos)
	}
	r := reductions[name.Text]
	switch {
	case anyInvalid(elem):
		return elem
	case !r.accepts(elem.Type):
		return c.errorf(elem.Pos, "%s takes %s, but these have the type %s", name.Text, r.takes, elem.Type)
	}
	a.loops[0].Regroups = name.Text != "variance"
	return a.finish(r.build(a, a.let(elem)))
}

func (a *accumulation) extreme(op string, farthest int64, x typed.Expr) typed.Expr {
	first := a.constant(farthest, x)
	if x.Type.Kind == types.TensorKind {
		first.Real = math.Copysign(math.Inf(1), first.Real)
	}
	return a.accumulate(op, first, x)
}

// quantify returns a bool that starts as unless (0 or 1), and flips for good at the first x
// that differs from that. With 1 it is `all`, and with 0 `exists`.
func (a *accumulation) quantify(unless int64, x typed.Expr) typed.Expr {
	result := a.start(a.constant(unless, x))
	ifTrue, ifFalse := result, a.constant(0, x)
	if unless == 0 {
		ifTrue, ifFalse = a.constant(1, x), result
	}
	a.set(result, node(typed.Cond, types.Bool, a.pos, x, ifTrue, ifFalse))
	return result
}
