package programs

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// A slopes is a formula, and its first two derivatives along x[0] at [at, 0].
type slopes struct {
	formula           string
	at, first, second float64
}

func smoothFields() []slopes {
	none := math.NaN() // there is no such derivative, or it cannot be known
	all := []slopes{
		{"exp(-|x|^2)", 0, 0, -2},
		{"exp(-|x|*|x|)", 0, 0, -2},
		{"exp(-(|x|/two)^2)", 0, 0, -0.5},
		{"two*|x|*|x|*|x|*|x| + sqrt(x•x)^2", 0, 0, 2},
		{"|x|^3", 0, 0, 0},
		{"|x|*|x|*|x|", 2, 12, 12},
		{"pow(|x|, two)", 0, 0, 2},
		{"pow(|x|/two, two + 1)", 0, 0, 0},
		{"pow(|x|, two + 0.5)", 4, 20, 7.5},
		{"|x|^1.5", 0, 0, none},
		{"cos(two*|x|)", 0, 0, -4},
		{"cosh(two*|x|)", 0, 0, 4},
		{"1 - min(1, |x|/two)^2", 0, 0, -0.5},
		{"|x|", 0, none, none},
		{"exp(-|x|)", 0, none, none},
		{"(∇⊗∇cube)(x)[0,0]", 0, none, none},

		{"1/sqrt(1 + |∇F(x)|^2)", 0, 0, 0},
		{"1/(1 + |∇F(x)|)", 0, 0, none},
		{"sqrt(max(F(x) - 50, 0))", 0, 0, 0},
		{"pow(clamp(0, 1, F(x) - 1), 1/two)", 0, 0, 0},
		{"acos(clamp(-1, 1, x[0] + 2))", 0, 0, 0},
		{"sqrt(two*max(x[0] - 1, 0) + max(x[1] - 1, 0))", 0, 0, 0},
		{"sqrt(max(x[0] - 1, 0)*(x[1] + 1))", 0, 0, 0},
		{"sqrt(max(x[0] - 1, 0)*(x[1] + 1))", 5, 0.25, -0.03125},
		{"sqrt(x[0] - 1 if x[0] > 1 else 0)", 0, 0, 0},
		{"|[max(x[0] - 1, 0), max(x[1] - 1, 0)]|", 0, 0, 0},
		{"max(x[0] - 1, 0)*|x|", 0, 0, 0},
		{"sqrt(max(x[0], 0))", 0, none, none},
		{"sqrt(max(x[0] - 1, -1/two))", 0, none, none},

		{"1/(1 + exp(-k*x[0]))", 0, 12.5, 0},
		{"1/(1 + 1/x[0])", 0, none, none},
		{"log(1/(1 + exp(-k*x[0])))", -1.7, 50, 0},
		{"1/cosh(two*x[0])", 0, 0, -4},
		{"log(cosh(k*x[0]))", -1.7, -50, 0},
	}
	for _, formula := range []string{"1/(1 + E)", "x[0]*(1 + E)^-2", "exp(-E)", "1/sqrt(1 + E)", "atan(E)", "2/(E + exp(k*x[0]))", "sqrt(1/(1 + E))", "pow(1 + E, -1/two)", "1/cosh(k*x[0])", "atan(sinh(k*x[0]))"} {
		for _, at := range []float64{-100, -14.15, -1.77} { // past the overflow of E, and just short of it for either size of real
			all = append(all, slopes{strings.ReplaceAll(formula, "E", "exp(-k*x[0])"), at, 0, 0})
		}
	}
	return all
}

func TestSmoothFieldsHaveTheirDerivatives(t *testing.T) {
	var fields, values []string
	for n, c := range smoothFields() {
		fields = append(fields, fmt.Sprintf("field(2)[] f%d(x) = %s;", n, c.formula))
		values = append(values, fmt.Sprintf("[∇f%d([%g + i, i])[0], ∇⊗∇f%[1]d([%[2]g + i, i])[0,0]]", n, c.at))
	}
	source := fmt.Sprintf(`#version 2.0
		input real two = 2;
		input real k = 50;
		input image(2)[] img;
		field#4(2)[] F = bspln5 ⊛ clamp(img);
		field(2)[] cube(x) = |x|^3;
		%s
		strand S(int i) { output vec2[%d] d = {%s}; update { stabilize; } }
		create_array { S(i) | i in 0..0 }`, strings.Join(fields, "\n"), len(values), strings.Join(values, ",\n"))
	var b bundle
	programs := []program{b.add(t, source), b.add(t, source, "--double")}
	b.build(t)
	zeros := filepath.Join(t.TempDir(), "zeros.txt")
	writeFile(t, zeros, "0 0\n0 0\n")
	eachISA(t, func(t *testing.T, isa string) {
		for _, p := range programs {
			got := p.run(t, isa, "-img", zeros).output(t, "d").Values
			for n, c := range smoothFields() {
				for order, want := range []float64{c.first, c.second} {
					x := got[2*n+order]
					if isFinite := x-x == 0; isFinite == math.IsNaN(want) || math.Abs(x-want) > 1e-3 {
						t.Errorf("%s: derivative %d of %s at %g is %g, want %g", p.name, order+1, c.formula, c.at, x, want)
					}
				}
			}
		}
	})
}
