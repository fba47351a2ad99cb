package ein

import "slices"

type derivativeKey struct {
	*node
	dim int
}

// A differentiation is what a rule needs to take ∂ᵢ of one term.
type differentiation struct {
	*Context
	node       // the term, exposed
	whole Expr // the term
	dim   int
	i     Index
}

// of returns ∂ᵢ of operand k.
func (d *differentiation) of(k int) Expr { return d.derivative(d.args[k], d.dim, d.i) }

type derivativeRule struct {
	name  string
	apply func(d *differentiation) Expr
}

// derivativeRules has the rules of §5.3. Each moves ∂ toward the leaves, so rewriting
// terminates.
var derivativeRules map[form]derivativeRule

func init() { // a literal would be an initialization cycle, since the rules use the table
	linear := func(d *differentiation) Expr {
		n := d.node
		n.args = make([]Expr, len(d.args))
		for k := range n.args {
			n.args[k] = d.of(k)
		}
		return d.rebuild(n)
	}
	derivativeRules = map[form]derivativeRule{
		neg:       {"deriv-neg", linear},
		add:       {"deriv-add", linear},
		sub:       {"deriv-sub", linear},
		sum:       {"deriv-sum", linear},
		concat:    {"deriv-concat", linear},
		symmetric: {"deriv-symmetric", linear},
		// ∂ᵢ xⱼ ⇒ δⱼᵢ
		position: {"deriv-position", func(d *differentiation) Expr { return d.Delta(d.dim, d.indices[0], d.i) }},
		// ∂ᵢ (Vα ⊛ Hβ) ⇒ Vα ⊛ Hβᵢ
		convolution: {"deriv-convolution", func(d *differentiation) Expr { return d.along(d.whole, d.dim, d.i) }},
		// ∂(a*b) ⇒ ∂a*b + a*∂b
		mul: {"deriv-product", func(d *differentiation) Expr {
			if d.args[0].equal(d.args[1]) {
				return d.Mul(d.Const(2), d.args[0], d.of(0))
			}
			return d.Add(d.Mul(d.of(0), d.args[1]), d.Mul(d.args[0], d.of(1)))
		}},
		// ∂(a/b) ⇒ (∂a - (a/b)*∂b) * (1/b), which reuses the quotient and divides once
		div: {"deriv-quotient", func(d *differentiation) Expr {
			if d.args[1].has(overflows) {
				return d.Sub(d.over(d.of(0), d.args[1]), d.Mul(d.whole, d.over(d.of(1), d.args[1])))
			}
			return d.Mul(d.Sub(d.of(0), d.Mul(d.whole, d.of(1))), d.Div(d.Const(1), d.args[1]))
		}},
		// ∂ aⁿ ⇒ n * aⁿ⁻¹ * ∂a
		power: {"deriv-power", func(d *differentiation) Expr {
			if d.number < 0 && d.args[0].has(overflows) {
				return d.Mul(d.Const(d.number), d.whole, d.over(d.of(0), d.args[0]))
			}
			return d.Mul(d.Const(d.number), d.Power(d.args[0], int(d.number)-1), d.of(0))
		}},
		apply: {"deriv-function", (*differentiation).chain},
		choose: {"deriv-choice", func(d *differentiation) Expr {
			return d.Choose(d.args[0], d.args[1], d.of(2), d.of(3))
		}},
		probe:       {"deriv-composition", (*differentiation).composition},
		eigenvalue:  {"deriv-eigenvalue", (*differentiation).eigenvalue},
		eigenvector: {"deriv-eigenvector", (*differentiation).eigenvector},
	}
}

// derivative returns ∂ᵢ x for a normal x. The result is marked as symmetric in its
// derivative indices, so that a Hessian has six entries to compute and not nine.
func (c *Context) derivative(x Expr, dim int, i Index) Expr {
	if !x.isField {
		return c.Const(0)
	}
	key := derivativeKey{x.node, dim}
	result, ok := c.derivatives[key]
	if !ok {
		d := &differentiation{Context: c, whole: x.generic(), dim: dim, i: Index{int32(len(x.sizes)), int32(dim)}}
		d.node = c.expose(d.whole)
		var earlier []Index
		if d.form == symmetric && d.open {
			earlier, result = d.indices, d.of(0)
			if result.form == symmetric && result.open {
				result = c.expose(result).args[0]
			}
		} else {
			rule := derivativeRules[d.form]
			if special := c.ruleAtZero(d.whole); special != nil {
				rule = *special
			}
			c.Fired[rule.name]++
			result = c.unlessAtRest(d.whole, rule.apply(d))
		}
		result = c.symmetricIn(result, append(earlier, d.i), true)
		c.derivatives[key] = result
	}
	return c.fill(result, append(slices.Clip(x.at), i))
}

// along returns a convolution with one more derivative.
func (c *Context) along(conv Expr, dim int, i Index) Expr {
	return c.leaf(*conv.node, append(leafShape(conv.node), dim), append(slices.Clip(conv.at), i))
}

// ∂ f(a, b) ⇒ f₁(a, b)*∂a + f₂(a, b)*∂b
func (d *differentiation) chain() Expr {
	if d.fn == Vanishing {
		return d.Apply(Vanishing, d.args[0], d.Sub(d.args[1], d.Const(1)))
	}
	da, db := d.fn.Slopes(d.Context, d.args[0], d.args[len(d.args)-1], d.whole)
	result := d.Mul(da, d.of(0))
	switch {
	case d.fn == Log && d.args[0].has(pauses): // the operand a may be so small that 1/a² overflows
		result = d.over(d.of(0), d.args[0])
	case !d.args[0].has(overflows):
	case d.fn == Sqrt:
		result = d.Mul(d.Const(0.5), d.over(d.of(0), d.whole))
	case d.fn == Pow:
		result = d.Choose(d.Const(1), d.args[0], d.Mul(d.args[1], d.whole, d.over(d.of(0), d.args[0])), result)
	}
	if len(d.args) == 2 {
		result = d.Add(result, d.Mul(db, d.of(1)))
	}
	return result
}

// ∂ᵢ (F @ U) ⇒ Σₖ (∂ₖF @ U) * ∂ᵢUₖ
func (d *differentiation) composition() Expr {
	coordinates := d.args[1:]
	k, slopes := d.Index(len(coordinates)), make([]Expr, len(coordinates))
	for axis := range slopes {
		slopes[axis] = d.of(axis + 1)
	}
	outer := d.Probe(d.along(d.args[0], len(coordinates), k), coordinates...)
	return d.contract(k, d.Mul(outer, d.Concat(k, slopes...)))
}

// ∂λ ⇒ A : ∂T / trace(A), where A = adj(λI - T) is a multiple of v⊗v. It needs no
// eigenvector, so it can be differentiated again.
func (d *differentiation) eigenvalue() Expr {
	order := matrixOrder(len(d.args))
	shifted := func(r, c int) Expr {
		r, c = r%order, c%order
		entry := d.Neg(d.args[upperIndex(order, r, c)])
		if r == c {
			return d.Add(d.whole, entry)
		}
		return entry
	}
	cofactor := func(r, c int) Expr {
		if order == 3 {
			return d.Sub(d.Mul(shifted(r+1, c+1), shifted(r+2, c+2)), d.Mul(shifted(r+1, c+2), shifted(r+2, c+1)))
		}
		return d.Mul(d.Const(float64(1-2*(c-r))), shifted(r+1, c+1))
	}
	diagonal, offDiagonal, trace := d.Const(0), d.Const(0), d.Const(0)
	for r := range order {
		trace = d.Add(trace, cofactor(r, r))
		diagonal = d.Add(diagonal, d.Mul(cofactor(r, r), d.of(upperIndex(order, r, r))))
		for c := r + 1; c < order; c++ {
			offDiagonal = d.Add(offDiagonal, d.Mul(cofactor(r, c), d.of(upperIndex(order, r, c))))
		}
	}
	return d.Mul(d.Add(diagonal, d.Mul(d.Const(2), offDiagonal)), d.Div(d.Const(1), trace))
}

// ∂vₐ ⇒ Σ vᵦ * (vᵦ • ∂T • vₐ) / (λₐ - λᵦ), over the other eigenvectors vᵦ.
func (d *differentiation) eigenvector() Expr {
	order := matrixOrder(len(d.args))
	value := func(a int) Expr { return d.Eigenvalue(Fixed(a), d.args...) }
	vector := func(a int, i Index) Expr { return d.Eigenvector(Fixed(a), i, d.args...) }
	slopes := slices.Repeat([]Expr{d.Const(0)}, order)
	for a := range order {
		for k := 1; k < order; k++ {
			b, coupling := (a+k)%order, d.Const(0)
			for entry := range order * order {
				r, c := entry/order, entry%order
				coupling = d.Add(coupling, d.Mul(vector(b, Fixed(r)), vector(a, Fixed(c)), d.of(upperIndex(order, r, c))))
			}
			slopes[a] = d.Add(slopes[a], d.Mul(d.Div(coupling, d.Sub(value(a), value(b))), vector(b, d.indices[1])))
		}
	}
	return d.Concat(d.indices[0], slopes...)
}

// matrixOrder returns the number of rows of a matrix with this upper triangle.
func matrixOrder(entries int) int { return entries/3 + 1 }

func upperIndex(order, r, c int) int {
	r, c = min(r, c), max(r, c)
	return r*order - r*(r-1)/2 + c - r
}
