package programs

import (
	"math"
	"slices"
)

// A dual is a number with nested infinitesimals: its first half plus ε times its
// second, each half being a dual again. It differentiates with no symbolic rule
// in common with the compiler.
type dual []float64

// halves splits a as a dual of n numbers.
func (a dual) halves(n int) (low, high dual) {
	if len(a) < n {
		return a, dual{0}
	}
	return a[:n/2], a[n/2:]
}

func joined(n int, low, high dual) dual {
	d := make(dual, n)
	copy(d, low)
	copy(d[n/2:], high)
	return d
}

func (a dual) plus(b dual) dual {
	if len(a) < len(b) {
		a, b = b, a
	}
	sum := slices.Clone(a)
	for i, x := range b {
		sum[i] += x
	}
	return sum
}

func (a dual) minus(b dual) dual { return a.plus(b.times(dual{-1})) }

func (a dual) times(b dual) dual {
	product := make(dual, max(len(a), len(b)))
	for i, x := range a {
		for j, y := range b {
			if i&j == 0 { // each ε squares to zero
				product[i|j] += x * y
			}
		}
	}
	return product
}

// through applies a function, given its value on numbers and its derivative on duals.
func (a dual) through(f func(float64) float64, slope func(dual) dual) dual {
	if len(a) == 1 {
		return dual{f(a[0])}
	}
	low, high := a.halves(len(a))
	return joined(len(a), low.through(f, slope), slope(low).times(high))
}

func (a dual) pow(p float64) dual {
	return a.through(func(x float64) float64 { return math.Pow(x, p) }, func(x dual) dual { return x.pow(p - 1).times(dual{p}) })
}

func (a dual) over(b dual) dual { return a.times(b.pow(-1)) }

func (a dual) exp() dual { return a.through(math.Exp, dual.exp) }

func (a dual) log() dual { return a.through(math.Log, func(x dual) dual { return x.pow(-1) }) }

func (a dual) sin() dual { return a.through(math.Sin, dual.cos) }

func (a dual) cos() dual { return a.plus(dual{math.Pi / 2}).sin() }

func (a dual) sinh() dual { return a.exp().minus(a.exp().pow(-1)).times(dual{0.5}) }

func (a dual) cosh() dual { return a.exp().plus(a.exp().pow(-1)).times(dual{0.5}) }

func (a dual) asin() dual { return a.over(dual{1}.minus(a.times(a)).pow(0.5)).atan() }

func (a dual) erf() dual {
	return a.through(math.Erf, func(x dual) dual { return dual{2 / math.SqrtPi}.times(dual{0}.minus(x.times(x)).exp()) })
}

func (a dual) atan() dual {
	return a.through(math.Atan, func(x dual) dual { return x.times(x).plus(dual{1}).pow(-1) })
}

// A tensorValue is components, row by row.
type tensorValue []dual

func tabulate(n int, f func(i int) dual) tensorValue {
	t := make(tensorValue, n)
	for i := range t {
		t[i] = f(i)
	}
	return t
}

func identity(n int) tensorValue {
	return tabulate(n*n, func(i int) dual { return dual{float64(1 - min(1, i%(n+1)))} })
}

func (t tensorValue) scaled(x float64) tensorValue { return contracted(t, tensorValue{{x}}, 1) }

func (t tensorValue) plus(u tensorValue) tensorValue {
	return tabulate(len(t), func(i int) dual { return t[i].plus(u[i]) })
}

func (t tensorValue) transposed(rows int) tensorValue {
	return tabulate(len(t), func(i int) dual { return t[i%rows*(len(t)/rows)+i/rows] })
}

// contracted sums the last n components of a's rows against the first n of b's columns.
func contracted(a, b tensorValue, n int) tensorValue {
	columns := len(b) / n
	return tabulate(len(a)/n*columns, func(i int) dual {
		sum := dual{0}
		for k := range n {
			sum = sum.plus(a[i/columns*n+k].times(b[k*columns+i%columns]))
		}
		return sum
	})
}

func (t tensorValue) cofactor(n, row, column int) dual {
	at := func(r, c int) dual { return t[(row+r)%n*n+(column+c)%n] }
	if n == 2 {
		return at(1, 1).times(dual{float64(1 - 2*((row+column)%2))})
	}
	return at(1, 1).times(at(2, 2)).minus(at(1, 2).times(at(2, 1)))
}

func (t tensorValue) det(n int) dual {
	return contracted(t[:n], tabulate(n, func(c int) dual { return t.cofactor(n, 0, c) }), n)[0]
}

// eigenvalues finds the roots of a symmetric matrix's characteristic polynomial.
// Newton's method reaches the outer ones from beyond them, infinitesimals and all.
func (t tensorValue) eigenvalues(n int) tensorValue {
	root := func(side float64) dual {
		x := dual{side * (1 + math.Sqrt(contracted(t, t, n*n)[0][0]))}
		for range 40 {
			shifted := t.plus(contracted(identity(n), tensorValue{x}, 1).scaled(-1))
			slope := traces(tabulate(n*n, func(i int) dual { return shifted.cofactor(n, i/n, i%n) }), n)[0]
			x = x.plus(shifted.det(n).over(slope))
		}
		return x
	}
	first, last := root(1), root(-1)
	if n == 2 {
		return tensorValue{first, last}
	}
	return tensorValue{first, traces(t, n)[0].minus(first).minus(last), last}
}

// traces sums the last two axes' diagonal.
func traces(a tensorValue, n int) tensorValue { return contracted(a, identity(n), n*n) }

// skewVector returns Σjk εijk Mjk, without the i in the plane.
func skewVector(m tensorValue, n int) tensorValue {
	if n == 2 {
		return tensorValue{m[1].minus(m[2])}
	}
	return tensorValue{m[5].minus(m[7]), m[6].minus(m[2]), m[1].minus(m[3])}
}

// differentiate returns the derivatives of f at p, with the direction as the last index.
func differentiate(f func(tensorValue) tensorValue, p tensorValue) tensorValue {
	n := 2 * len(slices.MaxFunc(p, func(a, b dual) int { return len(a) - len(b) }))
	along := make([]tensorValue, len(p))
	for axis := range p {
		moved := slices.Clone(p)
		moved[axis] = joined(n, p[axis], dual{1})
		along[axis] = f(moved)
	}
	return tabulate(len(along[0])*len(p), func(i int) dual {
		_, slope := along[i%len(p)][i/len(p)].halves(n)
		return slope
	})
}
