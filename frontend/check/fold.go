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

// A fold writes a comprehension or a reduction as loops over accumulators.
type fold struct {
	*checker
	pos          source.Pos
	loops        loopNest
	before, each []typed.Stmt
}

func (c *checker) temp(t *types.Type, pos source.Pos) *typed.Var {
	return &typed.Var{Type: t, Pos: pos}
}

// start returns a new accumulator.
func (f *fold) start(value typed.Expr) typed.Expr {
	v := f.temp(value.Type, f.pos)
	v.Assigned = true
	f.before = append(f.before, &typed.Declare{Var: v, Value: value})
	return typed.UseOf(v, f.pos)
}

// let names a value of one pass.
func (f *fold) let(value typed.Expr) typed.Expr {
	v := f.temp(value.Type, f.pos)
	f.each = append(f.each, &typed.Declare{Var: v, Value: value})
	return typed.UseOf(v, f.pos)
}

func (f *fold) set(accumulator, value typed.Expr) {
	f.each = append(f.each, &typed.Assign{Var: accumulator.Var, Value: value, Pos: f.pos})
}

func (f *fold) op(name string, args ...typed.Expr) typed.Expr { return f.apply(name, f.pos, args...) }

// accumulate returns what combining each x with the one before, from first, gives.
func (f *fold) accumulate(op string, first, x typed.Expr) typed.Expr {
	total := f.start(first)
	f.set(total, f.op(op, total, x))
	return total
}

// constant returns n as a value of x's type.
func (f *fold) constant(n int64, x typed.Expr) typed.Expr {
	if x.Type.Kind == types.TensorKind {
		return realLiteral(x.Type, float64(n), f.pos)
	}
	return intLiteral(x.Type, n, f.pos)
}

func (f *fold) passes() typed.Expr {
	return f.accumulate("+", intLiteral(types.Int, 0, f.pos), intLiteral(types.Int, 1, f.pos))
}

func (f *fold) finish(result typed.Expr) typed.Expr {
	body := f.each
	for _, loop := range slices.Backward(f.loops) {
		if anyInvalid(loop.In) {
			return invalid(f.pos)
		}
		loop.Body, body = body, []typed.Stmt{loop}
	}
	return &typed.Node{Op: typed.Let, Type: result.Type, Pos: f.pos, Body: &typed.Body{Stmts: append(f.before, body...), Value: result}}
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
	f := &fold{checker: c, pos: elem.Pos, loops: loops}
	empty := node(typed.Convert, types.Seq(elem.Type, types.Dynamic), f.pos, node(typed.Cons, types.Empty, f.pos))
	return f.finish(f.accumulate("@", empty, node(typed.Cons, types.Seq(elem.Type, 1), f.pos, elem)))
}

func (c *checker) count(query typed.Expr) typed.Expr {
	f := &fold{checker: c, pos: query.Pos, loops: loopNest{{Var: c.temp(c.strand, query.Pos), In: query}}}
	return f.finish(f.passes())
}

// A reducer is a reduction: the elements that it takes, and its loop.
type reducer struct {
	takes string
	build func(f *fold, x typed.Expr) typed.Expr
}

const (
	bools   = "bools"
	scalars = "ints or reals"
	tensors = "ints, reals or tensors"
)

var reductions map[string]*reducer

func init() { // not a literal, since the builders refer back to the checker
	reductions = map[string]*reducer{
		"sum":      {tensors, (*fold).sum},
		"mean":     {tensors, (*fold).mean},
		"variance": {scalars, (*fold).variance},
		"product":  {scalars, func(f *fold, x typed.Expr) typed.Expr { return f.accumulate("*", f.constant(1, x), x) }},
		"min":      {scalars, func(f *fold, x typed.Expr) typed.Expr { return f.extreme("min", f.maxInt(), x) }},
		"max":      {scalars, func(f *fold, x typed.Expr) typed.Expr { return f.extreme("max", -f.maxInt()-1, x) }},
		"all":      {bools, func(f *fold, x typed.Expr) typed.Expr { return f.quantify(1, x) }},
		"exists":   {bools, func(f *fold, x typed.Expr) typed.Expr { return f.quantify(0, x) }},
	}
}

func (r *reducer) accepts(t *types.Type) bool {
	if r.takes == bools {
		return t.Kind == types.BoolKind
	}
	return t.ConvertsTo(types.Real) || r.takes == tensors && t.Kind == types.TensorKind
}

func (c *checker) reduction(name *syntax.Name, arg syntax.Expr) typed.Expr {
	f := &fold{checker: c, pos: name.Pos()}
	var elem typed.Expr
	if comp, ok := arg.(*syntax.Comprehension); ok {
		f.loops, elem = c.comprehension(comp)
	} else {
		seq := c.expr(arg)
		if anyInvalid(seq) {
			return seq
		}
		if seq.Type.Kind != types.SeqKind || seq.Type.Elem == nil {
			return c.errorf(arg.Pos(), "%s of one argument takes a sequence, but this has the type %s", name.Text, seq.Type)
		}
		x := c.temp(seq.Type.Elem, f.pos)
		f.loops, elem = loopNest{{Var: x, In: seq}}, typed.UseOf(x, f.pos)
	}
	r := reductions[name.Text]
	switch {
	case anyInvalid(elem):
		return elem
	case !r.accepts(elem.Type):
		return c.errorf(elem.Pos, "%s takes %s, but these have the type %s", name.Text, r.takes, elem.Type)
	}
	f.loops[0].Regroups = name.Text != "variance"
	return f.finish(r.build(f, f.let(elem)))
}

func (f *fold) extreme(op string, farthest int64, x typed.Expr) typed.Expr {
	first := f.constant(farthest, x)
	if x.Type.Kind == types.TensorKind {
		first.Real = math.Copysign(math.Inf(1), first.Real)
	}
	return f.accumulate(op, first, x)
}

// quantify returns the bool that is `unless` until an x differs from it.
func (f *fold) quantify(unless int64, x typed.Expr) typed.Expr {
	result := f.start(f.constant(unless, x))
	ifTrue, ifFalse := result, f.constant(0, x)
	if unless == 0 {
		ifTrue, ifFalse = f.constant(1, x), result
	}
	f.set(result, node(typed.Cond, types.Bool, f.pos, x, ifTrue, ifFalse))
	return result
}
