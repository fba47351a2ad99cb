package gogen_test

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"regexp"
	"strings"
	"testing"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/gogen"
	"github.com/godiderot/diderot/internal/testprogram"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/rt/abi"
)

// updateOf returns the Go statements for an update method, on one line and without their lane.
func updateOf(t *testing.T, body string) string {
	t.Helper()
	p := testprogram.Lower(t, `input vec2[] vs;
		strand S(int k) {
			real a = k; real b = k; int m = k; int n = k; vec2 u = [k, k]; output real y = 0;
			update { `+body+` }
		}
		initially [ S(k) | k in 0..9 ];`, lower.Options{Scalar: true})
	files := p.Generate(t, p.Config())
	if _, err := files.TypeCheck(); err != nil {
		t.Errorf("%s: %v", body, err)
	}
	method := regexp.MustCompile(`(?s)Globals\) update\(.*?\(w\)\n(.*?)\n\treturn abi.Active\n}`).FindSubmatch(files.Portable)[1]
	method = regexp.MustCompile(`\[lane\]|// .*`).ReplaceAll(method, nil)
	return strings.Join(strings.Fields(string(method)), " ")
}

func TestStatements(t *testing.T) {
	for source, want := range map[string]string{
		"y = a - (b - y);":                 "s.y = s.a - (s.b - s.y)",
		"y = (a + b)*y;":                   "s.y = s.y * (s.a + s.b)",
		"y = a/(b*y);":                     "s.y = s.a / (s.b * s.y)",
		"y = a + -0.5;":                    "s.y = s.a - 0.5",
		"y = a - -3*b;":                    "s.y = s.a + float32(3*s.b)",
		"y = a*-0.25 + 1;":                 "s.y = 1 - float32(0.25*s.a)",
		"y = -3*(a*b);":                    "s.y = -3 * (s.a * s.b)",
		"y = 2*(a*b);":                     "s.y = 2 * float32(s.a*s.b)",
		"y = a/4 + b/3;":                   "s.y = float32(0.25*s.a) + s.b/3",
		"y = max(-(a*b), 1) + y;":          "s.y = s.y + engine.Max(float32(1), -float32(s.a*s.b))",
		"y = a/m + b;":                     "s.y = s.b + float32(s.a/float32(s.m))",
		"y = a + -inf;":                    "s.y = s.a + float32(math.Inf(-1))",
		"m = m + -3; n = n*-1;":            "s.m = s.m - 3 s.n = -s.n",
		"m = m + (-2147483647 - 1);":       "s.m = s.m + -2147483648",
		"m = m % (n*m);":                   "mTimesN := s.m * s.n if mTimesN == 0 { w.Fail(0) } s.m = s.m % mTimesN",
		"y = min(a, b) - max(a, 2);":       "s.y = engine.Min(s.b, s.a) - engine.Max(float32(2), s.a)",
		"y = fmod(a, b) + |a| + |m|;":      "s.y = float32(math.Mod(float64(s.a), float64(s.b))) + engine.Abs32(s.a) + float32(engine.Abs(s.m))",
		"real c = a; a = b; b = c;":        "s.a, s.b = s.b, s.a",
		"real now = a*b; y = now + 1;":     "now := float32(s.a * s.b) s.y = now + 1",
		"vec2 normal = u/a; y = normal•u;": "normalX := s.u[0] / s.a normalY := s.u[1] / s.a s.y = float32(s.u[0]*normalX) + float32(s.u[1]*normalY)",
		"y = vs[m][1];": "if !(0 <= s.m && s.m < g.vsLength) { w.Fail(0, engine.Pack(s.m), engine.Pack(g.vsLength)) } " +
			"s.y = engine.Unpack[float32](g.vs.At(2*int(s.m) + 1))",
		"if (!(a < b) && m == n) y = sqrt(a);": "var y float32 " +
			"if !(s.a < s.b) && s.m == s.n { y = float32(math.Sqrt(float64(s.a))) } else { y = s.y } s.y = y",
		"foreach (int j in m..n) y += j;": "var y float32 j := s.m more := s.m <= s.n y2 := s.y " +
			"for { w.Poll() if !more { y = y2 break } j, more, y2 = j+1, j < s.n, y2+float32(j) } s.y = y",
	} {
		if got := updateOf(t, source); got != want {
			t.Errorf("%s\n got %s\nwant %s", source, got, want)
		}
	}
}

// The source may call its variables anything, and Go must still find what the generated code means.
func TestNamesHideNothing(t *testing.T) {
	var body strings.Builder
	for _, name := range strings.Fields(`g w s lane rows engine abi math slices unsafe float32 float64 int32 copy nil len func go range
		testBlock testProbe0 reals x' x_prime xPrime α Σ`) {
		fmt.Fprintf(&body, "real %s = sin(y) + F([y, y, y]) + xs[k]; if (%[1]s > 1) y += %[1]s;\n", name)
	}
	// Each new value of a variable gets a number, which must not make float32 or testProbe2 of it.
	body.WriteString("real float = y;" + strings.Repeat("float = float*float - 0.5;", 70))
	body.WriteString("real testProbe = sin(float)*y; testProbe *= testProbe; y = testProbe + F([y, 0, 0]) + |∇G([y, y, 0])| + |∇⊗∇G([y, 0, y])|;")
	p := testprogram.Lower(t, `input image(3)[] uniforms; input real[] xs; field#0(3)[] F = tent ⊛ uniforms; field#2(3)[] G = bspln3 ⊛ uniforms; real settles0 = xs[0];
		strand S(int k) { output real y = settles0; update { `+body.String()+` } }
		initially [ S(k) | k in 0..9 ];`, lower.Options{})
	for _, taken := range []func(string) bool{nil, func(name string) bool { return name == "math" || name == "abi" || name == "testProbe0" }} {
		for _, pieceSize := range []int{0, 20} {
			config := p.Config()
			config.Taken, config.Names, config.PieceSize = taken, gogen.NewNames("test", "", taken), pieceSize
			if _, err := p.Generate(t, config).TypeCheck(); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestAnotherVersionSaysWhatToDo(t *testing.T) {
	p := testprogram.Lower(t, "strand S(int k) { output int y = k; update { stabilize; } } initially [ S(k) | k in 0..9 ];", lower.Options{})
	files := p.Generate(t, p.Config())
	for _, version := range []int{abi.Version - 1, abi.Version + 1} {
		other := files
		other.Portable = bytes.Replace(files.Portable, fmt.Append(nil, "Version ^ ", abi.Version), fmt.Append(nil, "Version ^ ", version), 1)
		if _, err := other.TypeCheck(); !strings.Contains(fmt.Sprint(err), "run go generate") {
			t.Errorf("version %d: %v", version, err)
		}
	}
}

// blemishes are what a reviewer would not let through.
var blemishes = map[string]*regexp.Regexp{
	"a sign after an operator": regexp.MustCompile(`[\w)\]] ?[-+*] ?-[\d.]`),
	"a factor of one":          regexp.MustCompile(`\* ?1[^\w.]|[^\w.+-]1 ?\*`),
	"a numbered variable":      regexp.MustCompile(`\b(v|common)\d+ :?=`),
}

var commentsAndStrings = regexp.MustCompile(`"(\\.|[^"\\\n])*"|//.*`)

func TestGeneratedCodeReadsWell(t *testing.T) {
	t.Parallel()
	for _, p := range testprogram.Conformance(t, "..") {
		files := p.Generate(t, p.Config())
		checked, err := files.TypeCheck()
		if err != nil {
			t.Fatalf("%s: %v", p.Name, err)
		}
		for _, text := range [][]byte{files.Portable, files.Declarations} {
			if formatted, err := format.Source(text); err != nil || !bytes.Equal(formatted, text) {
				t.Errorf("%s: gofmt would change it, or %v", p.Name, err)
			}
		}
		if !regexp.MustCompile(`import \(\n(\t"\w+"\n)+\n(\t"github.*"\n)+\)`).Match(files.Portable) {
			t.Errorf("%s: the imports are not in two groups", p.Name)
		}
		code := commentsAndStrings.ReplaceAll(files.Portable, nil)
		for blemish, pattern := range blemishes {
			if found := pattern.Find(code); found != nil {
				t.Errorf("%s has %s: %s", p.Name, blemish, found)
			}
		}
		for _, tree := range checked.Trees {
			for name, doc := range docComments(tree) {
				if text := strings.TrimSpace(doc.Text()); !strings.HasPrefix(text, name+" ") || !strings.HasSuffix(text, ".") {
					t.Errorf("%s: the comment on %s is not a sentence about it: %q", p.Name, name, text)
				}
			}
		}
	}
}

// docComments returns those of the functions and types of a file, and of their exported fields.
func docComments(tree *ast.File) map[string]*ast.CommentGroup {
	docs := map[string]*ast.CommentGroup{}
	ast.Inspect(tree, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Name.Name != "init" {
				docs[n.Name.Name] = n.Doc
			}
			return false
		case *ast.GenDecl:
			if n.Tok == token.TYPE {
				docs[n.Specs[0].(*ast.TypeSpec).Name.Name] = n.Doc
			}
		case *ast.Field:
			if len(n.Names) > 0 && n.Names[0].IsExported() {
				docs[n.Names[0].Name] = n.Doc
			}
		}
		return true
	})
	return docs
}

func TestQuotes(t *testing.T) {
	quote := gogen.Quoter("  y = a/b;\t// why\r\nprint(\"x\\\"//y\"); // so\n" + strings.Repeat("x", 200))
	for n, want := range []string{"line 1: y = a/b;", `line 2: print("x\"//y");`, "line 3: " + strings.Repeat("x", 90) + "…"} {
		if got := quote(source.Pos{Line: int32(n + 1)}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
