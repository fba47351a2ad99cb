package ein

import (
	"encoding/binary"
	"slices"
)

// An Operator is λ params ⟨body⟩shape. Equal operators are the same pointer.
type Operator struct {
	Params []Param // in order of first use
	Shape  []int
	body   Expr // slot k is axis k of the result
}

// Operator returns the operator whose result at these index variables is body.
func (c *Context) Operator(result []Index, body Expr) *Operator {
	op := &Operator{Shape: make([]int, len(result))}
	op.body = Expr{body.node, mapIndices(body.at, func(i Index) Index {
		return Index{int32(slices.Index(result, i)), i.size}
	})}
	c.key = op.body.appendIdentity(c.key[:0])
	for axis, i := range result {
		op.Shape[axis] = int(i.size)
		c.key = binary.AppendUvarint(c.key, uint64(i.size))
	}
	if old := c.operators[string(c.key)]; old != nil {
		return old
	}
	c.operators[string(c.key)] = op
	named := map[Param]bool{}
	note := func(p Param) {
		if !named[p] {
			named[p] = true
			op.Params = append(op.Params, p)
		}
	}
	body.walk(map[*node]bool{}, func(n *node) {
		if n.form == tensor || n.form == field || n.form == convolution {
			note(n.param)
		}
		if n.form == convolution {
			note(n.kernel)
		}
	})
	return op
}

// with returns the operator of op's shape with another body over the same slots.
func (c *Context) with(op *Operator, body Expr) *Operator { return c.Operator(slots(op.Shape), body) }

// Size returns the number of distinct terms in op.
func (op *Operator) Size() int {
	seen := map[*node]bool{}
	op.body.walk(seen, func(*node) {})
	return len(seen)
}

// IsConvolution reports whether op is V ⊛ H, with the parameters V and H.
func (op *Operator) IsConvolution() bool { return op.body.form == convolution }

// IsProbe reports whether op probes its first parameter at its second.
func (op *Operator) IsProbe() bool { return op.body.form == probe }

// IsChoice reports whether op is its second parameter where its first is positive,
// and its third elsewhere.
func (op *Operator) IsChoice() bool {
	return op.body.form == choose && op.body.args[0].is(0) && len(op.Params) == 3
}

// IsPosition reports whether op is the field whose value is its position.
func (op *Operator) IsPosition() bool { return op.body.form == position }

// IsConcat reports whether op's rows are its parameters.
func (op *Operator) IsConcat() bool { return op.body.form == concat }

// IsProduct reports whether op is a sum of products of tensors, δ and ε. Only
// such an operator can gain from the index rewrites of one that uses it.
func (op *Operator) IsProduct() bool {
	all := true
	op.body.walk(map[*node]bool{}, func(n *node) { all = all && (n.isProduct() || len(n.args) == 0) })
	return all
}

// Contracts reports whether op sums over an index.
func (op *Operator) Contracts() bool { return op.body.form == sum }

// An Argument is what Fuse substitutes for a parameter: the body of Operator or, if that is
// nil, the parameter Param.
type Argument struct {
	Operator *Operator
	Param    Param
}

// Fuse substitutes arguments into op (§5.2).
func (c *Context) Fuse(op *Operator, args map[Param]Argument) *Operator {
	var substitute func(Expr) Expr
	substitute = c.memoized(map[*node]Expr{}, func(e Expr) Expr {
		n := c.mapArgs(e, substitute)
		switch n.form {
		case tensor, field:
			if inner := args[n.param].Operator; inner != nil {
				return c.fill(inner.body, n.indices)
			}
			n.param = args[n.param].Param
		case convolution:
			n.param, n.kernel = args[n.param].Param, args[n.kernel].Param
		case constant, position, delta, epsilon, neg, add, sub, mul, div, power, apply, choose,
			sum, concat, lift, partial, probe, symmetric, eigenvalue, eigenvector: // these name no parameter
		default:
			panic(unknownForm)
		}
		return c.build(n)
	})
	return c.with(op, substitute(op.body))
}
