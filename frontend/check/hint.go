package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"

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

func (c *checker) undeclared(name *syntax.Name) typed.Expr {
	switch text := name.Text; {
	case c.function != nil && text == c.function.Name:
		return c.errorf(name.Pos(), "%s cannot call itself: there is no recursion; use foreach", text)
	case c.functions[text] != nil || c.Universe.Builtins[text] != nil || reductions[text] != nil:
		return c.errorf(name.Pos(), "%s is a function, and needs arguments", text)
	}
	known := slices.Concat(keys(c.functions), keys(c.Universe.Builtins), keys(c.Universe.Kernels), keys(reductions))
	for s := c.scope; s != nil; s = s.outer {
		known = append(keys(s.vars), known...)
	}
	return c.errorf(name.Pos(), "%s is not declared%s", name.Text, suggestion(name.Text, known))
}

func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// suggestion returns a clause that names the nearest of known, if one is near.
func suggestion(name string, known []string) string {
	const longest = 64 // keeps the search quick on absurd names
	wrong := []rune(strings.ToLower(name))
	best, least := "", (len(wrong)+1)/3+1
	for _, candidate := range known {
		if len(wrong) > longest || len(candidate) > longest {
			continue
		}
		if d := editDistance(wrong, []rune(strings.ToLower(candidate))); d < least {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// smootherKernels returns a clause, after lead, that names the kernels with more
// than this continuity, or "" if there are none.
func (c *checker) smootherKernels(lead string, than int) string {
	var names []string
	for _, name := range slices.Sorted(slices.Values(c.Universe.Advised)) {
		if c.Universe.Kernels[name] > than {
			names = append(names, fmt.Sprintf("%s (%d)", name, c.Universe.Kernels[name]))
		}
	}
	if len(names) == 0 {
		return ""
	}
	return lead + " use a smoother kernel, such as " + strings.Join(names, ", ")
}

// conversionHint returns a clause on how to get a want from a got.
func (c *checker) conversionHint(got, want *types.Type) string {
	switch {
	case got.Equal(types.Real) && want.Kind == types.IntKind:
		return "; a real never becomes an int"
	case got.Kind == types.IntKind && want.Kind == types.BoolKind:
		return "; compare it, as in `x != 0`"
	case got.Kind == types.FieldKind && want.Kind == types.TensorKind:
		return "; probe the field at a position, as in F(p)"
	case got.Kind == types.ImageKind && want.Kind == types.FieldKind:
		return "; convolve the image with a kernel, as in `img ⊛ bspln3`"
	case got.Kind == types.FieldKind && want.ConvertsTo(got):
		return fmt.Sprintf("; declare it with #%d%s", got.Continuity, c.smootherKernels(", or", got.Continuity))
	}
	return ""
}

// operandHint returns a clause on what an operator or builtin does take.
func (c *checker) operandHint(name string, args []*types.Type) string {
	switch first, last := args[0], args[len(args)-1]; {
	case name == "∇" && first.Kind == types.FieldKind:
		return "; ∇ takes a scalar field, so write ∇⊗"
	case strings.HasPrefix(name, "∇") && first.Kind == types.TensorKind:
		return "; differentiate the field and then probe it, as in ∇F(p)"
	case name == "*" && len(first.Shape) > 0 && len(last.Shape) > 0:
		return "; one side of * is a scalar, so use •, ⊗ or modulate"
	}
	var schemes []string
	for _, b := range c.Universe.Builtins[name] {
		params, _, _ := strings.Cut(b.Scheme.String(), " ->")
		if !slices.Contains(schemes, params) {
			schemes = append(schemes, params)
		}
	}
	return "; it takes " + strings.Join(schemes, " or ")
}
