package builtin

import (
	"slices"

	"github.com/godiderot/diderot/ein"
)

func algebra() []*Entry {
	const alike = "(tensor[σ], tensor[σ]) -> tensor[σ]"
	const eigenvalues = "The eigenvalues of a symmetric matrix, largest first."
	const eigenvectors = "The unit eigenvectors that go with evals, each of either sign."
	return []*Entry{
		lifted("+", alike, "The sum.", plus),
		lifted("-", alike, "The difference.", minus),
		lifted("-", "(tensor[σ]) -> tensor[σ]", "The negative.", negative),
		lifted("*", "(real, tensor[σ]) -> tensor[σ]", "The product.", times),
		lifted("*", "(tensor[σ], real) -> tensor[σ]", "The product.", times),
		lifted("/", "(tensor[σ], real) -> tensor[σ]", "The quotient.", func(g *Generic) ein.Expr { return g.Div(g.Each(0), g.At(1)) }),
		lifted("modulate", alike, "The product of each pair of components.", times),
		lifted("•", "(tensor[σ,n], tensor[n,τ]) -> tensor[σ,τ]", "Sums the last index of the left against the first of the right.", inner(1)),
		lifted(":", "(tensor[σ,n,m], tensor[n,m,τ]) -> tensor[σ,τ]", "Sums the last two indices of the left against the first two of the right.", inner(2)),
		lifted("⊗", "(tensor[σ], tensor[τ]) -> tensor[σ,τ]", "The outer product.", inner(0)),
		lifted("×", "(tensor[3], tensor[3]) -> tensor[3]", "The cross product.", cross),
		lifted("×", "(tensor[2], tensor[2]) -> real", "The cross product in the plane.", cross),
		lifted("|", "(tensor[σ]) -> real", "The absolute value, the length or the Frobenius norm.", norm),
		lifted("normalize", "(tensor[σ]) -> tensor[σ]", "t/|t|, which is NaN where t is zero.", func(g *Generic) ein.Expr {
			return g.Mul(g.Each(0), g.Div(g.Const(1), norm(g)))
		}),
		lifted("trace", "(tensor[σ,n,n]) -> tensor[σ]", "The sum of the diagonal of the last two axes.", func(g *Generic) ein.Expr {
			i := g.Index(g.Shape(0)[len(g.Out)])
			return g.Sum(i, g.At(0, append(g.Out, i, i)...))
		}),
		lifted("transpose", "(tensor[n,m]) -> tensor[m,n]", "The transpose.", func(g *Generic) ein.Expr { return g.At(0, g.Out[1], g.Out[0]) }),
		lifted("det", "(tensor[2,2]) -> real", "The determinant.", det),
		lifted("det", "(tensor[3,3]) -> real", "The determinant.", det),
		lifted("inv", "(real) -> real", "The reciprocal.", func(g *Generic) ein.Expr { return g.Div(g.Const(1), g.At(0)) }),
		lifted("inv", "(tensor[2,2]) -> tensor[2,2]", "The inverse.", inverse),
		lifted("inv", "(tensor[3,3]) -> tensor[3,3]", "The inverse.", inverse),
		lifted("evals", "(tensor[2,2]) -> real[2]", eigenvalues, evals),
		lifted("evals", "(tensor[3,3]) -> real[3]", eigenvalues, evals),
		entry("evecs", "(tensor[2,2]) -> tensor[2][2]", eigenvectors, evecs),
		entry("evecs", "(tensor[3,3]) -> tensor[3][3]", eigenvectors, evecs),
	}
}

func plus(g *Generic) ein.Expr     { return g.Add(g.Each(0), g.Each(1)) }
func minus(g *Generic) ein.Expr    { return g.Sub(g.Each(0), g.Each(1)) }
func negative(g *Generic) ein.Expr { return g.Neg(g.Each(0)) }
func times(g *Generic) ein.Expr    { return g.Mul(g.Each(0), g.Each(1)) }

// inner is λA,B ⟨Σγ Aαγ Bγβ⟩αβ, where γ has n indices. The paper's example leaves
// out the sum.
func inner(n int) Body {
	return func(g *Generic) ein.Expr {
		summed, kept := g.Indices(g.Shape(1)[:n]), len(g.Shape(0))-n
		left, right := g.At(0, slices.Concat(g.Out[:kept], summed)...), g.At(1, slices.Concat(summed, g.Out[kept:])...)
		return g.Sums(summed, g.Mul(left, right))
	}
}

// alternating returns Σ ε(free, j, k, …) * first(j) * second(k) * …, with each
// factor outside the sums that it can leave.
func (g *Generic) alternating(free []ein.Index, factors ...func(ein.Index) ein.Expr) ein.Expr {
	summed := g.Indices(slices.Repeat([]int{len(free) + len(factors)}, len(factors)))
	product := g.Epsilon(slices.Concat(free, summed)...)
	for n, i := range slices.Backward(summed) {
		product = g.Sum(i, g.Mul(product, factors[n](i)))
	}
	return product
}

// row returns the components of operand n after its first indices.
func (g *Generic) row(n int, first ...ein.Index) func(ein.Index) ein.Expr {
	return func(i ein.Index) ein.Expr { return g.At(n, append(slices.Clip(first), i)...) }
}

// cross is λU,V ⟨Σjk εijk Uj Vk⟩i, and in the plane lacks the i.
func cross(g *Generic) ein.Expr { return g.alternating(g.Out, g.row(0), g.row(1)) }

func norm(g *Generic) ein.Expr {
	all := g.Indices(g.Shape(0))
	if len(all) == 0 {
		return g.Apply(ein.Abs, g.At(0))
	}
	return g.Apply(ein.Sqrt, g.Sums(all, g.Power(g.At(0, all...), 2)))
}

// cofactor returns the cofactor of entry (r, i).
func (g *Generic) cofactor(r int, i ein.Index) ein.Expr {
	n := g.Shape(0)[0]
	var others []func(ein.Index) ein.Expr
	for k := 1; k < n; k++ {
		others = append(others, g.row(0, ein.Fixed((r+k)%n)))
	}
	minor := g.alternating([]ein.Index{i}, others...)
	if n == 2 && r == 1 {
		return g.Neg(minor)
	}
	return minor
}

func det(g *Generic) ein.Expr {
	i := g.Index(g.Shape(0)[0])
	return g.Sum(i, g.Mul(g.At(0, ein.Fixed(0), i), g.cofactor(0, i)))
}

func inverse(g *Generic) ein.Expr {
	columns := make([]ein.Expr, g.Shape(0)[0])
	for r := range columns {
		columns[r] = g.cofactor(r, g.Out[0])
	}
	return g.Mul(g.Concat(g.Out[1], columns...), g.Div(g.Const(1), det(g)))
}

func (g *Generic) upperTriangle() (upper []ein.Expr) {
	for r := range g.Shape(0)[0] {
		for c := r; c < g.Shape(0)[0]; c++ {
			upper = append(upper, g.entry(r, c))
		}
	}
	return upper
}

func evals(g *Generic) ein.Expr { return g.Eigenvalue(g.Out[0], g.upperTriangle()...) }

func evecs(g *Generic) ein.Expr { return g.Eigenvector(g.Out[0], g.Out[1], g.upperTriangle()...) }
