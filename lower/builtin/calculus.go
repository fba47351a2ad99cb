package builtin

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

func calculus() []*Entry {
	derivative := func(name, scheme, doc string, body Body) *Entry {
		e := entry(name, scheme, doc, body)
		e.Differentiates = true
		return e
	}
	inside := primitive("inside", "(tensor[d], field(d)[σ]) -> bool", "Whether a probe there reads only samples that the images have.",
		func(e Emitter, _ ir.Type, args []*ir.Value) *ir.Value { return e.Inside(args[0], args[1]) })
	inside.ByPosition = true
	const convolution = "The field that the kernel makes of the image."
	return []*Entry{
		entry("⊛", "(image(d)[σ], kernel) -> field(d)[σ]", convolution, convolve(0, 1)),
		entry("⊛", "(kernel, image(d)[σ]) -> field(d)[σ]", convolution, convolve(1, 0)),
		entry("∘", "(field(m)[σ], field(d)[m]) -> field(d)[σ]", "The left field, probed at the value of the right.", Probe),
		derivative("∇", "(field(d)[]) -> field(d)[d]", "The gradient.", gradient),
		derivative("∇⊗", "(field(d)[σ]) -> field(d)[σ,d]", "The derivative, with the direction as its last index.", gradient),
		derivative("∇•", "(field(d)[σ,d]) -> field(d)[σ]", "The divergence, over the last index.", divergence),
		derivative("∇×", "(field(3)[3]) -> field(3)[3]", "The curl.", curl),
		derivative("∇×", "(field(2)[2]) -> field(2)[]", "The curl in the plane.", curl),
		inside,
	}
}

// convolve returns the convolution of the operands with these numbers.
func convolve(image, kernel int) Body {
	return func(g *Generic) ein.Expr {
		return g.Convolution(ein.Param(image), ein.Param(kernel), g.Shape(image), g.Out...)
	}
}

// gradient is λF ⟨∂i Fα⟩αi.
func gradient(g *Generic) ein.Expr {
	component, i := g.direction(g.Out)
	return g.Partial(g.Dim, i, g.At(0, component...))
}

// divergence is λF ⟨Σi ∂i Fαi⟩α.
func divergence(g *Generic) ein.Expr {
	if g.Dim == 1 {
		return gradient(g)
	}
	i := g.Index(g.Dim)
	return g.Sum(i, g.Partial(g.Dim, i, g.At(0, append(g.Out, i)...)))
}

// curl is λF ⟨Σjk εijk ∂j Fk⟩i, and in the plane lacks the i.
func curl(g *Generic) ein.Expr {
	jk := g.Indices([]int{g.Dim, g.Dim})
	return g.Sums(jk, g.Mul(g.Epsilon(slices.Concat(g.Out, jk)...), g.Partial(g.Dim, jk[0], g.At(0, jk[1]))))
}
