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
	nests bool // reducing the results for parts of the elements gives the result for all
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
		"sum":      {tensors, true, (*accumulation).sum},
		"mean":     {tensors, false, (*accumulation).mean},
		"variance": {scalars, false, (*accumulation).variance},
		"product":  {scalars, true, func(a *accumulation, x typed.Expr) typed.Expr { return a.accumulate("*", a.constant(1, x), x) }},
		"min":      {scalars, true, func(a *accumulation, x typed.Expr) typed.Expr { return a.extreme("min", a.maxInt(), x) }},
		"max":      {scalars, true, func(a *accumulation, x typed.Expr) typed.Expr { return a.extreme("max", -a.maxInt()-1, x) }},
		"all":      {bools, true, func(a *accumulation, x typed.Expr) typed.Expr { return a.quantify(1, x) }},
		"exists":   {bools, true, func(a *accumulation, x typed.Expr) typed.Expr { return a.quantify(0, x) }},
	}
}

func (r *reducer) accepts(t *types.Type) bool {
	if r.takes == bools {
		return t.Kind == types.BoolKind
	}
	return t.ConvertsTo(types.Real) || r.takes == tensors && t.Kind == types.TensorKind
}

// elements returns the loops and the element of the sequence that a reduction takes.
func (c *checker) elements(name string, arg syntax.Expr) (loopNest, typed.Expr) {
	if comp, ok := arg.(*syntax.Comprehension); ok {
		return c.comprehension(comp)
	}
	switch seq := c.expr(arg); {
	case anyInvalid(seq):
		return nil, seq
	case seq.Type.Kind == types.ImageKind:
		return nil, c.errorf(arg.Pos(), "%s takes a sequence, and an image is none; list its samples, as in { img[p] | p in voxels(img) }", name)
	case seq.Type.Elem == nil:
		return nil, c.errorf(arg.Pos(), "%s of one argument takes a sequence, but this has the type %s", name, seq.Type)
	default:
		x := c.temp(seq.Type.Elem, arg.Pos())
		return loopNest{{Var: x, In: seq}}, typed.UseOf(x, arg.Pos())
	}
}

func (c *checker) reduction(name *syntax.Name, arg syntax.Expr) typed.Expr {
	loops, elem := c.elements(name.Text, arg)
	r := reductions[name.Text]
	switch {
	case anyInvalid(elem):
		return elem
	case !r.accepts(elem.Type):
		return c.errorf(elem.Pos, "%s takes %s, but these have the type %s", name.Text, r.takes, elem.Type)
	}
	return c.reduced(name, r, loops, elem)
}

// reduced returns the reduction of elem over some loops. A grid among them is taken apart
// from the others if the reduction allows that, so that it can run in lanes.
func (c *checker) reduced(name *syntax.Name, r *reducer, loops loopNest, elem typed.Expr) typed.Expr {
	inLoops := func(loops loopNest, elem typed.Expr) typed.Expr {
		a := &accumulation{checker: c, pos: name.Pos(), loops: loops}
		loops[0].Regroups = name.Text != "variance"
		return a.finish(r.build(a, a.let(elem)))
	}
	switch at := slices.IndexFunc(loops, isOverGrid); {
	case at < 0 || len(loops) > 1 && !r.nests || slices.ContainsFunc(loops, func(loop *typed.Foreach) bool { return anyInvalid(loop.In) }):
		return inLoops(loops, elem)
	case at > 0:
		return inLoops(loops[:at], c.reduced(name, r, loops[at:], elem))
	case len(loops) > 1:
		elem = c.reduced(name, r, loops[1:], elem)
	}
	return c.overGrid(name, loops[0], elem, nil, inLoops)
}

// histogram checks histogram(s, lo, hi, n).
func (c *checker) histogram(e *syntax.Call) typed.Expr {
	if len(e.Args) != 4 {
		return c.errorf(e.Pos(), "histogram takes a sequence, the ends of a range and a number of bins, as in histogram(s, 0, 1, 10)")
	}
	var before []typed.Stmt
	counted := types.Seq(types.Int, types.Dynamic)
	loops, elem := c.elements("histogram", e.Args[0])
	elem = c.convert(elem, types.Real, "an element of a histogram")
	bins := []typed.Expr{
		c.held(c.exprAs(e.Args[1], types.Real, "the start of a histogram's range"), &before),
		c.held(c.exprAs(e.Args[2], types.Real, "the end of a histogram's range"), &before),
		c.held(c.exprAs(e.Args[3], types.Int, "a number of bins"), &before),
	}
	if anyInvalid(append(bins, elem)...) {
		return invalid(e.Pos())
	}
	c.note(e.Fun.Place().Span, func() Meaning {
		return Meaning{Form: "histogram (s, real lo, real hi, int n) -> " + c.typeName(counted), Doc: "How many elements of s are in each of n equal bins from lo to hi."}
	})
	inLoops := func(loops loopNest, elem typed.Expr) typed.Expr {
		a := &accumulation{checker: c, pos: e.Pos(), loops: loops}
		counts := a.start(node(typed.Bins, counted, a.pos, bins...))
		a.set(counts, node(typed.Tally, counts.Type, a.pos, counts, bins[0], bins[1], elem))
		return a.finish(counts)
	}
	if len(loops) == 1 && isOverGrid(loops[0]) {
		return after(before, c.overGrid(e.Fun.(*syntax.Name), loops[0], elem, bins, inLoops))
	}
	return after(before, inLoops(loops, elem))
}

// after returns the expression that runs some statements, and then has x's value.
func after(stmts []typed.Stmt, x typed.Expr) typed.Expr {
	return &typed.Node{Op: typed.Let, Type: x.Type, Pos: x.Pos, Body: &typed.Body{Stmts: stmts, Value: x}}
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
