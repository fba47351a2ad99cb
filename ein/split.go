package ein

// Split moves subterms of op into operators of their own, whose shapes are their free indices
// (§5.7). It moves those that would be computed more than once: the shared ones, and those
// that do not depend on every index of the sums and the result around them.
//
// Define gets each new operator before its users, and returns the parameter that
// stands for its result.
func (c *Context) Split(op *Operator, define func(*Operator) Param) *Operator {
	uses := useCounts(op)
	var inPlace func(e Expr, indicesAround int) Expr
	apart := c.memoized(map[*node]Expr{}, func(e Expr) Expr {
		c.Fired["split"]++
		subterm := c.Operator(e.at, inPlace(e, len(e.at)))
		return c.Tensor(define(subterm), subterm.Shape, e.at...)
	})
	// Every order of a symmetric term's indices reads one component of its operand.
	sorted := c.memoized(map[*node]Expr{}, func(e Expr) Expr { return c.build(c.mapArgs(e, apart)) })
	inPlace = func(e Expr, indicesAround int) Expr {
		if e.form == symmetric {
			return sorted(e)
		}
		if e.form == sum {
			indicesAround++
		}
		return c.build(c.mapArgs(e, func(arg Expr) Expr {
			switch {
			case len(arg.args) == 0:
				return arg
			case arg.form == symmetric || uses[arg.node] == 1 && len(arg.sizes) >= indicesAround && distinctVariables(arg.at):
				return inPlace(arg, indicesAround)
			}
			return apart(arg)
		}))
	}
	return c.with(op, inPlace(op.body, len(op.Shape)))
}

func distinctVariables(indices []Index) bool {
	seen := map[Index]bool{}
	for _, i := range indices {
		if i.size == 0 || seen[i] {
			return false
		}
		seen[i] = true
	}
	return true
}
