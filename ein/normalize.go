package ein

import "slices"

// Normalize returns op in normal form (§5.3, §5.4): no ∂ and no lift remains,
// every probe applies directly to a convolution, and no index rewrite applies.
// Op must have no field parameter; Fuse removes them.
func (c *Context) Normalize(op *Operator) *Operator {
	var normalize func(Expr) Expr
	normalize = c.memoized(c.normal, func(e Expr) Expr {
		switch n := c.mapArgs(e, normalize); n.form {
		case lift: // a term with no field in it is a constant field already
			return n.args[0]
		case partial:
			isScalar := !slices.ContainsFunc(n.args[0].at, func(i Index) bool { return i.size != 0 })
			if isScalar && n.rank > 1 && !c.NoSplit { // reverse mode pays only if shared terms are computed once
				return c.gradient(n.args[0], n.rank, n.indices[0])
			}
			return c.derivative(n.args[0], n.rank, n.indices[0])
		case probe:
			return c.pushProbe(n.args[0], n.args[1:])
		case constant, tensor, field, position, convolution, delta, epsilon,
			neg, add, sub, mul, div, power, apply, choose, sum, concat, symmetric, eigenvalue, eigenvector:
			return c.joinLengths(c.rebuild(n))
		}
		panic(unknownForm)
	})
	return c.with(op, normalize(op.body))
}

// rebuild is build, followed by the index rewrites.
func (c *Context) rebuild(n node) Expr {
	if n.form == sum {
		return c.contract(n.indices[0], n.args[0])
	}
	return c.build(n)
}

// pushProbe moves a probe down a normal term to its convolutions.
//
// The memo holds each field with all of its indices free, and a constant index
// selects from the result. That is Slice (§5.7): F[0]@x ⇒ (F@x)[0].
func (c *Context) pushProbe(x Expr, coordinates []Expr) Expr {
	var push, pushWhole func(Expr) Expr
	step := func(e Expr) Expr {
		switch e.form {
		case convolution:
			c.Fired["probe-convolution"]++
			return c.Probe(e, coordinates...)
		case position:
			c.Fired["probe-position"]++
			return c.Concat(e.at[0], coordinates...)
		case probe: // (F ∘ U) @ x ⇒ F @ (U @ x)
			c.Fired["probe-composition"]++
			n := c.expose(e)
			for i, coordinate := range n.args[1:] {
				n.args[i+1] = push(coordinate)
			}
			return c.build(n)
		case neg, add, sub, mul, div, power, apply, choose, sum, concat, symmetric, eigenvalue, eigenvector:
			c.Fired["probe-lifted"]++
			n := c.mapArgs(e, push)
			n.open = false // a later derivative is by another position, so it is not symmetric with these
			return c.rebuild(n)
		case constant, tensor, delta, epsilon, field, lift, partial:
			panic("ein: only a normal field can be probed")
		}
		panic(unknownForm)
	}
	pushWhole = c.memoized(map[*node]Expr{}, step)
	push = func(e Expr) Expr {
		switch {
		case !e.isField:
			return e
		case !slices.ContainsFunc(e.at, func(i Index) bool { return i.size == 0 }):
		case c.NoSlice:
			return step(e)
		default:
			c.Fired["slice"]++
		}
		return pushWhole(e)
	}
	return push(x)
}
