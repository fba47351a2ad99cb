package ein

import "slices"

// Shift moves factors out of the sums whose indices they lack, which also turns a
// sum over independent indices into a product of sums (§5.7).
//
// It takes together the operators that may share terms, such as a gradient and a
// Hessian. A term must change alike in all of them, or it is computed twice.
func (c *Context) Shift(ops ...*Operator) map[*Operator]*Operator {
	uses := useCounts(ops...)
	var shift func(Expr) Expr
	shift = c.memoized(map[*node]Expr{}, func(e Expr) Expr {
		if e.form != sum {
			return c.build(c.mapArgs(e, shift))
		}
		// A shared term stays whole, since it is computed anyway.
		var p product
		c.gather(&p, e, func(subterm Expr) bool {
			return subterm.node == e.node || subterm.form != symmetric && uses[subterm.node] == 1 && slices.ContainsFunc(p.bound, subterm.mentions)
		})
		for k, f := range p.factors {
			p.factors[k] = shift(f)
		}
		return c.bind(p)
	})
	shifted := map[*Operator]*Operator{}
	for _, op := range ops {
		shifted[op] = c.with(op, shift(op.body))
	}
	return shifted
}

// bind returns p as a term. It sums over one index at a time, the cheapest first, and puts in
// each sum only the factors that have its index.
func (c *Context) bind(p product) Expr {
	for len(p.bound) > 0 {
		best := p.bound[len(p.bound)-1]
		for _, i := range slices.Backward(p.bound) {
			if p.cost(i) < p.cost(best) {
				best = i
			}
		}
		var inside []Expr
		var positions []int
		for k, f := range p.factors {
			if f.mentions(best) {
				inside, positions = append(inside, f), append(positions, k)
			}
		}
		if len(inside) < len(p.factors) {
			c.Fired["shift"]++
		}
		p = p.without(best, positions...)
		at := len(p.factors)
		if len(positions) > 0 {
			at = positions[0]
		}
		p.factors = slices.Insert(p.factors, at, c.Sum(best, c.Mul(inside...)))
	}
	// Factors with fewer indices go first, so that their product is computed less often.
	slices.SortStableFunc(p.factors, func(a, b Expr) int { return len(a.at) - len(b.at) })
	if p.negative {
		return c.Neg(c.Mul(p.factors...))
	}
	return c.Mul(p.factors...)
}

// cost returns the number of terms in all components of the sum over i.
func (p *product) cost(i Index) float64 {
	var seen []Index
	terms := 1.0
	for _, f := range p.factors {
		if !f.mentions(i) {
			continue
		}
		for _, j := range f.at {
			if j.size != 0 && !slices.Contains(seen, j) {
				seen = append(seen, j)
				terms *= float64(j.size)
			}
		}
	}
	return terms
}
