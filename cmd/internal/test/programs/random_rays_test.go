package programs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
)

// A motion is a way for a ray to move. It puts the position into x, and ends after some 150 steps.
type motion struct{ state, position, step, end string }

var motions = []motion{
	{"real t = -20;", "from + t*way", "t += step;", "t > 100"},
	{"real t = 0;", "from + (t - 20)*way", "t += step;", "t >= 120"},
	{"real t = 1100;", "from + way*(1080 - t)", "t -= step;", "!(t > 985)"},
	{"real t = 8388500;", "from + (t - 8388520)*way", "t += 1.5;", "t > 8388640"}, // each sum is a tie
	{"real t = -20; real own = step*(1 + i/50.0);", "from + t*way", "t += own;", "t > 100"},
	{"vec3 at = from - 20*way; int t = 0;", "at", "at += step*way; t += 1;", "t == 140"},
	{"int t = 170;", "from + (150 - t)*step*way", "t -= 1;", "t < 10"},
	{"real t = -20;", "from + t*way/1.25", "t += step;", "t > 100 || found[0] > 6"},
}

// Each of these does something with the field F at x. The variable before starts as NaN, and above as false.
var scalarDeeds = []string{
	"if (F(x) > level) found += [1, F(x)*t];",
	"if (F(x) > level) found += [1, 1];",
	"real v = F(x); if (|v - level| < 9) found += [1, sqrt(|v|)];",
	"if (t == 55 || F(x) > level) stabilize;",
	"if (F(x) > level) stabilize;",
	"if (F(x) < level) {} else { found = [1, t]; stabilize; }",
	"vec3 g = ∇F(x); if (|g| > 9) found += [1, atan(g[1])];",
	"real now = F(x) - level; if (now*before <= 0) found += [1, t - now/(now - before)]; before = now;",
	"real now = F(x); if (before < level && now >= level) found += [1, exp(before/now)]; before = now;",
	"real now = F(x); if ((now - level)*(before - level) < 0) { found = [before, now]; stabilize; } before = now;",
	"bool is = F(x) > level; if (is != above) found += [1, sin(t)]; above = is;",
	"real now = F(x); if (|now - before| > 9) found += [1, sin(now)]; before = now;",
	"real now = F(x); if (now > level) found += [1, exp(before/99) + last]; before = now; last = x[0];",
	"if (F(x) > level) found += [1, sin(last)]; last = x[1];",
	"if (F(x) > level) { found[0] += 1; found[1] += 99/(int(found[0]) - 12 - i % 9); }",
	"found[1] = max(found[1], F(x));",
	"real v = F(x); bool wins = v > found[0]; found[0] = max(found[0], v); real part = step*found[0]; last += part; found[1] = v + part if wins else found[1];",
	"found[0] = min(-F(x)/3, found[0]);",
	"real v = F(x); if (v > found[0]) found = [v, t];",
	"real v = F(x); if (v <= found[0]) {} else found = [v, |∇F(x)|];",
}

var tensorDeeds = map[string][]string{
	"3": {"if (|F(x)| > 2*level) found += [1, sin(F(x)[1])];", "if (|∇×F(x)| > 6) found += [1, |∇⊗F(x)|];", "found[0] = max(found[0], F(x)[2] - F(x)[0]);"},
	"3,3": {
		"if (trace(F(x)) > 3*level) found += [1, |∇(det(F))(x)|];",
		"found += [F(x)[0,1]*F(x)[2,1], (∇⊗F(x))[1,2,0] - F(x)[1,0]];",
		"tensor[3,3] m = F(x); if (|m - trace(m)*identity[3]/3| > 0.3*|m|) found += [1, evals(m)[0]];",
	},
}

// blobs returns a volume that is smooth but for some blobs, specks and holes.
func blobs(r dice, width int) picture {
	p := picture{sizes: []int{70 + r.IntN(20), 44, 40}, width: width, sampleType: r.sampleType(), directions: "(1,0.1,0) (0,1,0) (0.05,0,1.2)"}
	specks, isSymmetric := map[[3]int]float64{}, r.IntN(4) > 0
	for n := range 12 {
		specks[[3]int{r.IntN(70), r.IntN(44), r.IntN(40)}] = []float64{0, 255, 90, math.NaN(), math.Inf(1), -1e30}[n%3+map[bool]int{true: n / 9 * 3}[p.sampleType == "float"]]
	}
	centre := [3]int{r.IntN(70), r.IntN(44), r.IntN(40)}
	p.sample = func(x, y, z, component int) float64 {
		if speck, is := specks[[3]int{x, y, z}]; is {
			return speck
		}
		if row, column := component/3, component%3; width == 9 && isSymmetric {
			component = row*column + row + column
		}
		dx, dy, dz := x-centre[0], y-centre[1], z-centre[2]
		return 20 + float64(x+component*y)/40 + float64(max(0, 200+9*component-dx*dx-dy*dy-dz*dz))
	}
	return p
}

func randomRays(t *testing.T, r dice) shortcut {
	shape, kernel, m := pick(r, "", "", "", "", "3", "3,3"), pick(r, "c2tent", "ctmr", "bspln3", "bspln3", "bspln5", "c4hexic"), pick(r, motions...)
	deed, image := pick(r, scalarDeeds...), pick(r, "img", "img", "clamp(img)", "mirror(img)")
	if shape != "" {
		deed = pick(r, tensorDeeds[shape]...)
	}
	if image == "img" || r.IntN(3) == 0 {
		deed = "if (inside(x, F)) { " + deed + " }"
	}
	steps := []string{"vec3 x = " + m.position + ";", deed, m.step, "if (" + m.end + ") stabilize;"}
	if r.IntN(3) == 0 {
		steps = []string{steps[3], steps[0], steps[2], steps[1]}
	}
	if r.IntN(12) == 0 { // not a ray at all
		steps = []string{"found = [found[0]*found[0] - found[1]*found[1], 2*found[0]*found[1]] + [i/20.0 - 1.5, j/20.0];", m.step, "if (|found| > 4) stabilize;", "if (" + m.end + ") stabilize;"}
	}
	source := fmt.Sprintf(`#version 2.0
input image(3)[%s] img; input real level = 60; input real step = 0.7; input vec3 tilt = [0.2, 0.1, 1];
field#1(3)[%[1]s] F = %s ⊛ %s;
strand S(int i, int j) {
    vec3 way = normalize(tilt + [i, j, 0]/200);
    vec3 from = [38, 24, 22] - 40*way + (2*i - 40)*[1, 0, 0] + (j - 18)*[0, 1, 0.1];
    %s
    output vec2 found = [0, 0]; output real before = nan; output real last = 0; output real end = 0; bool above = false;
    update { %s }
    stabilize { end = t; }
}
create_array { S(i, j) | j in 0..35, i in 0..39 }`, shape, kernel, image, m.state, strings.Join(steps, "\n        "))
	img := blobs(r, map[string]int{"": 1, "3": 3, "3,3": 9}[shape]).write(t)
	return shortcut{source, [][]string{
		{"-img", img, "-n", "1"},
		{"-img", img, "-step", pick(r, "0.25", "1", "2.3", "0.11"), "-level", pick(r, "21.5", "100", "19"), "-tilt", pick(r, "1", "-1", "0"), pick(r, "0", "-0.6"), pick(r, "0.01", "-1")},
		{"-img", img, "-l", "70"},
	}}
}

func TestRandomRaysSkipNothingThatMatters(t *testing.T) {
	applies := func(p *ir.Program) bool { return len(p.Culls) > 0 && p.Routine(ir.Leap) != nil || p.Packed != nil }
	testShortcuts(t, "cull,leap,pack", applies, func(r dice) shortcut { return randomRays(t, r) })
}
