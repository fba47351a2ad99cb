package programs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
)

func randomLattice(t *testing.T, r dice) shortcut {
	dim, shape, kernel := 2+r.IntN(2), pick(r, "", "", "", "2", "3", "2,2"), pick(r, "nearest", "c1tent", "ctmr", "bspln3", "bspln5")
	image := pick(r, "img", "clamp(img)", "clamp(img)", "mirror(img)", "wrap(img)")
	if shape == "" && r.IntN(5) == 0 {
		image = "border(img, 7)"
	}
	probe, continuity := "F(x)", 0
	if kernel != "nearest" && r.IntN(2) == 0 {
		probe, continuity = "∇⊗F(x)", 1
	}
	value := pick(r, "y = |%s| + F(x)"+map[string]string{"2": "[1]", "3": "[2]", "2,2": "[1,0]"}[shape]+";", "if (inside(x, F)) y = |%s|;", "if (i %% 5 != j %% 3) y = |%s|;",
		"foreach (int n in 0..j %% 3) { y += |%s|; x[n %% 2] += 1; }", "if (|F(x)| > 120) y = |%s|;", "y = |%s|; if (i == 40 && j == stop) y = 1/(j - stop);",
		"y = |%s|; list = list @ y; if (i %% 7 == 0) y += list[0];")
	position := "[origin[0] + step[0]*i, origin[1] + step[1]*j + skew*i" + map[int]string{2: "]", 3: ", origin[2] + step[2]*k]"}[dim]
	source := fmt.Sprintf(`#version 2.0
input image(%d)[%s] img; input vec3 step = [1, 1, 1]; input vec3 origin = [0, 0, 0]; input real skew = 0; input int width = 70; input int stop = -1;
field#%d(%[1]d)[%[2]s] F = %[4]s ⊛ %s;
strand S(int i, int j, int k) {
    output real y = 0; output vec2 place = [i, j]; real[] list = {};
    update { vec%[1]d x = %[6]s; %s stabilize; }
}
create_%s { S(i, j, k) | k in 0..3, j in 0..8, i in 0..width-1 }`, dim, shape, continuity, kernel, image, position, fmt.Sprintf(value, probe), pick(r, "array", "array", "collection"))

	p := picture{
		sizes: []int{pick(r, 5, 16, 33, 70, 600), 9, 7}[:dim], width: map[string]int{"": 1, "2": 2, "3": 3, "2,2": 4}[shape], sampleType: r.sampleType(),
		directions: map[int]string{2: "(1,0) (0,1)", 3: "(1,0,0) (0,1,0) (0,0,1)"}[dim],
	}
	p.sample = func(int, int, int, int) float64 {
		if p.sampleType == "float" && r.IntN(500) == 0 {
			return math.NaN()
		}
		return 255 * r.Float64()
	}
	img := p.write(t)
	runs := [][]string{{"-img", img}, {"-img", img, "-stop", "4", "-skew", "0.01"}}
	for range 3 {
		step := pick(r, 0.1, 0.75, 1, 2, 4.5, 30, -1, -0.4, 0)
		origin := r.Float64()*8 - 5 + max(0, math.Copysign(float64(p.sizes[0]), -step))
		runs = append(runs, strings.Fields(fmt.Sprintf("-img %s -step %g %g 1.7 -origin %g -1.2 0.5 -width %d", img, step, pick(r, 0, 1, 1.3), origin, pick(r, 32, 47, 300, 1100))))
	}
	return shortcut{source, runs}
}

func TestRandomLatticesGiveTheSameProbes(t *testing.T) {
	applies := func(p *ir.Program) bool {
		return p.Routine(ir.Update).Contains(func(v *ir.Value) bool { return v.Op == ir.Lined })
	}
	testShortcuts(t, "strips", applies, func(r dice) shortcut { return randomLattice(t, r) })
}
