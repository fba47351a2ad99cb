package programs

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/frontend/format"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/lower/ir"
)

// everyProgram returns the text of each program under testdata and examples, by a name.
func everyProgram(t *testing.T) map[string]string {
	t.Helper()
	programs := map[string]string{}
	for _, dir := range []string{"testdata", "examples"} {
		err := filepath.WalkDir(filepath.Join(root, dir), func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) == ".diderot" {
				for n, chunk := range strings.Split(readPage(t, path), "\n---\n") {
					programs[fmt.Sprint(path, "#", n)] = chunk
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return programs
}

var position = regexp.MustCompile(`@\d+`)

// meaning returns a program's inputs and its first IR, or the number of its faults.
func meaning(text string) (meaning string) {
	var options compile.Options
	options.Observe = func(pass string, p *ir.Program, _ time.Duration) {
		if pass == "translate" {
			meaning = fmt.Sprintf("%q %s", p.Strings, position.ReplaceAllString(fmt.Sprint(p.EachFunc()), ""))
			for _, in := range p.Inputs {
				meaning += fmt.Sprintln(in.Name, in.Doc, in.Type, in.File)
			}
		}
	}
	_, err := compile.Lower(compile.Source{Path: "prog.diderot", Text: text}, options)
	if faults := (source.List{}); errors.As(err, &faults) {
		return fmt.Sprint(len(faults), " faults")
	}
	return meaning + fmt.Sprint(err)
}

var commentText = regexp.MustCompile(`(?s)//[^\r\n]*|/\*.*?\*/`)

// comments returns the words of all the comments in a text that parses.
func comments(text string) (words []string) {
	for _, token := range syntax.Tokens(text) {
		words = append(words, strings.Fields(strings.Join(commentText.FindAllString(token.Gap, -1), " "))...)
	}
	return words
}

// formatted checks that formatting keeps the comments, and that doing it again changes
// nothing. It returns "" for a text with syntax errors.
func formatted(t *testing.T, text string, to format.Spelling) string {
	t.Helper()
	once, err := compile.Source{Text: text}.Format(to)
	log := &source.Log{}
	if syntax.Parse(text, log); (err == nil) != (log.Err() == nil) {
		t.Fatalf("got the error %v, but parsing gives %v, for\n%s", err, log.Err(), text)
	}
	if err != nil {
		return ""
	}
	if twice, err := (compile.Source{Text: once}).Format(to); twice != once {
		t.Fatalf("formatting again gives the error %v, and\n%s\nand not\n%s\nfrom %q", err, twice, once, text)
	}
	if !slices.Equal(comments(once), comments(text)) {
		t.Fatalf("the comments have changed in\n%s\nfrom %q", once, text)
	}
	return once
}

func hasSymbol(text string) bool {
	return slices.ContainsFunc(syntax.Tokens(text), func(t syntax.Token) bool {
		return !strings.HasPrefix(t.Text, `"`) && strings.ContainsAny(t.Text, "∇•⋅×⊗⊛∘∞") || t.Text == "π"
	})
}

// keepsMeaning formats a program as it is, in ASCII, and from there in Unicode.
func keepsMeaning(t *testing.T, text string) {
	t.Helper()
	want := meaning(text)
	for _, to := range []format.Spelling{format.AsWritten, format.ASCII, format.Unicode} {
		if text = formatted(t, text, to); text == "" {
			return
		}
		if got := meaning(text); got != want {
			t.Fatalf("the meaning has changed from\n%.1000s\nto\n%.1000s\nin\n%s", want, got, text)
		}
		if to == format.ASCII && hasSymbol(text) {
			t.Fatalf("a symbol is left in\n%s", text)
		}
	}
}

func TestFormatKeepsMeaning(t *testing.T) {
	programs := everyProgram(t)
	for _, s := range fieldScenarios {
		programs[s.source] = s.source
	}
	if len(programs) < 200 {
		t.Fatalf("found only %d programs", len(programs))
	}
	for _, text := range programs {
		keepsMeaning(t, text)
	}
}

func TestFormatOfAnySpacing(t *testing.T) {
	gaps := []string{" ", " ", " ", " ", " ", " ", "\t", "\n", "\n\n\n  ", "\r\n", " // a\n", " /* b */ ", "\n/* c\n  d */", "\n  // e\n\n", " /* f */ // g\n"}
	for _, text := range everyProgram(t) {
		if formatted(t, text, format.AsWritten) == "" {
			continue
		}
		random := rand.New(rand.NewPCG(1, uint64(len(text))))
		var spaced strings.Builder
		for _, token := range syntax.Tokens(text) {
			if token.Gap != "" || token.Text != "|" {
				spaced.WriteString(gaps[random.IntN(len(gaps))])
			}
			spaced.WriteString(token.Text)
		}
		for _, to := range []format.Spelling{format.AsWritten, format.ASCII} {
			if formatted(t, spaced.String(), to) == "" {
				t.Fatalf("spacing has broken\n%s", &spaced)
			}
		}
	}
}

func TestSpellings(t *testing.T) {
	const globals = `input image(3)[] m; field#4(3)[] F = bspln5 ⊛ m; field#3(3)[3] V = ∇F; field(3)[3] G(p) = 2*p;
		vec3 u = [1, 2, 3]; function field#4(3)[] twice(field#4(3)[] f) = 2*f; field#4(3)[][2] pair = {F, -F};`
	for _, test := range []struct{ declared, symbols, words string }{
		{"", "|∇⊗∇F(u)| + ∇•V(u) + |∇×V(u)|", "|jacobian(grad(F))(u)| + div(V)(u) + |curl(V)(u)|"},
		{"", "((u + u)•(u × u))*2", "dot(u + u, cross(u, u))*2"},
		{"", "2*(u•u) - (u•u)^2 + -(u•u)", "2*dot(u, u) - dot(u, u)^2 + -dot(u, u)"},
		{"", "(u⊗u)[0,1] + (u if i > 0 else -u)•-u", "outer(u, u)[0,1] + dot(u if i > 0 else -u, -u)"},
		{"", "(F ∘ G)(u) + (tent ⊛ m)(u) + π/∞", "compose(F, G)(u) + convolve(tent, m)(u) + pi/inf"},
		{"", "(∇⊗V)[0,:](u)•identity[3]•u", "dot(dot(jacobian(V)[0,:](u), identity[3]), u)"},
		{"", "∇(F*F)(u)[0] + ∇(V[0])(u)[1] + ∇|V|(u)[2]", "grad(F*F)(u)[0] + grad(V[0])(u)[1] + grad(|V|)(u)[2]"},
		{"", "|(|u|*u)•(u*|u|)|", "|dot(|u|*u, u*|u|)|"},
		{"vec3 grad = u; real dot = 1;", "(dot*∇F(u))•grad", "dot(dot*grad(F)(u), grad)"},
		{"field#3(3)[3] grad = V; real pi = 3;", "grad(u)•∇F(u) + pi - π", `dot(grad(u), \grad(F)(u)) + pi - \pi`},
		{"function real dot(vec3 a, vec3 b) = 7;", "dot(u, u) + u•u", `dot(u, u) + \dot(u, u)`},
	} {
		text := func(e string) string { return inUpdate(globals+test.declared, "x = "+e+";") }
		if got := formatted(t, text(test.symbols), format.ASCII); !strings.Contains(got, "x = "+test.words+";") {
			t.Errorf("want %s in\n%s", test.words, got)
		}
		if got := formatted(t, text(test.words), format.Unicode); !strings.Contains(got, "x = "+test.symbols+";") {
			t.Errorf("want %s in\n%s", test.symbols, got)
		}
		if got := meaning(text(test.words)); got != meaning(text(test.symbols)) || strings.HasSuffix(got, "faults") {
			t.Errorf("%s means %.300s", test.words, got)
		}
	}
	for symbols, words := range map[string]string{
		"∇twice(F)(u)[0]":        "grad(twice(F))(u)[0]",
		"(∇⊗∇twice)(F)(u)[0,0]":  "jacobian(grad(twice(F)))(u)[0,0]",
		"∇pair[1](u)[0]":         "grad(pair[1])(u)[0]",
		"(∇evals(∇⊗V))[0](u)[1]": "grad((evals(jacobian(V)))[0])(u)[1]",
		"u•(u/|1 - |u||) - 1":    "dot(u, u/|1 - |u||) - 1",
	} {
		text := inUpdate(globals, "x = "+symbols+";")
		if got := formatted(t, text, format.ASCII); !strings.Contains(got, "x = "+words+";") || strings.HasSuffix(meaning(text), "faults") {
			t.Errorf("want %s in\n%s", words, got)
		}
		keepsMeaning(t, text)
	}
}

func FuzzFormat(f *testing.F) {
	seed(f, "syntax/*", "calculus/canny", "calculus/conditional-fields")
	f.Fuzz(func(t *testing.T, text string) {
		if !strings.HasSuffix(meaning(text), "faults") {
			keepsMeaning(t, text)
		}
		formatted(t, text, format.AsWritten)
	})
}
