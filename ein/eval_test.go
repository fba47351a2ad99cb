package ein

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The evaluator reads a term as its definition says, with no rule: ∂ is a finite
// difference. Parameters have arbitrary values, and each component of an image is
// a plane wave.

// arbitrary returns the same number in (-1, 1) for the same keys.
func arbitrary(keys ...int) float64 {
	seed := uint64(1)
	for _, k := range keys {
		seed = seed*1_000_003 + uint64(k)
	}
	return 2*rand.New(rand.NewPCG(seed, 0)).Float64() - 1
}

func wave(image Param, component, derivative []int, x []float64) float64 {
	key := append([]int{int(image)}, component...)
	phase, scale := 3*arbitrary(key...)+float64(len(derivative))*math.Pi/2, 1.0
	frequency := func(axis int) float64 { return arbitrary(append(slices.Clip(key), -1, axis)...) }
	for axis, coordinate := range x {
		phase += frequency(axis) * coordinate
	}
	for _, axis := range derivative {
		scale *= frequency(axis)
	}
	return scale * math.Sin(phase)
}

// An evaluator has the operators that Split has given parameters of their own.
type evaluator map[Param]*Operator

// at returns e at the position x, with outer giving the slots around it.
func (v evaluator) at(e Expr, outer []int, x []float64) float64 {
	env := resolve(e.at, outer)
	arg := func(k int) float64 { return v.at(e.args[k], env, x) }
	if e.form == sum { // its index has no value yet, so it cannot be resolved
		total := 0.0
		for i := range int(e.indices[0].size) {
			total += v.at(e.args[0], append(env, i), x)
		}
		return total
	}
	switch at := resolve(e.indices, env); e.form {
	case constant:
		return e.number
	case tensor:
		if op := v[e.param]; op != nil {
			return v.at(op.body, at, x)
		}
		return arbitrary(append(at, int(e.param))...)
	case position:
		return x[at[0]]
	case convolution:
		return wave(e.param, at[:e.rank], at[e.rank:], x)
	case delta:
		return map[bool]float64{true: 1}[at[0] == at[1]]
	case epsilon:
		if len(at) == 2 {
			return float64(at[1] - at[0])
		}
		return float64((at[1]-at[0])*(at[2]-at[0])*(at[2]-at[1])) / 2
	case neg:
		return -arg(0)
	case add:
		return arg(0) + arg(1)
	case sub:
		return arg(0) - arg(1)
	case mul:
		return arg(0) * arg(1)
	case div:
		return arg(0) / arg(1)
	case power:
		return math.Pow(arg(0), e.number)
	case apply:
		return e.fn.Eval(arg(0), arg(len(e.args)-1))
	case choose:
		if arg(0) < arg(1) {
			return arg(2)
		}
		return arg(3)
	case concat:
		return arg(at[0])
	case symmetric: // in another order than the one given, which must not matter
		for k, i := range e.indices {
			env[i.id] = at[(k+1)%len(at)]
		}
		return arg(0)
	case partial:
		const h = 1e-4
		moved := func(by float64) float64 {
			y := slices.Clone(x)
			y[at[0]] += by
			return v.at(e.args[0], env, y)
		}
		return (moved(h) - moved(-h)) / (2 * h)
	case probe:
		y := make([]float64, len(e.args)-1)
		for axis := range y {
			y[axis] = arg(axis + 1)
		}
		return v.at(e.args[0], env, y)
	case eigenvalue: // of a 2×2 matrix
		return (arg(0)+arg(2))/2 + float64(1-2*at[0])*math.Hypot((arg(0)-arg(2))/2, arg(1))
	case eigenvector:
		return math.Cos(math.Atan2(2*arg(1), arg(0)-arg(2))/2 + float64(at[0]-at[1])*math.Pi/2)
	case lift:
		return arg(0)
	case field, sum:
		panic("a field parameter has no value, and a sum is handled above")
	}
	panic(unknownForm)
}

// requireEqual fails unless got has the components that want has.
func (v evaluator) requireEqual(t *testing.T, got, want *Operator) {
	t.Helper()
	x := []float64{0.3, -0.7, 0.2}
	var each func(at []int)
	each = func(at []int) {
		if len(at) < len(want.Shape) {
			for i := range want.Shape[len(at)] {
				each(append(at, i))
			}
		} else if g, w := v.at(got.body, at, x), v.at(want.body, at, x); !(math.Abs(g-w) <= 1e-5*max(1, math.Abs(w))) {
			t.Fatalf("at %v, %s is %v,\nbut %s is %v", at, got, g, want, w)
		}
	}
	each(nil)
}

func TestRulesKeepValues(t *testing.T) {
	for _, test := range normalForms {
		c := newTerms()
		before := c.operator(test.term(c))
		evaluator{}.requireEqual(t, c.simplified(before), before)
	}
}

// The gradient of a divergence is not symmetric in the index that is summed.
func TestSymmetryOfAnIndexUsedTwice(t *testing.T) {
	c := newTerms()
	c.NoSlice = true
	field := c.Rename(c.Apply(Sin, c.image(0, c.j, c.k)), []Index{c.j}, []Index{Fixed(1)})
	before := c.operator(c.Probe(c.d(c.i, c.Sum(c.k, c.d(c.k, field))), c.Tensor(1, nil), c.Tensor(2, nil), c.Tensor(3, nil)))
	evaluator{}.requireEqual(t, c.Normalize(before), before)
}

func TestSlopes(t *testing.T) {
	for _, f := range append(Funcs, Abs) {
		c := newTerms()
		args := []Expr{c.Add(c.Const(0.4), c.Mul(c.Const(0.2), c.image(0))), c.Sub(c.Const(0.3), c.Mul(c.Const(0.1), c.image(1)))}
		if f.Binary == nil {
			args = args[:1]
		}
		before := c.operator(c.d(c.j, c.d(c.i, c.Apply(f, args...))))
		evaluator{}.requireEqual(t, c.Normalize(before), before)
	}
}

// randomProduct returns a term in some of these indices, rich in δ, ε, ∂ and Σ.
func (c terms) randomProduct(r *rand.Rand, n int, scope []Index, depth, derivatives int) Expr {
	index := func() Index {
		if r.IntN(12) == 0 {
			return Fixed(r.IntN(n))
		}
		return scope[max(r.IntN(len(scope)), r.IntN(len(scope)))] // the inner ones more often
	}
	operand := func() Expr { return c.randomProduct(r, n, scope, depth-1, derivatives) }
	switch choice := r.IntN(12); {
	case depth == 0:
		return []Expr{
			c.Delta(n, index(), index()),
			c.Epsilon([]Index{index(), index(), index()}[:n]...),
			c.Tensor(0, []int{n}, index()),
			c.Tensor(1, []int{n, n}, index(), index()),
			c.Convolution(2, 'H'-'A', []int{n}, index()),
			c.Position(n, index()),
		}[r.IntN(6)]
	case choice < 4:
		i := c.Index(n)
		scope = append(slices.Clip(scope), i)
		return c.Sum(i, c.Mul(operand(), operand()))
	case choice < 6: // a cross product
		summed := c.Indices(slices.Repeat([]int{n}, n-1))
		symbol := c.Epsilon(append([]Index{index()}, summed...)...)
		scope = slices.Concat(scope, summed)
		return c.Sums(summed, c.Mul(symbol, operand()))
	case choice == 6 && derivatives == 0: // ε against two derivatives, whose indices may occur again
		summed := c.Indices([]int{n, n})
		symbol := c.Epsilon(append(summed, index())[:n]...)
		scope, derivatives = slices.Concat(scope, summed[:r.IntN(3)]), 2
		return c.Sums(summed, c.Mul(symbol, c.Partial(n, summed[0], c.Partial(n, summed[1], operand()))))
	case choice < 9 && derivatives < 2:
		derivatives++
		return c.Partial(n, index(), operand())
	case choice == 9:
		return c.Sub(operand(), c.Neg(operand()))
	}
	return c.Mul(operand(), operand())
}

func TestRandomProductsKeepValues(t *testing.T) {
	fired := map[string]int{}
	for seed := range uint64(4000) {
		r, c, n := rand.New(rand.NewPCG(seed, 0)), newTerms(), 2+int(seed%2)
		c.NoShift, c.Fired = seed%5 == 0, fired
		free := c.Indices([]int{n})
		before := c.Operator(free, c.randomProduct(r, n, free, 1+r.IntN(4), 0))
		subterms := evaluator{}
		after := c.Split(c.simplified(before), func(subterm *Operator) Param {
			p := Param(26 + len(subterms))
			subterms[p] = subterm
			return p
		})
		subterms.requireEqual(t, after, before)
	}
	for _, rule := range indexRules {
		if fired[rule.name] < 10 {
			t.Errorf("%s was used only %d times", rule.name, fired[rule.name])
		}
	}
}

// randomScalar returns a scalar field that uses two matrices many times, in all ways.
func (c terms) randomScalar(r *rand.Rand, n int) Expr {
	own := c.Indices([]int{n, n})
	terms := []Expr{c.Convolution(0, 'H'-'A', []int{n, n}, own...), c.Mul(c.Position(n, own[0]), c.Tensor(1, []int{n}, own[1]))}
	entry := func(scope ...Index) Expr {
		scope = append(slices.Clip(scope), Fixed(r.IntN(n)))
		return c.Rename(terms[r.IntN(len(terms))], own, []Index{scope[r.IntN(len(scope))], scope[r.IntN(len(scope))]})
	}
	for range 1 + r.IntN(5) {
		k, a, b := c.Index(n), entry(own...), entry(own...)
		terms = append(terms, []Expr{
			c.Add(a, b), c.Sub(a, c.Neg(b)), c.Mul(a, b), c.Mul(a, a), c.Power(a, 3), c.Apply(Sin, a),
			c.Div(a, c.Add(c.Const(2), c.Apply(Cos, b))),
			c.Choose(a, c.Const(0.123), a, b),
			c.Concat(own[0], []Expr{entry(own[1]), entry(own[1]), entry()}[:n]...),
			c.Sum(k, c.Mul(entry(own[0], k), entry(k, own[1]))),
			c.Sum(k, c.Mul(c.Epsilon([]Index{own[0], k, own[1]}[:n]...), entry(k))),
		}[r.IntN(11)])
	}
	return c.Sums(own, c.Mul(terms[len(terms)-1], entry(own...)))
}

func TestRandomGradientsKeepValues(t *testing.T) {
	for seed := range uint64(1500) {
		r, c, n := rand.New(rand.NewPCG(seed, 1)), newTerms(), 2+int(seed%2)
		along := c.Indices([]int{n})
		gradient := c.Partial(n, along[0], c.randomScalar(r, n))
		before := c.Operator(along, gradient)
		evaluator{}.requireEqual(t, c.simplified(before), before)
	}
}
