package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// typeName returns t as the program's own syntax writes it.
func (c *checker) typeName(t *types.Type) string {
	switch {
	case c.version != syntax.V1 || t.Kind != types.SeqKind || t.Elem == nil:
		return t.String()
	case t.IsDynamic():
		return c.typeName(t.Elem) + "{}"
	}
	return fmt.Sprintf("%s{%d}", c.typeName(t.Elem), t.Len)
}

func (c *checker) typeNames(exprs []typed.Expr) string {
	names := make([]string, len(exprs))
	for i, e := range exprs {
		names[i] = c.typeName(e.Type)
	}
	return strings.Join(names, ", ")
}

func (c *checker) undeclared(name *syntax.Name) typed.Expr {
	s, isWord := c.spelling(name)
	switch text := name.Text; {
	case c.function != nil && text == c.function.Name:
		return c.errorf(name.Pos(), "%s cannot call itself: there is no recursion; use a loop", text)
	case c.later[text] != nil:
		return c.errorf(name.Pos(), "%s is not declared until %s; move that declaration above this", text, c.lineOf(c.later[text].Pos(), name.Pos()))
	case c.isFunction(text) || isWord && s.Operands > 0:
		return c.errorf(name.Pos(), "%s is a function, and needs arguments", text)
	case c.version.Lacks(text) != "":
		return c.errorf(name.Pos(), "%s", c.version.Lacks(text))
	case c.ImportOf != nil && c.ImportOf(text) != "":
		c.log.Oncef(name.Pos(), "%s is not declared; for the library's, write `import %q;` above", text, c.ImportOf(text))
		return invalid(name.Pos())
	case foreignNames[text] != "":
		return c.errorf(name.Pos(), "%s is not declared; %s", text, foreignNames[text])
	}
	known := slices.Concat(keys(c.functions), keys(c.Universe.Builtins), keys(c.Universe.Kernels), keys(reductions), syntax.Words(), specialFunctions, []string{"true", "false"})
	for s := c.scope; s != nil; s = s.outer {
		known = append(keys(s.vars), known...)
	}
	c.log.Oncef(name.Pos(), "%s is not declared%s", name.Text, source.Suggestion(name.Text, known))
	return invalid(name.Pos())
}

// foreignNames are functions of other languages that this one writes in its own way.
var foreignNames = map[string]string{
	"fabs": "write abs(x)", "norm": "write |x|", "len": "write length(s) for a sequence, or |v| for a vector",
	"gradient": "write ∇F or grad(F)", "hessian": "write ∇⊗∇F or jacobian(grad(F))", "laplacian": "write ∇•∇F or div(grad(F))",
	"M_PI": "write π or pi", "range": "write 0..n-1",
	"mix": "write lerp(a, b, t)", "ln": "write log(x)", "mod": "write i % n for ints, or fmod(x, y)",
}

func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// conversionHint returns a clause on how to turn x into a value of the type want, or "".
func (c *checker) conversionHint(x typed.Expr, want *types.Type) string {
	got := x.Type
	switch {
	case got.Equal(types.Real) && want.Kind == types.IntKind:
		return "; convert it with int(x), which rounds toward zero"
	case got.Kind == types.IntKind && want.Kind == types.BoolKind:
		return "; compare it, as in `x != 0`"
	case got.Kind == types.FieldKind && want.Kind == types.TensorKind:
		return "; probe the field at a position, as in F(p)"
	case got.Kind == types.SeqKind && len(want.Shape) > 0 && want.Kind == types.TensorKind:
		return "; braces make a sequence, and brackets a tensor, as in [1, 2]"
	case got.Kind == types.GridKind && want.Kind == types.SeqKind:
		return "; a grid is only run over, so list its elements, as in { x | x in grid(img) }"
	case got.Kind == types.FieldKind && want.Kind == types.ImageKind:
		return "; sample the field, as in sample(F, grid(img))"
	case got.Kind == types.ImageKind && want.Kind == types.FieldKind:
		return "; convolve the image with a kernel, as in `img ⊛ bspln3`"
	case got.Kind == types.FieldKind && want.ConvertsTo(got) && want.Continuity == types.Smooth:
		return fmt.Sprintf("; declare it with #%d", got.Continuity)
	case got.Kind == types.FieldKind && want.ConvertsTo(got):
		return fmt.Sprintf("; either declare it with #%d, or make it smoother: it %s", got.Continuity, c.roughness(x, want.Continuity))
	}
	return ""
}

// operandHint returns a clause on what an operator or builtin does take.
func (c *checker) operandHint(name string, pos source.Pos, args []*types.Type) string {
	switch first, last := args[0], args[len(args)-1]; {
	case name == "∇" && first.Kind == types.FieldKind:
		return "; " + c.shown("∇", pos) + " takes a scalar field, so write " + c.shown("∇⊗", pos)
	case syntax.IsDerivative(name) && first.Kind == types.ImageKind:
		return "; convolve the image with a kernel first, as in " + c.inSpelling(pos, "`img ⊛ bspln3`", "convolve(img, bspln3)")
	case syntax.IsDerivative(name) && first.Kind == types.TensorKind:
		return "; differentiate the field and then probe it, as in " + c.inSpelling(pos, "∇F(p)", "grad(F)(p)")
	case name == "*" && (first.Kind == types.KernelKind || last.Kind == types.KernelKind):
		return "; a convolution is `img ⊛ bspln3`, or convolve(img, bspln3)"
	case name == "sample" && first.Kind == types.ImageKind:
		return "; it takes a field, so convolve the image with a kernel first, as in " + c.inSpelling(pos, "`img ⊛ tent`", "convolve(img, tent)")
	case name == "sample" && (last.Kind == types.ImageKind || last.Kind == types.GridKind && last.HasIndices()):
		return "; it takes a grid of positions, as in sample(F, grid(img))"
	case name == "blur" && first.Kind == types.FieldKind:
		return "; it takes an image, so blur before you convolve, or blur sample(F, grid(img))"
	case slices.Contains([]string{"+", "-", "*", "/"}, name) && (first.Kind == types.ImageKind || last.Kind == types.ImageKind):
		return "; compute with fields and sample the result, as in " + c.inSpelling(pos, "sample(2*(nearest ⊛ img), grid(img))", "sample(2*convolve(img, nearest), grid(img))")
	case name == "length" && first.Kind == types.TensorKind:
		return "; the length of a vector is |v|"
	case name == "*" && len(first.Shape) > 0 && len(last.Shape) > 0:
		return "; one side of * is a scalar, so use •, ⊗ or modulate"
	}
	var schemes []string
	for _, b := range c.Universe.Builtins[name] {
		params, _, _ := strings.Cut(b.Scheme.String(), " ->")
		if c.version == syntax.V1 {
			params = strings.ReplaceAll(params, "T[]", "T{}")
		}
		if !slices.Contains(schemes, params) {
			schemes = append(schemes, params)
		}
	}
	return "; it takes " + strings.Join(schemes, " or ")
}
