package ein

import (
	"slices"

	"github.com/godiderot/diderot/rt/engine/realmath"
)

// The constructors fold constants. A constant here comes from a formula, as the derivative of
// a constant field does, so a zero factor makes a product zero. Numbers that the program
// computes are parameters, and keep IEEE arithmetic.

// Const returns a constant.
func (c *Context) Const(x float64) Expr {
	if x == 0 {
		x = 0 // not -0
	}
	return c.intern(node{form: constant, number: x})
}

// leaf returns n over axes of these sizes, at the given indices.
func (c *Context) leaf(n node, shape []int, at []Index) Expr {
	n.indices = slots(shape)
	return c.settle(Expr{c.intern(n).node, at})
}

// Tensor returns a component of a tensor parameter.
func (c *Context) Tensor(p Param, shape []int, at ...Index) Expr {
	return c.leaf(node{form: tensor, param: p}, shape, at)
}

// Field returns a component of a field parameter.
func (c *Context) Field(p Param, shape []int, at ...Index) Expr {
	return c.leaf(node{form: field, param: p}, shape, at)
}

// Position returns coordinate i of the position in dim dimensions, as a field.
func (c *Context) Position(dim int, i Index) Expr {
	return c.leaf(node{form: position}, []int{dim}, []Index{i})
}

// Convolution returns a component of an image convolved with a kernel.
func (c *Context) Convolution(image, kernel Param, shape []int, at ...Index) Expr {
	return c.leaf(node{form: convolution, param: image, kernel: kernel, rank: len(shape)}, shape, at)
}

// Delta returns the Kronecker symbol over n values.
func (c *Context) Delta(n int, i, j Index) Expr {
	return c.leaf(node{form: delta}, []int{n, n}, []Index{i, j})
}

// Epsilon returns the Levi-Civita symbol of two or three indices.
func (c *Context) Epsilon(at ...Index) Expr {
	return c.leaf(node{form: epsilon}, slices.Repeat([]int{len(at)}, len(at)), at)
}

// settle folds a term whose value its indices decide.
func (c *Context) settle(e Expr) Expr {
	//exhaustive:ignore // it is always correct to leave a term as it is
	switch e.form {
	case delta:
		if i, j := e.at[0], e.at[1]; i == j {
			return c.Const(1)
		} else if i.size == 0 && j.size == 0 {
			return c.Const(0)
		}
	case epsilon:
		values := make([]int, 0, len(e.at))
		for k, i := range e.at {
			if slices.Contains(e.at[:k], i) {
				return c.Const(0)
			}
			if n, ok := i.Value(); ok {
				values = append(values, n)
			}
		}
		if len(values) == len(e.at) {
			return c.Const(permutationSign(values))
		}
	case concat:
		if n, ok := e.at[e.indices[0].id].Value(); ok {
			return c.operand(e, n)
		}
	}
	return e
}

func permutationSign(values []int) float64 {
	sign := 1.0
	for i, a := range values {
		for _, b := range values[i+1:] {
			if a == b {
				return 0
			}
			if a > b {
				sign = -sign
			}
		}
	}
	return sign
}

func (c *Context) operation(f form, args ...Expr) Expr { return c.intern(node{form: f, args: args}) }

// Neg returns -x.
func (c *Context) Neg(x Expr) Expr {
	if x.form == constant {
		return c.Const(-x.number)
	}
	if x.form == neg {
		return c.operand(x, 0)
	}
	return c.operation(neg, x)
}

// Add returns x + y.
func (c *Context) Add(x, y Expr) Expr {
	switch {
	case x.is(0):
		return y
	case y.is(0):
		return x
	case x.form == constant && y.form == constant:
		return c.Const(x.number + y.number)
	}
	return c.operation(add, x, y)
}

// Sub returns x - y.
func (c *Context) Sub(x, y Expr) Expr {
	if x.is(0) || y.form == constant {
		return c.Add(x, c.Neg(y))
	}
	return c.operation(sub, x, y)
}

// Mul returns the product of factors, grouped to the left.
func (c *Context) Mul(factors ...Expr) Expr {
	x := c.Const(1)
	for _, y := range factors {
		switch {
		case x.is(0) || y.is(1):
		case y.is(0) || x.is(1):
			x = y
		case x.form == constant && y.form == constant:
			x = c.Const(x.number * y.number)
		default:
			x = c.operation(mul, x, y)
		}
	}
	return x
}

// Div returns x / y.
func (c *Context) Div(x, y Expr) Expr {
	if y.is(1) {
		return x
	}
	return c.operation(div, x, y)
}

// Power returns xⁿ.
func (c *Context) Power(x Expr, n int) Expr {
	switch {
	case n == 0:
		return c.Const(1)
	case n == 1:
		return x
	case x.form == constant && n > 0:
		return c.Const(realmath.Pow(x.number, float64(n)))
	}
	return c.intern(node{form: power, number: float64(n), args: []Expr{x}})
}

// Apply returns f(args).
func (c *Context) Apply(f *Func, args ...Expr) Expr {
	return c.intern(node{form: apply, fn: f, args: args})
}

// Choose returns x if a < b, and otherwise y.
func (c *Context) Choose(a, b, x, y Expr) Expr {
	if x.equal(y) {
		return x
	}
	return c.operation(choose, a, b, x, y)
}

// Sum returns Σᵢ x.
func (c *Context) Sum(i Index, x Expr) Expr {
	switch {
	case !x.mentions(i):
		return c.Mul(c.Const(float64(i.size)), x)
	case i.size == 1:
		return c.replace(x, i, Fixed(0))
	}
	return c.intern(node{form: sum, indices: []Index{i}, args: []Expr{x}})
}

// Sums returns x summed over each of indices, the last innermost.
func (c *Context) Sums(indices []Index, x Expr) Expr {
	for _, i := range slices.Backward(indices) {
		x = c.Sum(i, x)
	}
	return x
}

// Concat returns rows[i].
func (c *Context) Concat(i Index, rows ...Expr) Expr {
	if n, ok := i.Value(); ok {
		return rows[n]
	}
	if !slices.ContainsFunc(rows, func(row Expr) bool { return !row.equal(rows[0]) }) {
		return rows[0]
	}
	return c.intern(node{form: concat, indices: []Index{i}, args: rows})
}

// Lift returns a tensor term as a constant field.
func (c *Context) Lift(x Expr) Expr { return c.operation(lift, x) }

// Partial returns ∂ᵢ x, where i ranges over dim dimensions.
func (c *Context) Partial(dim int, i Index, x Expr) Expr {
	return c.intern(node{form: partial, rank: dim, indices: []Index{i}, args: []Expr{x}})
}

// Probe returns the field x at a position, whose coordinates have no free
// indices. If they are fields, so is the result.
func (c *Context) Probe(x Expr, coordinates ...Expr) Expr {
	return c.operation(probe, append([]Expr{x}, coordinates...)...)
}

// Symmetric returns x, which must not depend on the order of these indices.
// Only one order is then computed.
func (c *Context) Symmetric(x Expr, indices ...Index) Expr { return c.symmetricIn(x, indices, false) }

func (c *Context) symmetricIn(x Expr, indices []Index, open bool) Expr {
	if len(x.args) == 0 && x.form != tensor || len(indices) < 2 && !open {
		return x
	}
	for k, i := range indices {
		if i.size == 0 || slices.Contains(indices[:k], i) {
			return x
		}
	}
	return c.intern(node{form: symmetric, indices: indices, open: open, args: []Expr{x}})
}

// Eigenvalue returns the i-th largest eigenvalue of a symmetric 2×2 or 3×3
// matrix, given by its upper triangle, row by row.
func (c *Context) Eigenvalue(i Index, upper ...Expr) Expr {
	return c.intern(node{form: eigenvalue, indices: []Index{i}, args: upper})
}

// Eigenvector returns component j of the unit vector that goes with Eigenvalue i.
func (c *Context) Eigenvector(i, j Index, upper ...Expr) Expr {
	return c.intern(node{form: eigenvector, indices: []Index{i, j}, args: upper})
}

// build returns the term that an exposed node describes.
func (c *Context) build(n node) Expr {
	switch n.form {
	case tensor, field, position, convolution, delta, epsilon:
		return c.leaf(n, leafShape(&n), n.indices)
	case neg:
		return c.Neg(n.args[0])
	case add:
		return c.Add(n.args[0], n.args[1])
	case sub:
		return c.Sub(n.args[0], n.args[1])
	case mul:
		return c.Mul(n.args...)
	case div:
		return c.Div(n.args[0], n.args[1])
	case power:
		return c.Power(n.args[0], int(n.number))
	case choose:
		return c.Choose(n.args[0], n.args[1], n.args[2], n.args[3])
	case sum:
		return c.Sum(n.indices[0], n.args[0])
	case concat:
		return c.Concat(n.indices[0], n.args...)
	case symmetric:
		return c.symmetricIn(n.args[0], n.indices, n.open)
	case constant, apply, lift, partial, probe, eigenvalue, eigenvector: // these have nothing to fold
		return c.intern(n)
	}
	panic(unknownForm)
}

func leafShape(n *node) []int {
	shape := make([]int, len(n.sizes))
	for i, size := range n.sizes {
		shape[i] = int(size)
	}
	return shape
}

// Rename returns e with each variable from[k] replaced by to[k].
func (c *Context) Rename(e Expr, from, to []Index) Expr {
	return c.settle(Expr{e.node, mapIndices(e.at, func(i Index) Index {
		if k := slices.Index(from, i); k >= 0 {
			return to[k]
		}
		return i
	})})
}
