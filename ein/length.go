package ein

import "slices"

// A length is the root of a sum of squares, such as |v|. It has no derivative where it is
// zero, though many fields that are made of it do: |v|², |v|³ and cos|v| are all smooth there.

func (n *node) isLength() bool {
	return n.form == apply && n.fn == Sqrt && n.isField && n.args[0].isSquares(maxFactors)
}

// isSquares reports whether n is a sum of squares. Levels limits how deep it looks.
func (n *node) isSquares(levels int) bool {
	switch {
	case levels == 0:
		return false
	case n.form == sum:
		return n.args[0].isSquares(levels - 1)
	case n.form == add:
		return n.args[0].isSquares(levels/2) && n.args[1].isSquares(levels/2)
	}
	return n.form == power && n.number > 0 && int(n.number)%2 == 0 || n.form == mul && n.args[0].equal(n.args[1])
}

// lengthIn returns a length that is a factor of e, looking at most this many levels deep.
func (c *Context) lengthIn(e Expr, levels int) (length Expr, ok bool) {
	switch {
	case e.isLength():
		return e, true
	case levels == 0 || !e.has(blowsUp):
	case e.form == mul:
		if length, ok = c.lengthIn(c.operand(e, 0), levels-1); !ok {
			return c.lengthIn(c.operand(e, 1), levels-1)
		}
	case e.form == neg || e.form == div || e.form == power && e.number > 0:
		return c.lengthIn(c.operand(e, 0), levels-1)
	}
	return length, ok
}

// factorOut returns rest and n such that e is rest·lengthⁿ.
func (c *Context) factorOut(e, length Expr, levels int) (rest Expr, n int) {
	switch {
	case e.equal(length):
		return c.Const(1), 1
	case e.equal(c.operand(length, 0)):
		return c.Const(1), 2
	case levels == 0 || !e.isField:
	case e.form == mul:
		left, inLeft := c.factorOut(c.operand(e, 0), length, levels-1)
		right, inRight := c.factorOut(c.operand(e, 1), length, levels-1)
		if inLeft+inRight > 0 {
			return c.Mul(left, right), inLeft + inRight
		}
	case e.form == neg || e.form == div || e.form == power && e.number > 0:
		exposed := c.expose(e)
		if exposed.args[0], n = c.factorOut(exposed.args[0], length, levels-1); e.form == power {
			n *= int(e.number)
		}
		if n > 0 {
			return c.build(exposed), n
		}
	}
	return e, 0
}

// productLevels is how deep in a product its lengths are looked for.
const productLevels = 6

// joinLengths merges the factors of a product that are the same length into one power of it.
// An even power is written without the root, and so has derivatives at zero.
func (c *Context) joinLengths(e Expr) Expr {
	if e.form != mul && (e.form != power || e.number < 0) || !e.has(blowsUp) {
		return e
	}
	if base := c.expose(c.operand(e, 0)); base.form == choose && (e.form == power || e.args[0].equal(e.args[1])) {
		return c.joinInArms(e, base)
	}
	length, ok := c.lengthIn(e, productLevels)
	if !ok {
		return e
	}
	switch rest, n := c.factorOut(e, length, productLevels); {
	case n < 2:
		return e
	case n%2 == 0:
		c.Fired["length-squared"]++
		return c.Mul(rest, c.Power(c.operand(length, 0), n/2))
	default:
		return c.Mul(rest, c.Power(length, n))
	}
}

// joinInArms takes a power e of a choice. If raising each arm to that power lets lengths be
// merged, it returns the choice between those powers, and otherwise e.
func (c *Context) joinInArms(e Expr, choice node) Expr {
	exponent, joined := max(2, int(e.number)), false
	for k := 2; k < len(choice.args); k++ {
		plain := c.Power(choice.args[k], exponent)
		choice.args[k] = c.memoized(c.joined, c.joinLengths)(plain)
		joined = joined || !choice.args[k].equal(plain) || plain.form == power && plain.args[0].isLength()
	}
	if !joined {
		return e
	}
	return c.build(choice)
}

// ruleAtZero returns a special rule if e has derivatives where a length in it is zero, which
// the chain rule would make NaN. Otherwise it returns nil.
func (c *Context) ruleAtZero(e Expr) *derivativeRule {
	switch {
	case e.form == power && e.number > 1 && e.args[0].isLength():
		return &derivativeRule{"deriv-length-power", (*differentiation).lengthPower}
	case e.form != apply:
	case e.isLength() && c.squaredConvolution(e).node != nil:
		return &derivativeRule{"deriv-length", (*differentiation).convolutionLength}
	case e.fn.EvenTerm != nil || e.fn == Pow && !e.args[1].isField:
		if _, ok := c.lengthIn(c.operand(e, 0), productLevels); ok && e.fn.EvenTerm != nil {
			return &derivativeRule{"deriv-length-even", (*differentiation).lengthEven}
		} else if ok {
			return &derivativeRule{"deriv-length-real-power", (*differentiation).lengthRealPower}
		}
	}
	return nil
}

// ∂ rⁿ ⇒ n/2 * rⁿ⁻² * ∂(r²), for an odd n. Where r is 0, the first n-1 derivatives are 0 too.
func (d *differentiation) lengthPower() Expr {
	r := d.args[0]
	usual := d.Mul(d.Const(d.number/2), d.Power(r, int(d.number)-2), d.derivative(d.operand(r, 0), d.dim, d.i))
	return d.Choose(d.Const(0), r, usual, d.vanishing(r, d.Const(d.number-1)))
}

// vanishing returns the derivative to use where size is not above zero. It is 0 if power is
// positive, and otherwise NaN; each further derivative lowers power by one. It is also NaN if
// size is.
func (c *Context) vanishing(size, power Expr) Expr {
	return c.Apply(Vanishing, size, c.Choose(c.Const(-1), size, power, c.Const(0)))
}

// ∂ aᵖ, where a has a length as a factor and p is known only when the program runs. Where
// a is 0, an even power is smooth, and of any other the derivatives below order p are 0.
func (d *differentiation) lengthRealPower() Expr {
	a, p, zero := d.args[0], d.args[1], d.Const(0)
	size, half := d.Apply(Abs, a), d.Mul(d.Const(0.5), p)
	ofSquare := d.derivative(d.Apply(Pow, d.joinLengths(d.Power(a, 2)), half), d.dim, d.i)
	atZero := d.Choose(d.Apply(Floor, half), half, d.vanishing(size, d.Sub(p, d.Const(1))), ofSquare)
	return d.Choose(zero, size, d.chain(), atZero)
}

// ∂ f(a), for an even f such as cos, where a has a length as a factor. Where a is 0, f has the
// derivatives of its series in a².
func (d *differentiation) lengthEven() Expr {
	const degree = 4 // which is right for derivatives up to order 9
	square, series := d.joinLengths(d.Power(d.args[0], 2)), d.Const(d.fn.EvenTerm(degree))
	for k := degree - 1; k >= 0; k-- {
		series = d.Add(d.Const(d.fn.EvenTerm(k)), d.Mul(square, series))
	}
	return d.Choose(d.Const(0), d.Apply(Abs, d.args[0]), d.chain(), d.derivative(series, d.dim, d.i))
}

// squaredConvolution returns V if the length is |V| for a convolution V, or for a probe of one
// in a formula. The indices that the length sums over are free in V. For any other length it
// returns the zero Expr.
func (c *Context) squaredConvolution(length Expr) (v Expr) {
	for v = c.operand(length, 0); v.form == sum; {
		v = c.expose(v).args[0]
	}
	if v.form != power || v.number != 2 || v.args[0].form != convolution && v.args[0].form != probe {
		return Expr{}
	}
	return c.operand(v, 0)
}

// ∂|V|, for a convolution V. In the flat background of an image V and ∂V are both zero, and
// there the result is zero, not NaN.
func (d *differentiation) convolutionLength() Expr {
	v, j := d.squaredConvolution(d.whole), d.Index(d.dim)
	var summed []Index
	for _, i := range v.at {
		if i.size != 0 && !d.whole.mentions(i) && !slices.Contains(summed, i) {
			summed = append(summed, i)
		}
	}
	change := d.Add(d.whole, d.Sums(append(summed, j), d.Power(d.derivative(v, d.dim, j), 2)))
	slope, _ := Sqrt.Slopes(d.Context, d.args[0], Expr{}, d.whole)
	return d.Mul(d.Choose(d.Const(0), change, slope, d.Apply(Vanishing, change, d.Const(1))), d.of(0))
}
