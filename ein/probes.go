package ein

// A ProbeSite is (Vα ⊛ Hβ) @ x.
type ProbeSite struct {
	Image, Kernel Param
	Component     []Index // α, which has constants only if Slice is off
	Derivative    []Index // β
	Coordinates   []Expr  // with no free index and no probe
}

// ExpandProbes replaces each probe in a normal operator by what expand returns
// for it (§5.5). An inner probe comes before one whose position needs it.
func (c *Context) ExpandProbes(op *Operator, expand func(ProbeSite) Expr) *Operator {
	var visit func(Expr) Expr
	visit = c.memoized(map[*node]Expr{}, func(e Expr) Expr {
		if !e.probes {
			return e
		}
		n := c.mapArgs(e, visit)
		if n.form != probe {
			return c.build(n)
		}
		conv := n.args[0]
		return expand(ProbeSite{conv.param, conv.kernel, conv.at[:conv.rank], conv.at[conv.rank:], n.args[1:]})
	})
	return c.with(op, visit(op.body))
}

// Position returns the parameter whose components the coordinates are, if they are just that.
func (s ProbeSite) Position() (p Param, ok bool) {
	p = s.Coordinates[0].param
	for axis, x := range s.Coordinates {
		if x.form != tensor || x.param != p {
			return 0, false
		}
		at := x.at
		if len(at) != min(1, len(s.Coordinates)-1) || len(at) == 1 && at[0] != Fixed(axis) {
			return 0, false
		}
	}
	return p, true
}
