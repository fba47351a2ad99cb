package ein

import (
	"math"
	"slices"
)

// The chain rule gives NaN in two cases where the derivative is really zero: ∞·0 where a steep
// function has an operand that is constant nearby, and 0·∞ where an exponential has overflowed
// inside a term that has levelled off. Such a term is said to be at rest: it has the same
// value all around the point, so all its derivatives are zero.

// traits are what may happen somewhere in a field. They decide which derivatives need a guard.
type traits uint8

const (
	pauses    traits = 1 << iota // it or a subterm may be at rest
	chooses                      // it or a subterm is a choice, or a function that jumps
	blowsUp                      // a derivative may be infinite or NaN where the value is finite
	overflows                    // it grows so fast that it may become infinite
	hasPole                      // it may be infinite at a single point, and not only where it overflows
)

func (n *node) has(t traits) bool { return n.traits&t != 0 }

// leastExplosive is the lowest power that overflows for operands of everyday sizes.
const leastExplosive = 8

func (n *node) findTraits() (t traits) {
	if !n.isField {
		return 0
	}
	args := n.args
	if n.form == choose {
		t, args = pauses|chooses, args[2:]
	}
	for _, arg := range args {
		t |= arg.traits
	}
	switch {
	case n.form == apply && n.fn.Overflows:
		return t&^hasPole | overflows | pauses
	case n.form == power && n.number >= leastExplosive:
		return t | overflows | pauses
	case n.form == div && n.args[1].isField:
		return t&^overflows | n.args[0].traits | blowsUp | hasPole
	case n.form == power && n.number < 0, n.form == apply && n.fn == Log:
		return t&^overflows | blowsUp | hasPole
	case n.form == eigenvalue || n.form == eigenvector:
		return t | blowsUp
	case n.form != apply:
	case n.fn == Pow:
		return t | blowsUp | hasPole
	case n.fn.Steep:
		return t | blowsUp
	case n.fn.Jumps:
		return t | pauses | chooses
	case n.fn.Levels:
		return t &^ overflows
	}
	return t
}

// mayRest reports whether the usual rule for the derivative of e may give NaN where e is at
// rest.
func (c *Context) mayRest(e Expr) bool {
	if !e.has(pauses) {
		return false
	}
	switch e.form {
	case mul:
		return (e.args[0].has(blowsUp) && e.args[1].mayStayZero() || e.args[1].has(blowsUp) && e.args[0].mayStayZero()) && c.motion(e).form != constant
	case div:
		return e.args[1].isField && (e.args[1].has(overflows) || c.motion(e).form != constant)
	case power:
		return e.number < 0 && (e.args[0].has(overflows) || c.motion(e).form != constant)
	case apply:
		return e.args[0].has(overflows) || e.fn.Steep && !c.motion(e).is(1)
	case eigenvalue, eigenvector:
		return !c.motion(e).is(1)
	case constant, tensor, field, position, convolution, delta, epsilon,
		neg, add, sub, choose, sum, concat, lift, partial, probe, symmetric:
		return false
	}
	panic(unknownForm)
}

// unlessAtRest guards a derivative of e. Where e is at rest the result is zero, or NaN if e is
// not finite. Elsewhere it is the given derivative.
func (c *Context) unlessAtRest(e, derivative Expr) Expr {
	if !c.mayRest(e) || c.motion(e).is(1) {
		return derivative
	}
	c.Fired["deriv-at-rest"]++
	return c.Choose(c.Const(0), c.motion(e), derivative, c.Apply(Vanishing, e, c.Choose(c.Apply(Abs, e), c.infinity(), c.infinity(), c.Const(0))))
}

func (c *Context) infinity() Expr { return c.Const(math.Inf(1)) }

// motion returns a term that is zero where e is known to be at rest, and positive elsewhere.
func (c *Context) motion(e Expr) Expr {
	switch {
	case !e.isField:
		return c.Const(0)
	case !e.has(pauses):
		return c.Const(1)
	}
	return c.memoized(c.motions, c.findMotion)(e)
}

func (c *Context) findMotion(e Expr) Expr {
	n, zero := c.expose(e), c.Const(0)
	switch {
	case n.form == choose:
		return c.Choose(n.args[0], n.args[1], c.motion(n.args[2]), c.motion(n.args[3]))
	case n.form == concat:
		return c.build(c.mapArgs(e, c.motion))
	case n.form == apply && n.fn.Jumps && len(n.args) == 1:
		return zero
	case n.form == apply && n.fn == Vanishing:
		return c.Const(1)
	case n.form == probe:
		n.args = n.args[1:]
	}
	moves := zero
	for _, arg := range n.args {
		if own := c.motion(arg); own.is(1) || moves.is(1) {
			moves = c.Const(1)
		} else if !own.equal(moves) {
			moves = c.Add(moves, own)
		}
	}
	whereInfinite := func(x Expr) {
		if x.has(overflows) && !x.has(hasPole) {
			moves = c.Choose(c.Apply(Abs, x), c.infinity(), moves, zero)
		}
	}
	switch {
	case n.form == sum && !moves.is(1):
		return c.Sum(n.indices[0], moves)
	case n.form == mul || n.form == div:
		for k, factor := range n.args {
			if factor.mayStayZero() && (k == 0 || n.form == mul) {
				moves = c.Choose(zero, c.Add(c.motion(factor), c.Apply(Abs, factor)), moves, zero)
			}
		}
		if n.form == div {
			whereInfinite(n.args[1])
		}
	case n.form == power && n.number < 0, n.form == apply && n.fn == Pow:
		whereInfinite(n.args[0])
	case n.form == apply && n.fn.Levels && n.args[0].has(overflows) && !n.args[0].has(hasPole):
		slope, _ := n.fn.Slopes(c, n.args[0], Expr{}, e)
		return c.Choose(zero, c.Apply(Abs, slope), moves, zero)
	}
	return moves
}

// mayStayZero reports whether n is built on a choice that can be zero all over a region.
func (n *node) mayStayZero() bool {
	isSign := n.form == choose && !slices.ContainsFunc(n.args[2:], func(arm Expr) bool { return arm.form != constant || arm.is(0) })
	return n.has(chooses) && !isSign
}

// over returns x/y, where x is a derivative and both may be huge. It divides the factors of x
// that may overflow by y before they are multiplied, since the product could overflow where
// the quotient does not.
func (c *Context) over(x, y Expr) Expr {
	var divide func(Expr) Expr
	known := map[string]Expr{}
	divide = func(x Expr) Expr {
		key := string(x.appendIdentity(nil))
		if _, done := known[key]; done {
			return known[key]
		}
		var quotient Expr
		switch n := c.expose(x); {
		case x.is(0):
			quotient = x
		case !x.has(overflows) || !slices.Contains([]form{neg, add, sub, sum, symmetric, mul}, n.form):
			quotient = c.Div(x, y)
		case n.form == symmetric:
			quotient = divide(n.args[0])
		case n.form == mul:
			k := slices.IndexFunc(n.args, func(factor Expr) bool { return factor.has(overflows) })
			n.args[k] = divide(n.args[k])
			quotient = c.build(n)
		default:
			quotient = c.build(c.mapArgs(x, divide))
		}
		known[key] = quotient
		return quotient
	}
	return divide(x)
}
