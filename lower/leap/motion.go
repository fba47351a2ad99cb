package leap

import (
	"cmp"
	"math"
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// A motion emits what is known of the counters over the steps of one call, and of the even
// numbers that are computed from them. No count of steps that it gives is NaN.
type motion struct {
	*ir.Builder
	counters []change
	isMoving func(*ir.Value) bool
	fixed    copier // for what does not move
	trends   map[*ir.Value]trend
}

// A trend describes an even number, in reals.
type trend struct {
	slope *ir.Value // what a step adds to it; nil if it does not move
	size  *ir.Value // bounds it and all the terms that it is made of, for the whole call
}

const (
	// Rounding moves an even number off its trend by at most this share of its size. That covers a
	// float32's error for each of maxGlide additions, and thrice for each of maxEven operations.
	drift = 0x1p-15
	// tiny covers what is lost where a number underflows, and keeps a divisor from being 0.
	tiny = 0x1p-100
	// caution covers the rounding in working out a number of steps.
	caution = 1 - 0x1p-10
)

func newMotion(b *ir.Builder, counters []change) *motion {
	isCounter := func(v *ir.Value) bool {
		return slices.ContainsFunc(counters, func(ch change) bool { return ch.old == v })
	}
	return &motion{b, counters, ir.Dependence(isCounter), newCopier(b, nil, nil), map[*ir.Value]trend{}}
}

func (m *motion) real(x *ir.Value) *ir.Value {
	if x.Type.Kind == ir.Int {
		return m.ToReal(x)
	}
	return x
}

func (m *motion) mulAdd(x, y, z *ir.Value) *ir.Value { return m.Op(ir.MulAdd, ir.RealType, x, y, z) }

// amount returns what a step adds to a counter.
func (m *motion) amount(ch change) *ir.Value {
	v := ch.new
	if v.Op == ir.MulAdd {
		return m.Mul(m.fixed.of(v.Args[0]), m.fixed.of(v.Args[1]))
	}
	amount := m.fixed.of(v.Args[1-slices.Index(v.Args, ch.old)])
	if v.Op == ir.Sub {
		return m.Neg(amount)
	}
	return amount
}

func (m *motion) trendOf(v *ir.Value) trend {
	if _, isKnown := m.trends[v]; isKnown {
		return m.trends[v]
	}
	t := m.findTrend(v)
	if v.Type.Kind == ir.Int && t.slope != nil { // nothing is known of an int that may wrap round
		t.size = m.Select(m.Less(t.size, m.Const(1<<30)), t.size, m.Const(math.Inf(1)))
	}
	m.trends[v] = t
	return t
}

func (m *motion) findTrend(v *ir.Value) trend {
	if !m.isMoving(v) {
		return trend{size: m.Abs(m.real(m.fixed.of(v)))}
	}
	//exhaustive:ignore // no other is even
	switch v.Op {
	case ir.Var: // rounding can at most double a step
		slope := m.real(m.amount(m.counters[slices.IndexFunc(m.counters, func(ch change) bool { return ch.old == v })]))
		return trend{slope, m.mulAdd(m.Abs(slope), m.Const(2*maxGlide), m.Add(m.Abs(m.real(v)), m.Const(tiny)))}
	case ir.ToReal:
		return m.trendOf(v.Args[0])
	case ir.Neg:
		return m.negated(m.trendOf(v.Args[0]))
	case ir.Add:
		return m.sum(m.trendOf(v.Args[0]), m.trendOf(v.Args[1]))
	case ir.Sub:
		return m.sum(m.trendOf(v.Args[0]), m.negated(m.trendOf(v.Args[1])))
	case ir.Mul:
		return m.product(v.Args[0], v.Args[1])
	case ir.MulAdd:
		return m.sum(m.product(v.Args[0], v.Args[1]), m.trendOf(v.Args[2]))
	case ir.Div:
		return m.scaled(m.trendOf(v.Args[0]), m.Div(m.Const(1), m.fixed.of(v.Args[1])))
	}
	panic(v.Op.String() + " is not even")
}

func (m *motion) negated(t trend) trend {
	if t.slope != nil {
		t.slope = m.Neg(t.slope)
	}
	return t
}

func (m *motion) sum(s, t trend) trend {
	total := trend{cmp.Or(s.slope, t.slope), m.Add(s.size, t.size)}
	if s.slope != nil && t.slope != nil {
		total.slope = m.Add(s.slope, t.slope)
	}
	return total
}

func (m *motion) product(x, y *ir.Value) trend {
	if m.isMoving(y) {
		x, y = y, x
	}
	return m.scaled(m.trendOf(x), m.real(m.fixed.of(y)))
}

func (m *motion) scaled(t trend, factor *ir.Value) trend {
	if t.size = m.mulAdd(t.size, m.Abs(factor), m.Const(tiny)); t.slope != nil {
		t.slope = m.Mul(t.slope, factor)
	}
	return t
}

// pace returns fewer steps than it takes to go a distance of 1 at some speed.
func (m *motion) pace(speed *ir.Value) *ir.Value {
	return m.Div(m.Const(caution), m.Add(speed, m.Const(tiny)))
}

// steps returns how many it takes at least to go a distance, less the drift of a number of some size.
func (m *motion) steps(distance, size, pace *ir.Value) *ir.Value {
	return m.Max(m.Mul(m.Sub(distance, m.Mul(size, m.Const(drift))), pace), m.Const(0))
}

// lasts returns for how many steps after this one an even condition is sure to be met. That is 0 if it is not met now.
func (m *motion) lasts(c condition, step copier) *ir.Value {
	of := func(n int) condition { return condition{c.Args[n], c.truth} }
	switch {
	case !m.isMoving(c.Value):
		return m.Select(c.holds(m.Builder, m.fixed.of(c.Value)), m.Const(maxGlide), m.Const(0))
	case c.Op == ir.Not:
		return m.lasts(condition{c.Args[0], !c.truth}, step)
	case c.Op == ir.And && c.truth || c.Op == ir.Or && !c.truth:
		return m.Min(m.lasts(of(0), step), m.lasts(of(1), step))
	case c.Op == ir.And || c.Op == ir.Or:
		return m.Max(m.lasts(of(0), step), m.lasts(of(1), step))
	case c.Op == ir.Equal && c.truth:
		return m.Const(0)
	case c.Op == ir.Equal:
		return m.Max(m.staysBelow(c.Args[0], c.Args[1], step), m.staysBelow(c.Args[1], c.Args[0], step))
	case c.truth:
		return m.staysBelow(c.Args[0], c.Args[1], step)
	}
	return m.staysBelow(c.Args[1], c.Args[0], step)
}

// staysBelow is lasts for x < y.
func (m *motion) staysBelow(x, y *ir.Value, step copier) *ir.Value {
	// A real that does not move is compared as it is, so it brings no error. It may well be infinite.
	trendOf := func(v *ir.Value) trend {
		if v.Type.Kind == ir.Real && !m.isMoving(v) {
			return trend{size: m.Const(math.Copysign(0, -1))}
		}
		return m.trendOf(v)
	}
	gap := m.sum(trendOf(y), m.negated(trendOf(x)))
	pace := m.Select(m.LessEq(m.Const(0), gap.slope), m.Const(1/tiny), m.pace(m.Abs(gap.slope)))
	return m.steps(m.Sub(m.real(step.of(y)), m.real(step.of(x))), gap.size, pace)
}

// along returns where an even real would be, some steps after this one, if nothing were rounded.
func (m *motion) along(x, steps *ir.Value, step copier) *ir.Value {
	if slope := m.trendOf(x).slope; slope != nil {
		return m.mulAdd(steps, slope, step.of(x))
	}
	return step.of(x)
}

// within returns for how many steps a position is sure to move by less than a distance, along every axis.
func (m *motion) within(distance *ir.Value, position []*ir.Value) *ir.Value {
	speed, size := m.Const(0), m.Const(0)
	for _, x := range position {
		if t := m.trendOf(x); t.slope != nil {
			speed, size = m.Max(speed, m.Abs(t.slope)), m.Add(size, t.size) // a NaN stays in the sum
		}
	}
	return m.steps(distance, size, m.pace(speed))
}

// Between two powers of two, reals are evenly spaced. So while a counter stays there, each sum is
// rounded alike, and each step adds exactly as much as the one before. Only the first step may
// differ, since a tie goes to the even neighbour. That gives the result of many additions at once.

// room returns how many steps advance can take from a state. That is at least 1.
func (m *motion) room(state []*ir.Value) *ir.Value {
	room := m.Const(maxGlide)
	for n, x := range state {
		if x.Type.Kind == ir.Int {
			continue
		}
		const rounding = 0x1p-23
		t, size := m.trendOf(m.counters[n].old), m.Abs(x)
		power := m.Op(ir.Exp2, ir.RealType, m.Op(ir.Exponent, ir.RealType, size))
		grows := m.Equal(m.Less(x, m.Const(0)), m.Less(t.slope, m.Const(0)))
		distance := m.Select(grows, m.Sub(m.Add(power, power), size), m.Sub(size, power))
		room = m.Min(room, m.Max(m.Mul(distance, m.pace(m.mulAdd(t.size, m.Const(rounding), m.Abs(t.slope)))), m.Const(1)))
	}
	return room
}

// advance returns the state after some steps, of which there must be at least one.
func (m *motion) advance(state []*ir.Value, steps *ir.Value) []*ir.Value {
	first := newCopier(m.Builder, m.counters, state).next(m.counters)
	second := newCopier(m.Builder, m.counters, first).next(m.counters)
	more, last := m.Sub(steps, m.Const(1)), make([]*ir.Value, len(state))
	for n, x := range first {
		if added := m.Sub(second[n], x); x.Type.Kind == ir.Int {
			last[n] = m.Add(x, m.Mul(m.ToInt(more), added))
		} else {
			last[n] = m.Select(m.Less(m.Const(0), more), m.mulAdd(more, added, x), x)
		}
	}
	return last
}
