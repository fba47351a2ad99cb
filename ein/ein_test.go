package ein

import (
	"maps"
	"slices"
	"testing"
)

// terms builds test terms in three dimensions. Parameters print as A, B, C, ….
type terms struct {
	*Context
	i, j, k Index
}

func newTerms() terms {
	c := NewContext()
	return terms{c, c.Index(3), c.Index(3), c.Index(3)}
}

func (c terms) vector(p Param, i Index) Expr { return c.Tensor(p, []int{3}, i) }

// image returns a component of the image p convolved with the kernel H.
func (c terms) image(p Param, at ...Index) Expr {
	return c.Convolution(p, 'H'-'A', slices.Repeat([]int{3}, len(at)), at...)
}

func (c terms) d(i Index, x Expr) Expr { return c.Partial(3, i, x) }

func (c terms) cross(i Index, u, v func(Index) Expr) Expr {
	j, k := c.Index(3), c.Index(3)
	return c.Sums([]Index{j, k}, c.Mul(c.Epsilon(i, j, k), u(j), v(k)))
}

func (c terms) curl(i Index, f func(Index) Expr) Expr {
	j, k := c.Index(3), c.Index(3)
	return c.Sums([]Index{j, k}, c.Mul(c.Epsilon(i, j, k), c.d(j, f(k))))
}

func (c terms) of(p Param) func(Index) Expr { return func(i Index) Expr { return c.vector(p, i) } }

func (c terms) operator(body Expr) *Operator {
	return c.Operator(slices.DeleteFunc([]Index{c.i, c.j, c.k}, func(i Index) bool { return !body.mentions(i) }), body)
}

func (c terms) simplified(op *Operator) *Operator {
	normal := c.Normalize(op)
	return c.Shift(normal)[normal]
}

var normalForms = []struct {
	rule string
	term func(c terms) Expr
	want string
}{
	{"deriv-convolution", func(c terms) Expr { return c.d(c.j, c.image(0, c.i)) }, "⟨(A[i]⊛H[j])⟩i<3,j<3"},
	{"deriv-position", func(c terms) Expr { return c.d(c.j, c.Position(3, c.i)) }, "⟨δ[i,j]⟩i<3,j<3"},
	{"deriv-neg", func(c terms) Expr { return c.d(c.i, c.Neg(c.image(0, c.j))) }, "⟨-(A[j]⊛H[i])⟩i<3,j<3"},
	{"deriv-add", func(c terms) Expr { return c.d(c.i, c.Add(c.image(0, c.j), c.Lift(c.Tensor(1, nil)))) }, "⟨(A[j]⊛H[i])⟩i<3,j<3"},
	{"deriv-sub", func(c terms) Expr { return c.d(c.i, c.Sub(c.Lift(c.Tensor(1, nil)), c.image(0, c.j))) }, "⟨-(A[j]⊛H[i])⟩i<3,j<3"},
	{"deriv-sum", func(c terms) Expr { return c.d(c.i, c.Sum(c.k, c.image(0, c.j, c.k, c.k))) },
		"⟨Σk((A[j,k,k]⊛H[i]))⟩i<3,j<3"},
	{"deriv-concat", func(c terms) Expr { return c.d(c.j, c.Concat(c.i, c.image(0), c.Const(1), c.image(1))) },
		"⟨concat[i]((A⊛H[j]), 0, (B⊛H[j]))⟩i<3,j<3"},
	{"deriv-product", func(c terms) Expr { return c.d(c.i, c.Mul(c.image(0, c.j), c.image(1))) },
		"⟨(A[j]⊛H[i])*(B⊛H) + (A[j]⊛H)*(B⊛H[i])⟩i<3,j<3"},
	{"deriv-quotient", func(c terms) Expr { return c.d(c.i, c.Div(c.image(0, c.j), c.image(1))) },
		"⟨((A[j]⊛H[i]) - (A[j]⊛H)/(B⊛H)*(B⊛H[i]))*(1/(B⊛H))⟩i<3,j<3"},
	{"deriv-power", func(c terms) Expr { return c.d(c.i, c.Power(c.image(0, c.j), 3)) },
		"⟨3*(A[j]⊛H)^2*(A[j]⊛H[i])⟩i<3,j<3"},
	{"deriv-function", func(c terms) Expr { return c.d(c.i, c.Apply(Cos, c.image(0, c.j))) },
		"⟨-sin((A[j]⊛H))*(A[j]⊛H[i])⟩i<3,j<3"},
	{"deriv-choice", func(c terms) Expr { return c.d(c.i, c.Choose(c.image(0), c.image(1), c.image(0), c.image(1))) },
		"⟨((A⊛H[i]) if (A⊛H) < (B⊛H) else (B⊛H[i]))⟩i<3"},
	{"deriv-composition", func(c terms) Expr { return c.d(c.i, c.Probe(c.image(0), c.image(1), c.image(2))) },
		"⟨Σj((A⊛H[j])@((B⊛H), (C⊛H))*concat[j]((B⊛H[i]), (C⊛H[i])))⟩i<3"},
	{"deriv-symmetric", func(c terms) Expr {
		return c.d(c.k, c.Symmetric(c.Mul(c.image(0, c.i), c.image(0, c.j)), c.i, c.j))
	},
		"⟨sym[i,j]((A[i]⊛H[k])*(A[j]⊛H) + (A[i]⊛H)*(A[j]⊛H[k]))⟩i<3,j<3,k<3"},
	{"deriv-eigenvalue", func(c terms) Expr { return c.d(c.i, c.Eigenvalue(Fixed(0), c.Const(2), c.image(0), c.Const(3))) },
		"⟨2*(-1*(-(A⊛H))*(A⊛H[i]))*(1/(e1 + -3 + (e1 + -2)))⟩i<3 where e1 = eigenvalue[0](2, (A⊛H), 3)"},
	{"deriv-eigenvector", func(c terms) Expr {
		return c.d(c.i, c.Eigenvector(Fixed(0), Fixed(1), c.image(0), c.Const(1), c.Const(3)))
	},
		"⟨eigenvector[1,0]((A⊛H), 1, 3)*eigenvector[0,0]((A⊛H), 1, 3)*(A⊛H[i])/" +
			"(eigenvalue[0]((A⊛H), 1, 3) - eigenvalue[1]((A⊛H), 1, 3))*eigenvector[1,1]((A⊛H), 1, 3)⟩i<3"},
	{"gradient", func(c terms) Expr { return c.d(c.i, c.Apply(Sin, c.Sum(c.k, c.Power(c.image(0, c.k), 2)))) },
		"⟨2*cos(Σj((A[j]⊛H)^2))*Σk((A[k]⊛H)*(A[k]⊛H[i]))⟩i<3"},
	{"probe-convolution", func(c terms) Expr { return c.Probe(c.image(0), c.Tensor(1, nil)) },
		"⟨(A⊛H)@(B)⟩"},
	{"probe-lifted", func(c terms) Expr { return c.Probe(c.Mul(c.image(0), c.Lift(c.vector(2, c.i))), c.Tensor(1, nil)) },
		"⟨(A⊛H)@(B)*C[i]⟩i<3"},
	{"probe-position", func(c terms) Expr { return c.Probe(c.Position(1, Fixed(0)), c.Tensor(1, nil)) },
		"⟨B⟩"},
	{"probe-composition", func(c terms) Expr { return c.Probe(c.Probe(c.image(0), c.image(2)), c.Tensor(1, nil)) },
		"⟨(A⊛H)@((C⊛H)@(B))⟩"},
	{"slice", func(c terms) Expr {
		return c.Probe(c.Add(c.image(0, Fixed(0)), c.image(0, Fixed(2))), c.Tensor(1, nil))
	},
		"⟨e1[0] + e1[2]⟩ where e1[i] = (A[i]⊛H)@(B)"},
	{"delta", func(c terms) Expr { return c.Sum(c.j, c.Mul(c.Delta(3, c.i, c.j), c.d(c.j, c.image(0)))) },
		"⟨(A⊛H[i])⟩i<3"},
	{"epsilon-epsilon", func(c terms) Expr {
		return c.cross(c.i, c.of(0), func(j Index) Expr { return c.cross(j, c.of(1), c.of(2)) })
	},
		"⟨Σj(A[j]*B[i]*C[j] - A[j]*B[j]*C[i])⟩i<3"},
	{"epsilon-symmetric", func(c terms) Expr {
		return c.curl(c.i, func(k Index) Expr { return c.d(k, c.Mul(c.image(0), c.image(1))) })
	},
		"⟨0⟩i<3"},
	{"shift", func(c terms) Expr {
		return c.Sums([]Index{c.j, c.k}, c.Mul(c.vector(0, c.i), c.vector(1, c.j), c.vector(2, c.k)))
	},
		"⟨Σj(B[j])*Σk(C[k])*A[i]⟩i<3"},
}

func TestRules(t *testing.T) {
	untested := map[string]bool{}
	for rule := range maps.Values(derivativeRules) {
		untested[rule.name] = true
	}
	for _, rule := range indexRules {
		untested[rule.name] = true
	}
	for _, test := range normalForms {
		c := newTerms()
		if got := c.simplified(c.operator(test.term(c))).String(); got != test.want || c.Fired[test.rule] == 0 {
			t.Errorf("%s was used %d times, and gave\n%q, want\n%q", test.rule, c.Fired[test.rule], got, test.want)
		}
		delete(untested, test.rule)
	}
	if len(untested) > 0 {
		t.Errorf("these rules have no test: %v", untested)
	}
}

// The paper's identities (§5.4) have no rule of their own.
func TestIdentities(t *testing.T) {
	c := newTerms()
	dot := func(p, q Param) Expr { return c.Sum(c.k, c.Mul(c.vector(p, c.k), c.vector(q, c.k))) }
	outer := c.Operator([]Index{c.i, c.j}, c.Mul(c.vector(0, c.i), c.vector(1, c.j)))
	trace := c.operator(c.Sum(c.i, c.Tensor(0, []int{3, 3}, c.i, c.i)))
	anyField := func(k Index) Expr { return c.Mul(c.Apply(Sin, c.image(1)), c.image(0, k)) }
	for name, test := range map[string]struct{ got, want *Operator }{
		"trace(a⊗b) = a•b": {c.Fuse(trace, map[Param]Argument{0: {Operator: outer}}), c.operator(dot(0, 1))},
		"∇•∇×F = 0":        {c.operator(c.Sum(c.i, c.d(c.i, c.curl(c.i, anyField)))), c.operator(c.Const(0))},
		"(a×b)•(c×d) = (a•c)(b•d) - (a•d)(b•c)": {
			c.operator(c.Sum(c.i, c.Mul(c.cross(c.i, c.of(0), c.of(1)), c.cross(c.i, c.of(2), c.of(3))))),
			c.operator(c.Sub(c.Mul(dot(0, 2), dot(1, 3)), c.Mul(dot(0, 3), dot(1, 2)))),
		},
	} {
		if got := c.simplified(test.got); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestSplit(t *testing.T) {
	c := newTerms()
	length := c.Apply(Sqrt, c.Sum(c.k, c.Power(c.vector(0, c.k), 2)))
	unit := func(i Index) Expr { return c.Div(c.vector(0, i), length) }
	var got []string
	rest := c.Split(c.operator(c.Mul(unit(c.i), unit(c.j))), func(subterm *Operator) Param {
		got = append(got, subterm.String())
		return Param(len(got))
	})
	want := []string{"⟨sqrt(Σi(A[i]^2))⟩", "⟨A[i]/B⟩i<3", "⟨C[i]*C[j]⟩i<3,j<3"}
	if got = append(got, rest.String()); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// As a tree, this third derivative would have some 2¹⁰⁰ terms.
func TestWorkFollowsTheDAG(t *testing.T) {
	c := newTerms()
	f := c.image(0)
	for range 100 {
		f = c.Mul(f, c.Apply(Sin, f))
	}
	if size := c.Normalize(c.operator(c.d(c.i, c.d(c.j, c.d(c.k, f))))).Size(); size > 10000 {
		t.Errorf("the size is %d", size)
	}
}

func TestCheckFindsMisuse(t *testing.T) {
	c := newTerms()
	vectors := func(Param) []int { return []int{3} }
	if err := c.operator(c.vector(0, c.i)).Check(Tensors, vectors); err != nil {
		t.Error(err)
	}
	for name, op := range map[string]*Operator{
		"an unbound index": c.Operator(nil, c.vector(0, c.i)),
		"a constant index": c.operator(c.vector(0, Fixed(3))),
		"a wrong shape":    c.operator(c.Tensor(0, nil)),
		"a bare field":     c.operator(c.image(0, c.i)),
	} {
		if op.Check(Normal, vectors) == nil {
			t.Errorf("%s passes", name)
		}
	}
}
