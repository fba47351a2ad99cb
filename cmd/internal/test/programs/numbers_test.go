package programs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// computing returns a program whose output x is some reals. No strand prints, so they are computed in lanes.
func computing(globals string, exprs ...string) string {
	return fmt.Sprintf("#version 2.0\n%s\nstrand S(int i) { output real[%d] x = {%s}; update { stabilize; } }\ncreate_array { S(i) | i in 0..0 }",
		globals, len(exprs), strings.Join(exprs, ", "))
}

// gives checks the output x to within a share of each value.
func gives(share float64, want ...float64) func(*testing.T, program, string) {
	return func(t *testing.T, p program, isa string) {
		got := p.run(t, isa).output(t, "x").Values
		if !slices.EqualFunc(got, want, func(x, y float64) bool {
			return x == y || math.Abs(x-y) <= share*math.Abs(y) && !math.IsInf(y, 0) || math.IsNaN(x) && math.IsNaN(y)
		}) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func numberScenarios() []scenario {
	const lastDigits = 3e-7
	nan, inf := math.NaN(), math.Inf(1)
	return []scenario{
		{"long sums", computing(`input int n = 36000000; real m = mean { -1072.75 + k % 3 | k in 1..n };
			real v = variance { 1000.125 + (k % 2)/64.0 | k in 1..n/10 };`, "m", "v", "sum { 0.125*k | k in i..20000 }",
			"variance { 2000000000 + k % 10 | k in i..999 }", "variance { 2000000000*(k % 2*2 - 1) | k in i..99 }"),
			gives(lastDigits, -1071.75, 1.0/128/128, 25001250, 8.25, 4e18)},
		{"sums that cancel or are infinite", computing(`real[] xs = {1e9, 1, -1e9}; vec2[] vs = {[1e30, inf], [1, 1], [-1e30, 1]};`,
			"sum { x + i | x in xs }", "sum(vs)[0]", "sum(vs)[1]", "sum { x*inf | x in xs }", "mean { x | x in xs, k in 1..i }"),
			gives(0, 1, 1, inf, nan, nan)},
		{"a sum over neighbours", `#version 2.0
			strand S(int i) { real pos = i/1e6; output real x = 0; update { if (i == 0) x = mean { 1000.1 + 0*s.pos | s in sphere(1) }; if (i > 0 && x == 0) x = 1000.1; stabilize; } }
			create_array { S(i) | i in 0..199999 }`, gives(lastDigits, slices.Repeat([]float64{1000.1}, 200000)...)},
		{"reductions over strands within others", `#version 2.0
			strand S(int i) { output real x = i; update { } }
			update {
				print(sum { 1e9 if s.x == 0 else -1e9 if s.x == 8999 else 0.25 | s in S.all }, " ", max { |s.x - mean { t.x | t in S.all }| | s in S.all }, " ",
					sum { sum { 1 if t.x < s.x else 0 | t in S.all } | s in S.all });
				stabilize;
			}
			create_array { S(i) | i in 0..8999 }`, prints("2249.5 4499.5 40495500", "-n", "3")},
		{"loops that do not depend on those around them", computing(`input int[] ns = {3, 1, 4, 1, 5}; input int none = 0;
			function int tricky(int first) {
				int total = first;
				foreach (a in ns) {
					if (a == 4) { foreach (b in ns) { if (b > 1) total += b*sum(ns) + sum { c*a | c in ns }; } }
					if (a > 9) total += sum { c/none | c in ns };
					if (a == 5) return total + max(ns);
					total += length({ c | c in ns });
				}
				return -1;
			}
			function int growing() { int total = 0; int[] more = {1}; foreach (a in ns) { more = more @ a; total += sum(more); } return total; }`,
			"tricky(i)", "growing()", "sum { a*sum { b*sum(ns) + i | b in ns } | a in ns }"), gives(0, 12*14+3*56+20+5, 4+5+9+10+15, 14*14*14)},
		{"ints in formulas", computing(`input int big = 16777217;
			function int count(real x) { int n = big; foreach (k in 1..3) { if (x > k) n = n*3 + 1; } return n; }
			field(1)[] f(x) = real(count(x) - count(1.5))*x;
			field(1)[] g(x) = real(|min(-big if x > 0 else 0, 5)| - max(big - 1, 2 if x > 0 else 1));
			field(1)[] h(x) = {1, big if x > 0 else 2}[1] - big + 0.5;`,
			"f(i + 1.5)", "∇f(i + 2.5) - real(count(2.5) - count(1.5))", "g(i + 1.0)", "h(i + 1.0)"), gives(0, 0, 0, 1, 0.5)},
		{"min and max of NaN", computing(`input real n = nan; real[] xs = {n, 2, n, 1, n};`,
			"min(n + i, 1)", "min(1, n + i)", "max(n + i, 1)", "max(1, n + i)", "min(nan, 1)", "max(1, nan)", "clamp(0, 1, n + i)",
			"min { x + i | x in xs }", "max { x + i | x in xs }", "max { n + i, 3 }"), gives(0, nan, 1, nan, 1, nan, 1, nan, 1, 2, 3)},
		{"a long table", computing("vec2[40] t = {"+strings.Repeat("[1, -0.5], ", 39)+"[3, inf]}; input real r = 7;\nreal[] u = {r, "+strings.Repeat("2, ", 40)+"r};",
			"t[i][1]", "t[39 - i][0]", "t[39 - i][1]", "sum(u)", "sum { c[0] + i | c in t }"), gives(0, -0.5, 3, inf, 94, 42)},
		{"sequences that grow at both ends", `#version 2.0
			int[] history = {};
			strand S(int i) {
				int[] a = {}; int[] seen = {}; int k = 0; output real x = 0;
				update {
					int[] b = k @ a @ -k;
					if (k % 3 != 0 && b[0] == k) a = b;
					seen = history @ i;
					k += 1;
					x = sum { |a[n] + a[length(a) - 1 - n]| | n in 0..length(a) - 1 } + length(a) + a[0]/1000.0 + seen[length(seen) - 1] if k == 300 else 0;
					if (k == 300) stabilize;
				}
			}
			update { history = history @ 5; }
			create_array { S(i) | i in 0..1 }`, gives(lastDigits, 400.299, 401.299)},
		{"the limit of steps", `#version 2.0
			strand S(int i) { output int n = 0; update { n += 1; if (n > i % 4) stabilize; } }
			create_collection { S(i) | i in 0..9999 }`, func(t *testing.T, p program, isa string) {
			for _, args := range [][]string{{"-l", "3"}, {"-l", "3", "-s", "9"}} {
				if said := p.run(t, isa, args...).stderr; !strings.Contains(said, "has dropped 2500 strands that were still active") {
					t.Errorf("%v: got %q", args, said)
				}
			}
			if said := p.run(t, isa, "-l", "4").stderr; said != "" {
				t.Errorf("got %q", said)
			}
		}},
		{"more text than memory holds", `#version 2.0
			strand S(int i) { output int k = 0; update { print(k, " ", i, " the quick brown fox\n"); k += 1; if (k == 4) stabilize; } }
			create_array { S(i) | i in 0..199999 }`, func(t *testing.T, p program, isa string) {
			var want strings.Builder
			for n := range 800000 {
				fmt.Fprintln(&want, n/200000, n%200000, "the quick brown fox")
			}
			if p.run(t, isa, "-n", "3").stdout != want.String() {
				t.Error("the lines are out of order")
			}
		}},
		{"borders far away", `#version 2.0
			input image(1)[] img;
			strand S(int e, int k) {
				real at = (k - 20.5)*2.0^e;
				output vec2 x = [(ctmr ⊛ mirror(img))(at), (ctmr ⊛ wrap(img))(at)];
				update { stabilize; }
			}
			create_array { S(e, k) | e in 1..56, k in 0..40 }`, func(t *testing.T, p program, isa string) {
			row := filepath.Join(t.TempDir(), "row.txt")
			writeFile(t, row, "0\n1\n2\n3\n4\n5\n6\n")
			got := p.run(t, isa, "-img", row).output(t, "x").Values
			for n := range len(got) / 2 {
				at := (int64(2*(n%41)-41)<<(n/41)%14 + 14) % 14
				if got[2*n] != float64(min(at, 13-at)) || got[2*n+1] != float64(at%7) {
					t.Fatalf("strand %d has %v, want the samples for %d", n, got[2*n:][:2], at)
				}
			}
		}},
	}
}

func TestNumbers(t *testing.T) { testScenarios(t, numberScenarios()) }
