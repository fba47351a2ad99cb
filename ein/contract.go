package ein

import "slices"

// A product is ± Σ bound Π factors.
type product struct {
	bound    []Index
	factors  []Expr
	negative bool
}

// maxFactors keeps the flattening of a deep DAG from growing without bound.
const maxFactors = 24

// gather multiplies p by e. It flattens into p's factors and summed indices those subterms of
// e that descend accepts.
func (c *Context) gather(p *product, e Expr, descend func(Expr) bool) {
	isSquare := e.form == mul && e.args[0].equal(e.args[1]) // expanded, it would cancel badly
	if !e.isProduct() || isSquare || len(p.factors)+len(p.bound) > maxFactors || !descend(e) {
		p.factors = append(p.factors, e)
		return
	}
	n := c.expose(e)
	if n.form == sum {
		p.bound = append(p.bound, n.indices[0])
	}
	p.negative = p.negative != (n.form == neg)
	for _, arg := range n.args {
		c.gather(p, arg, descend)
	}
}

// uses returns how often i occurs in p's factors.
func (p *product) uses(i Index) int {
	n := 0
	for _, f := range p.factors {
		for _, j := range f.at {
			if j == i {
				n++
			}
		}
	}
	return n
}

// joinsTwo reports whether i is summed and occurs exactly twice.
func (p *product) joinsTwo(i Index) bool { return slices.Contains(p.bound, i) && p.uses(i) == 2 }

func (p product) without(i Index, factors ...int) product {
	p.bound = slices.DeleteFunc(slices.Clone(p.bound), func(j Index) bool { return j == i })
	var kept []Expr
	for k, f := range p.factors {
		if !slices.Contains(factors, k) {
			kept = append(kept, f)
		}
	}
	p.factors = kept
	return p
}

func (p product) times(factors ...Expr) product {
	p.factors = slices.Concat(factors, p.factors)
	return p
}

// An indexRule rewrites a product, starting from its factor k, into a sum of products.
type indexRule struct {
	name  string
	form  form
	apply func(c *Context, p product, k int) (terms []product, ok bool)
}

// indexRules has the rules of §5.4. Each removes a summed index, so rewriting terminates.
var indexRules = []indexRule{
	{"delta", delta, contractDelta},
	{"epsilon-symmetric", epsilon, cancelSymmetric},
	{"epsilon-epsilon", epsilon, contractEpsilons},
}

// Σᵢ δᵢⱼ * e ⇒ e[i := j]
func contractDelta(c *Context, p product, k int) ([]product, bool) {
	for side, i := range p.factors[k].at {
		if slices.Contains(p.bound, i) {
			j := p.factors[k].at[1-side]
			p = p.without(i, k)
			for n, f := range p.factors {
				p.factors[n] = c.replace(f, i, j)
			}
			return []product{p}, true
		}
	}
	return nil, false
}

// Σᵢⱼ εᵢⱼₖ * eᵢⱼ ⇒ 0, if e is symmetric in i and j
func cancelSymmetric(c *Context, p product, k int) ([]product, bool) {
	for _, f := range p.factors {
		shared := 0
		for _, i := range c.symmetricIndices(f) {
			if p.factors[k].mentions(i) && p.joinsTwo(i) {
				shared++
			}
		}
		if shared >= 2 {
			return nil, true
		}
	}
	return nil, false
}

func (c *Context) symmetricIndices(e Expr) []Index {
	//exhaustive:ignore // it is always correct to know of no symmetry
	switch e.form {
	case convolution:
		return e.at[e.rank:]
	case probe:
		return c.symmetricIndices(c.expose(e).args[0])
	case symmetric:
		return c.expose(e).indices
	}
	return nil
}

// Σᵢ εᵢⱼₖ * εᵢₗₘ ⇒ δⱼₗ*δₖₘ - δⱼₘ*δₖₗ, and Σᵢ εᵢⱼ * εᵢₗ ⇒ δⱼₗ
func contractEpsilons(c *Context, p product, k int) ([]product, bool) {
	a := p.factors[k].at
	for other := k + 1; other < len(p.factors); other++ {
		b := p.factors[other].at
		for inA, i := range a {
			inB := slices.Index(b, i)
			if p.factors[other].form != epsilon || inB < 0 || !p.joinsTwo(i) {
				continue
			}
			rest := p.without(i, k, other)
			pair := func(s, t int) Expr { return c.Delta(len(a), a[(inA+s)%len(a)], b[(inB+t)%len(a)]) }
			if len(a) == 2 {
				rest.negative = rest.negative != (inA != inB)
				return []product{rest.times(pair(1, 1))}, true
			}
			crossed := rest.times(pair(1, 2), pair(2, 1))
			crossed.negative = !crossed.negative
			return []product{rest.times(pair(1, 1), pair(2, 2)), crossed}, true
		}
	}
	return nil, false
}

// contract returns Σᵢ x with the index rules applied. If none applies, x keeps its
// grouping, and so whatever it shares with other terms.
func (c *Context) contract(i Index, x Expr) Expr {
	if x.symbols {
		p := product{bound: []Index{i}}
		c.gather(&p, x, func(e Expr) bool {
			return (e.symbols || e.form == mul || e.form == neg) && slices.ContainsFunc(p.bound, e.mentions)
		})
		if result, ok := c.rewrite(p); ok {
			return result
		}
	}
	return c.Sum(i, x)
}

func (c *Context) rewrite(p product) (Expr, bool) {
	for _, rule := range indexRules {
		for k, f := range p.factors {
			if f.form != rule.form {
				continue
			}
			if terms, ok := rule.apply(c, p, k); ok {
				c.Fired[rule.name]++
				return c.total(terms), true
			}
		}
	}
	return Expr{}, false
}

func (c *Context) total(terms []product) Expr {
	total := c.Const(0)
	for _, p := range terms {
		negative := p.negative
		p.negative = false
		term, ok := c.rewrite(p)
		switch {
		case ok:
		case c.NoShift:
			term = c.Sums(p.bound, c.Mul(p.factors...))
		default:
			term = c.bind(p)
		}
		if negative {
			total = c.Sub(total, term)
		} else {
			total = c.Add(total, term)
		}
	}
	return total
}
