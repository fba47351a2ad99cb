package programs

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/lower/ir"
)

// operations returns a program's update method in LowIR, as the sorted names of its operations.
func operations(t *testing.T, text string) (ops []string, fired map[string]int) {
	t.Helper()
	p, err := lowered(text)
	if err != nil {
		t.Fatal(err)
	}
	p.IR.Funcs[ir.Update].Body.Walk(func(v *ir.Value) { ops = append(ops, v.Op.String()) })
	slices.Sort(ops)
	return ops, p.IR.Ein.Fired
}

// The paper's identities (§5.4) fall out of the index rewrites, from source: each
// left side takes just the operations of its right side.
func TestIdentitiesInSource(t *testing.T) {
	program := func(e string) string {
		return `#version 2.0
input image(3)[3] img;
field#2(3)[3] F = bspln3 ⊛ img;
field#2(3)[3] G = |F|*(F × [1, 2, 3]);
strand S(vec3 a, vec3 b, vec3 c, vec3 d) { output real x = 1; update { x = ` + e + `; stabilize; } }
create_array { S([i, 0, 0], [0, i, 0], [0, 0, i], [i, i, i]) | i in 0..1 }`
	}
	for _, test := range []struct{ left, right, rule string }{
		{"trace(a⊗b)", "a•b", ""},
		{"(∇•∇×F)(a)", "0", "epsilon-symmetric"},
		{"(∇•∇×G)(a)", "0", "epsilon-symmetric"},
		{"(∇×∇(F•G))(a)[1]", "0", "epsilon-symmetric"},
		{"(a×b)•(c×d)", "(a•c)*(b•d) - (a•d)*(b•c)", "epsilon-epsilon"},
		{"(identity[3]•a)•b", "a•b", "delta"},
	} {
		got, fired := operations(t, program(test.left))
		if want, _ := operations(t, program(test.right)); !slices.Equal(got, want) || test.rule != "" && fired[test.rule] == 0 {
			t.Errorf("%s takes %v by the rules %v, but %s takes %v", test.left, got, fired, test.right, want)
		}
	}
}

// These programs explode if work follows trees, or if terms are not shared.
func TestSizesStayBounded(t *testing.T) {
	size := func(text string, flags ...string) int {
		p, err := lowered(text, flags...)
		if err != nil {
			t.Fatal(err)
		}
		return p.IR.Size()
	}
	for name, limit := range map[string]int{"dec-crest": 7500, "mode-rig": 4200, "rsvr": 3700, "det-hess": 2600, "canny": 2000} {
		text := readFile(t, filepath.Join(cases, "programs", name, "prog.diderot"))
		if got, unshifted := size(text), size(text, "--without", "shift"); got > limit || got >= unshifted {
			t.Errorf("%s has the size %d, and %d without Shift; want less than that, and at most %d", name, got, unshifted, limit)
		}
	}
	for nest, limit := range map[string]int{"det(inv(T•T))": 7000, "|inv(inv(T))|": 7500, "evals(inv(normalize(T)))[0]": 8000} {
		globals := "input image(3)[3,3] img; field#4(3)[3,3] T = c4hexic ⊛ img;"
		if got := size(inUpdate(globals, strings.ReplaceAll("x = |∇⊗∇(NEST)([i, j, x])|;", "NEST", nest))); got > limit {
			t.Errorf("the Hessian of %s has the size %d, want at most %d", nest, got, limit)
		}
	}
}
