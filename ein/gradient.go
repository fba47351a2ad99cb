package ein

import "slices"

// An adjoint is the derivative of a scalar by each component of one of its terms.
type adjoint struct {
	own []Index // for the term's slots
	Expr
}

// gradient returns ∂ᵢ x for a normal scalar x, by the chain rule from the root down (reverse
// mode). The rules of §5.3 carry ∂ᵢ through every term, so all of the work is repeated for
// each direction. Here only the last factor of each product depends on i.
func (c *Context) gradient(x Expr, dim int, i Index) Expr {
	var terms []*node
	x.walk(map[*node]bool{}, func(n *node) { terms = append(terms, n) })
	adjoints := map[*node]*adjoint{}
	c.credit(adjoints, x, nil, c.Const(1))
	total := c.Const(0)
	for _, term := range slices.Backward(terms) {
		a := adjoints[term]
		if a == nil {
			continue
		}
		whole := Expr{term, a.own}
		n, over := c.expose(whole), a.own
		if n.form == sum {
			over = append(slices.Clip(over), n.indices[0])
		}
		shares := c.shares(n, whole, a.Expr)
		for k, share := range shares {
			c.credit(adjoints, n.args[k], over, share)
		}
		if shares == nil {
			total = c.Add(total, c.contractAll(over, c.Mul(a.Expr, c.derivative(whole, dim, i))))
		}
	}
	c.Fired["gradient"]++
	return c.symmetricIn(total, []Index{i}, true)
}

// shares returns, for each operand of a term, the adjoint a times the derivative of the term
// by that operand. It returns nil if the term must be left to the rules of §5.3. That holds
// for a choice, since the arm that is not chosen may be NaN, and for a term whose derivative
// needs a guard at some points.
func (c *Context) shares(n node, whole, a Expr) []Expr {
	if c.ruleAtZero(whole) != nil || c.mayRest(whole) || n.form == apply && (n.fn == Vanishing || n.fn == Log && n.has(pauses)) {
		return nil
	}
	switch n.form {
	case sum, symmetric:
		return []Expr{a}
	case neg:
		return []Expr{c.Neg(a)}
	case add:
		return []Expr{a, a}
	case sub:
		return []Expr{a, c.Neg(a)}
	case mul:
		if n.args[0].equal(n.args[1]) {
			return []Expr{c.Mul(c.Const(2), a, n.args[0])}
		}
		return []Expr{c.Mul(a, n.args[1]), c.Mul(a, n.args[0])}
	case div:
		share := c.Mul(a, c.Div(c.Const(1), n.args[1]))
		return []Expr{share, c.Neg(c.Mul(share, whole))}
	case power:
		return []Expr{c.Mul(c.Const(n.number), a, c.Power(n.args[0], int(n.number)-1))}
	case apply:
		first, last := n.fn.Slopes(c, n.args[0], n.args[len(n.args)-1], whole)
		if len(n.args) == 1 {
			return []Expr{c.Mul(a, first)}
		}
		return []Expr{c.Mul(a, first), c.Mul(a, last)}
	case concat:
		shares := make([]Expr, len(n.args))
		for row := range shares {
			shares[row] = c.Mul(c.Delta(len(shares), n.indices[0], Fixed(row)), a)
		}
		return shares
	case constant, tensor, field, position, convolution, delta, epsilon, choose, lift, partial, probe, eigenvalue, eigenvector:
		return nil
	}
	panic(unknownForm)
}

// credit sums a share over those of the given indices that the operand lacks, and adds the
// result to the operand's adjoint.
func (c *Context) credit(adjoints map[*node]*adjoint, operand Expr, over []Index, share Expr) {
	if !operand.isField {
		return
	}
	a := adjoints[operand.node]
	if a == nil {
		a = &adjoint{c.Indices(leafShape(operand.node)), c.Const(0)}
		adjoints[operand.node] = a
	}
	share = c.contractAll(slices.DeleteFunc(slices.Clone(over), operand.mentions), share)
	for slot, i := range operand.at {
		switch first := slices.Index(operand.at, i); {
		case i.size == 0:
			share = c.Mul(c.Delta(int(a.own[slot].size), a.own[slot], i), share)
		case first < slot:
			share = c.Mul(c.Delta(int(i.size), a.own[slot], a.own[first]), share)
		default:
			share = c.replace(share, i, a.own[slot])
		}
	}
	a.Expr = c.Add(a.Expr, share)
}

func (c *Context) contractAll(indices []Index, x Expr) Expr {
	for _, i := range slices.Backward(indices) {
		x = c.contract(i, x)
	}
	return x
}
