package programs

import (
	"fmt"
	"slices"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// inLanes returns a program whose strands 0 to n-1 each compute y of some type. A print in
// a strand would take its step out of the lanes, so the global block prints the results.
func inLanes(globals, typ, update string, n int) string {
	return fmt.Sprintf(`#version 2.0
%s
strand S(int i) { output %s y = %s; update { %s stabilize; } }
update { foreach (s in S.all) print(s.y, " "); }
create_array { S(i) | i in 0..%d }`, globals, typ, map[string]string{"int": "0", "real": "0", "vec3": "zeros[3]", "int[]": "{}"}[typ], update, n-1)
}

// once returns a program with no strand that runs some statements.
func once(globals, stmts string) string {
	return "#version 2.0\n" + globals + "\ninitialize {\n" + stmts + "\n}"
}

// laneScenarios must run with no step left to the portable code, unless the run fails.
var laneScenarios = []scenario{
	{"break leaves only the inner loop", inLanes("input int n = 4;", "int", `
        foreach (int a in 0..n) {
            int b = 0;
            while (true) { if (b > a || b == i) break; b += 1; y += 1; }
            if (a > i) break;
            y += 100;
        }`, 6), prints("100 203 307 412 514 515 ")},
	{"break in a loop that is written out", inLanes("", "int", "foreach (int k in {5, 1, 3}) { if (k == i) break; y += k; }", 6), prints("9 5 9 6 9 0 ")},
	{"a value from a break", inLanes("function int root(int n) { int r; int k = 0; while (true) { if (k*k >= n) { r = k; break; } k += 1; } return r; }",
		"int", "y = root(10*i);", 4), prints("0 4 5 6 ")},
	{"return and stabilize in a while", inLanes("function int log2(int n) { int k = 0; while (true) { if (n < 2) return k; n /= 2; k += 1; } }",
		"int", "while (y < 3) { y += log2(i + 2); if (i == 1) stabilize; }", 4), prints("3 1 4 4 ")},
	{"int", inLanes("real[] xs = {-2.75, -0.5, 0.99, 7.5, 2147483520, -2147483648.0};", "int", "y = int(xs[i]);", 6), prints("-2 0 0 7 2147483520 -2147483648 ")},
	{"computed indices", inLanes("tensor[2,3] m = [[1, 2, 3], [4, 5, 6]];", "vec3",
		"y = m[i % 2,:]; y[i] = m[:,i]•[1, 10]; y[(i + 1) % 3] *= -m[1,i];", 3), prints("[41,-8,3] [4,52,-30] [-6,2,63] ")},
	{"rows, columns and elements of elements", inLanes("", "vec3", `
        mat3 m = identity[3];
        m[:,i] = [7, 8, 9];
        vec3[2] pair = {m[0,:], m[i,:]};
        pair[i % 2][2] += 100;
        y = pair[0] + 2*pair[1];`, 3), prints("[21,0,100] [1,23,200] [1,0,125] ")},
	{"a long table in each strand", inLanes("", "int", "int[20] seen = {i,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0}; foreach (int k in 0..99) seen[k*k % 20] += 1; y = seen[4*i];", 3), prints("10 20 0 ")},
	{"a median", inLanes("", "real", "y = sort({ real((k*7 + i) % 9) if k != 4 else nan | k in 0..8 })[4] + reverse({1, 2, 3})[i];", 3), prints("8 7 6 ")},
	{"tests of reals", inLanes("real[] xs = {0, -3, inf, nan};", "vec3",
		"y = [sign(xs[i]), 1 if isnan([1, xs[i]]) else 0, abs(-i) if isfinite([[1, 2], [xs[i], 3]]) else -1];", 4), prints("[0,0,0] [-1,0,1] [1,0,-1] [nan,1,-1] ")},
	{"random", inLanes("", "int", "y = int(random(i - 1, 7*i)*16777216);", 3), prints(fmt.Sprint(abi.Hash(-1, 0), abi.Hash(0, 7), abi.Hash(1, 14), " "))},
}

var controlScenarios = []scenario{
	{"sequences are values", once("input int n = 3; int[] g = {0 | i in 1..n};", `
        int[] a = g;
        a[0] = 1;
        int[] b = a;
        a[1] = 2;
        g[2] = 3;
        int[] last = {};
        foreach (int i in 0..n - 1) { last = a; a[i] += 10; if (i == 1) b[i] = a[i] + last[i]; }
        int before = a[0];
        a[0] = 0;
        foreach (int x in g) g[2] += 1 + x;
        print(a, b, g, last, before + a[0]);`), prints("{0,12,10}{1,14,0}{0,0,9}{11,12,0}11")},
	{"a strand's copy of a global sequence", `#version 2.0
int[] g = {1, 2};
strand S(int i) { output int[] y = g; update { y[i] += 10; } stabilize { y = g; } }
update { g[0] = 5; print(S.all[0].y, S.all[1].y); stabilize; g[0] = 6; print(S.all[0].y); }
create_array { S(i) | i in 0..1 }`, prints("{11,2}{1,12}{5,2}")},
	{"many assignments to elements take linear time", once("input int n = 400000;", "int[] s = 1..n; foreach (int i in 1..n - 1) if (s[i] > 0) s[i] += s[i - 1] % 7; print(s[n - 1] - n, length(s));"), prints("1400000")},
	{"sort and reverse", once("input int n = 5; real[] xs = { nan if i == 2 else real(i*3 % 5) | i in 0..n - 1 };",
		"print(sort(xs), reverse({ [i, -i] | i in 1..n - 3 }), sort({ -i | i in 1..n }), sort({}), length(reverse({})));"), prints("{0,2,3,4,nan}{[2,-2],[1,-1]}{-5,-4,-3,-2,-1}{}0")},
	{"histogram", once("input real hi = 1;", "print(histogram({0, 0.25, 0.3, 1, 1.5, -0.1, nan, 0.75}, 0, hi, 4), histogram(1..3, 2, 2, 2));"), func(t *testing.T, p program, isa string) {
		prints("{1,2,0,2}{0,1}")(t, p, isa)
		failsWith("prog.diderot:4:7: the range of a histogram runs from 0 down to -1", "-hi", "-1")(t, p, isa)
	}},
	{"no int", inUpdate("input real far;", "x = int(far if i == 3 else 0); stabilize;"), func(t *testing.T, p program, isa string) {
		failsWith("prog.diderot:4:5: int(x) has no value for nan; test x with isfinite first, in strand 3", "-far", "nan")(t, p, isa)
		failsWith("2.14748365e+09 does not fit in a 32-bit int; compile with --long-int", "-far", "2147483648")(t, p, isa)
	}},
	{"bad component", inUpdate("", "vec2 v = [1, 2]; v[i] = 0; x = v[0]; stabilize;"), failsWith("prog.diderot:4:19: the index 2 is out of range for a tensor's axis of size 2, in strand 2 ")},
	{"words that are not reserved", once("int while = 1; int break = 2; function int grid(int n) = n + 1; function int histogram(int n) = 2*n; real nearest = 0.5; field#0(1)[] sample(x) = x;",
		"while = while + break; break *= 2; while (while < 5) while += 1; print(while, break, grid(1), histogram(3), sample(nearest));"), prints("54260.5")},
	{"a function returns a formula", once("function field(1)[] bump(real at) { field(1)[] G(x) = -(x - at)^2; return G; }",
		"real c = 1; field(1)[] F(x) = c*bump(3)(x) + tanh(x - 1); c = 9; print(F(1), \" \", ∇F(1));"), prints("-4 5")},
	{"an endless while that computes nothing", inUpdate(endless, "while (passes > 1) {} stabilize;"), stopsOnInterrupt},
}

func TestControl(t *testing.T) { testScenarios(t, slices.Concat(laneScenarios, controlScenarios)) }

func TestControlStaysInLanes(t *testing.T) {
	for _, s := range laneScenarios {
		if reasons := bailsOf(t, s.source); len(reasons) > 0 {
			t.Errorf("%s leaves the lanes since %q", s.name, reasons)
		}
	}
}

// bailsOf returns why a program's strands or stages may leave the lanes, apart from faults and very long loops.
func bailsOf(t *testing.T, source string) (reasons []ir.Reason) {
	t.Helper()
	p, err := lowered(source)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range p.IR.WithStages() {
		for _, f := range p.Lanes {
			f.Body.Walk(func(v *ir.Value) {
				if reason, ok := v.Aux.(ir.Reason); ok && reason != "the run fails" && reason != "a loop runs for very long" {
					reasons = append(reasons, reason)
				}
			})
		}
	}
	return reasons
}

func TestRandomLooksUniform(t *testing.T) {
	const side, bins = 256, 16
	var pairs [bins][bins]float64
	for a := range int64(side) {
		for b := range int64(side) {
			pairs[abi.Hash(a, b)*bins>>abi.HashBits][abi.Hash(a, b+1)*bins>>abi.HashBits]++
		}
	}
	chiSquare, expected := 0.0, float64(side*side)/(bins*bins)
	for _, row := range pairs {
		for _, n := range row {
			chiSquare += (n - expected) * (n - expected) / expected
		}
	}
	if chiSquare < 180 || chiSquare > 340 { // 255 degrees of freedom
		t.Errorf("χ² of neighbouring numbers is %.0f", chiSquare)
	}
	if abi.Hash(1<<32, 5) == abi.Hash(0, 5) {
		t.Error("the high bits of a long int do not count")
	}
}
