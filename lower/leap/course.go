package leap

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A course is a route on which a strand moves evenly, so that one can tell how long it will stay on it.
//
// Each variable that the route changes is of one of two kinds. A counter has the same amount added
// in each step. Any other is overwritten without being read, so only the last step on the course
// matters to it. A test that compares the probe with what the last step has kept may read one.
type course struct {
	*route
	isChanging  func(*ir.Value) bool // whether a value may differ from step to step
	counters    []change
	overwritten []*ir.Value

	even    []condition // those on counters, and on what does not change
	settled []lookup    // what the update has asked its own culls
	sampled []condition // those on the probe

	cull *ir.Cull  // for the sampled ones
	kept *ir.Value // the variable that they read, or nil
}

// verdict returns the Verdict that c is computed from, or nil.
func (c condition) verdict() (found *ir.Value) {
	ir.Dependence(func(v *ir.Value) bool {
		if v.Op == ir.Verdict {
			found = v
		}
		return found != nil
	})(c.Value)
	return found
}

// newCourse returns the course that a route is, or nil if a strand does not move evenly on it.
func newCourse(program *ir.Program, p *route) *course {
	c := &course{route: p}
	c.isChanging = ir.Dependence(func(v *ir.Value) bool { return p.changeOf(v) != nil || !v.Op.IsPure() })
	for _, ch := range p.changes {
		if c.isCounter(ch) {
			c.counters = append(c.counters, ch)
		} else {
			c.overwritten = append(c.overwritten, ch.old)
		}
	}
	isOverwritten := func(v *ir.Value) bool { return slices.Contains(c.overwritten, v) }
	readsOverwritten := ir.Dependence(func(v *ir.Value) bool {
		return isOverwritten(v) || v.Op == ir.Result && slices.ContainsFunc(v.Target.Args, ir.Dependence(isOverwritten))
	})
	if c.counters == nil || slices.ContainsFunc(p.changes, func(ch change) bool { return readsOverwritten(ch.new) }) {
		return nil
	}
	isSampled := ir.Dependence(func(v *ir.Value) bool { return v.Op == ir.Result || isOverwritten(v) })
	areEven := func(values []*ir.Value) bool {
		return !slices.ContainsFunc(values, func(v *ir.Value) bool { return !c.isEven(program, v) })
	}
	for _, cond := range p.conditions {
		switch verdict := cond.verdict(); {
		case verdict != nil && cond.truth && verdict.Aux.(*ir.Cull).Kind == abi.TestCull && cond.Op == ir.Less:
			c.settled = append(c.settled, lookup{cull: verdict.Aux.(*ir.Cull), cube: unclamped(program, verdict)})
			if !areEven(c.settled[len(c.settled)-1].cube) {
				return nil
			}
		case verdict == nil && isSampled(cond.Value):
			c.sampled = append(c.sampled, cond)
		case c.isEven(program, cond.Value):
			c.even = append(c.even, cond)
		default:
			return nil
		}
	}
	if p.rows == nil && c.sampled == nil || p.rows != nil && areEven(p.rows.Location().Cube()) && c.findCull(program) {
		return c
	}
	return nil
}

// unclamped returns the operands that a Verdict would have if it did not serve near the edges.
func unclamped(program *ir.Program, verdict *ir.Value) []*ir.Value {
	if verdict.N != ir.Clamped {
		return verdict.Args
	}
	b := program.NewBuilder()
	cube := []*ir.Value{b.Bool(true)}
	for _, clamped := range verdict.Args[1:] {
		if clamped.Op != ir.Max || clamped.Args[0].Op != ir.Min { // constants have been folded
			return verdict.Args
		}
		first, last := clamped.Args[0].Args[0], clamped.Args[0].Args[1]
		cube[0] = b.And(cube[0], b.And(b.LessEq(b.Const(0), first), b.LessEq(first, last)))
		cube = append(cube, first)
	}
	return cube
}

// isCounter reports whether a change adds something that does not change.
func (c *course) isCounter(ch change) bool {
	var amount []*ir.Value
	switch v := ch.new; {
	case (v.Op == ir.Add || v.Op == ir.Sub) && v.Args[0] == ch.old:
		amount = v.Args[1:]
	case v.Op == ir.Add && v.Args[1] == ch.old:
		amount = v.Args[:1]
	case v.Op == ir.MulAdd && v.Args[2] == ch.old:
		amount = v.Args[:2]
	}
	return amount != nil && !slices.ContainsFunc(amount, c.isChanging)
}

// maxEven bounds the operations on the way from a counter to a test, and so their rounding errors.
const maxEven = 64

// isEven reports whether v is a number that changes by the same amount in each step, but for
// rounding, or a bool that compares such numbers.
func (c *course) isEven(program *ir.Program, v *ir.Value) bool {
	depths := map[*ir.Value]int{}
	var depth func(v *ir.Value) int
	depth = func(v *ir.Value) int {
		if _, isKnown := depths[v]; isKnown || !c.isChanging(v) {
			return depths[v]
		}
		depths[v] = maxEven
		if c.keepsEven(v) && (v.Type.Kind != ir.Int || !program.LongInt) { // lanes make reals only of short ints
			deepest := 0
			for _, arg := range v.Args {
				deepest = max(deepest, depth(arg))
			}
			depths[v] = deepest + 1
		}
		return depths[v]
	}
	return depth(v) < maxEven
}

// keepsEven reports whether v is even if its operands are.
func (c *course) keepsEven(v *ir.Value) bool {
	//exhaustive:ignore // no other does
	switch v.Op {
	case ir.Var:
		return !slices.Contains(c.overwritten, v)
	case ir.Neg, ir.Add, ir.Sub, ir.ToReal, ir.Less, ir.LessEq, ir.Not, ir.And, ir.Or:
		return true
	case ir.Equal:
		return v.Args[0].Type.Kind != ir.Bool
	case ir.Mul, ir.MulAdd:
		return !c.isChanging(v.Args[0]) || !c.isChanging(v.Args[1])
	case ir.Div:
		return v.Type.Kind == ir.Real && !c.isChanging(v.Args[1])
	}
	return false
}

// findCull makes the cull for the conditions on the probe, and reports whether there can be one.
// The update has none for them, since it needs the probe's value whatever the outcome.
func (c *course) findCull(program *ir.Program) bool {
	if c.sampled == nil {
		return false
	}
	b, probe := program.NewBuilder(), c.rows.Aux.(*ir.Probe)
	b.Pos = c.sampled[0].Pos
	test := b.Bool(true)
	for _, cond := range c.sampled {
		test = b.And(test, cond.holds(b, cond.Value))
	}
	var partials, read []*ir.Value
	ir.Dependence(func(v *ir.Value) bool {
		if slices.Contains(c.overwritten, v) {
			read = append(read, v)
		}
		return false
	})(test)
	c.cull = &ir.Cull{Kind: abi.TestCull, Probe: probe, Image: c.rows.Location().Handle.Image(), Outcome: true}
	if c.cull.Test = probe.Terms(test, c.keptIn); len(read) == 0 || c.cull.Test == nil {
		return c.cull.Test != nil
	}
	for _, term := range c.cull.Test {
		if term.Value != nil && term.Partial != nil && term.Args == nil {
			partials = append(partials, term.Value)
		}
	}
	if len(read) > 1 || len(partials) != 1 || read[0].Type.Kind == ir.Int {
		return false
	}
	c.cull.Kind, c.kept = abi.SideCull, read[0]
	c.cull.Bounds, c.cull.Kept = probe.Terms(partials[0], ir.KeepsNothing), probe.Terms(c.changeOf(c.kept), ir.KeepsNothing)
	return c.cull.Kept != nil
}

// keptIn returns what a step puts into v, if that is an overwritten variable, and otherwise nil.
func (c *course) keptIn(v *ir.Value) *ir.Value {
	if slices.Contains(c.overwritten, v) {
		return c.changeOf(v)
	}
	return nil
}
