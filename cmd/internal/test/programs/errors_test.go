package programs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/frontend/source"
)

var expectation = regexp.MustCompile(`// ERROR "(.*)"`)

// TestErrors compiles the programs in testdata/errors, separated by lines of "---".
// There must be an error on just the lines that have an ERROR comment.
func TestErrors(t *testing.T) {
	for _, path := range glob(t, root, "testdata", "errors", "*.diderot") {
		before := ""
		for chunk := range strings.SplitSeq(readFile(t, path), "\n---\n") {
			checkErrors(t, filepath.Base(path), before+chunk)
			before += strings.Repeat("\n", strings.Count(chunk, "\n")+2)
		}
	}
}

func checkErrors(t *testing.T, name, text string) {
	var faults source.List
	if _, err := lowered(text); !errors.As(err, &faults) {
		t.Errorf("%s: got %v, want faults in\n%s", name, err, strings.TrimSpace(text))
	}
	messages := map[int]string{}
	for _, d := range faults {
		messages[int(d.Pos.Line)] += d.Message + "\n"
	}
	for i, line := range strings.Split(text, "\n") {
		m := expectation.FindStringSubmatch(line)
		if got := messages[i+1]; m == nil && got != "" || m != nil && (!strings.Contains(got, m[1]) || strings.Count(got, "\n") > 1) {
			t.Errorf("%s:%d: got %q for\n%s", name, i+1, got, line)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, test := range []struct{ globals, update, want string }{
		{"field#1(1)[] G(p) = f(p);", "", ""},
		{"field#2(1)[] G(p) = f(p);", "", "G is declared with continuity 2, but it probes a field that has only 1"},
		{"field#1(1)[] G = F;", "gain += 1;", ""},
		{"field#1(1)[] G = gain*F;", "gain += 1;", "this does not change the field G"},
	} {
		text := inUpdate("input image(1)[] img; real gain = 1; field#1(1)[] F = ctmr ⊛ img; function real f(real p) = F(p);"+test.globals, "x = gain*G(i + j);")
		p, err := lowered(strings.Replace(text, "create_array", "update {"+test.update+"} create_array", 1))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(p.Warnings); len(p.Warnings) != min(1, len(test.want)) || !strings.Contains(got, test.want) {
			t.Errorf("%s: got the warnings %q, want %q", test.globals, got, test.want)
		}
	}
}

func TestLimits(t *testing.T) {
	// chain declares f1 to fn, each from the one before.
	chain := func(first, link string, n int) string {
		links := []string{first}
		for i := range n {
			links = append(links, strings.NewReplacer("NEW", fmt.Sprint("f", i+1), "OLD", fmt.Sprint("f", i)).Replace(link))
		}
		return strings.Join(links, "\n")
	}
	const function, field = "function real f0(real x) = sin(x);", "input image(3)[] m; field#4(3)[] f0 = bspln5 ⊛ m;"
	for text, want := range map[string]string{
		inUpdate("", "x = "+strings.Repeat("(", 1e5)):         "nested more than",
		inUpdate("", "x = 1"+strings.Repeat(" + x", 1e5)+";"): "nested more than",
		inUpdate("", strings.Repeat("{", 1e5)):                "nested more than",
		inUpdate("tensor[999,999,999] t;", ""):                "more than the limit",
		inUpdate("", strings.Repeat(";", 1e6)):                "more than the limit of 500000 names",

		inUpdate(chain(function, "function real NEW(real x) = OLD(OLD(x));", 26), "x = f26(x);"):                     "more than 1000000 operations",
		inUpdate(chain(function, "function real NEW(real x) = OLD(x);", 20000), "x = f20000(x);"):                    "nested more than 20000 deep",
		inUpdate(chain(field, "field#4(3)[] NEW = sin(OLD);", 20000), "x = f20000([x, x, x]);"):                      "writing out its fields takes more",
		inUpdate(chain(field, "field#4(3)[] NEW = sin(OLD)*cos(OLD*f0)/OLD;", 300), "x = |∇⊗∇⊗∇⊗∇f300([x, x, x])|;"): "more than 400000 terms",

		strings.Repeat(" ", 5<<20): "larger than the limit",
	} {
		if _, err := compile.Lower(compile.Source{Path: "prog.diderot", Text: text}, compile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %q for %.100q", err, want, text)
		}
	}
}

func TestSourceAsPeopleSaveIt(t *testing.T) {
	clean := readFile(t, root+"/examples/volrend/volrend.diderot")
	generated := func(text string) string {
		path := filepath.Join(t.TempDir(), "prog.diderot")
		writeFile(t, path, text)
		p, err := report.Load(path, compile.Options{}, t.Output())
		if err != nil {
			t.Fatal(err)
		}
		files, err := p.Files(compile.Target{Package: "p"})
		if err != nil {
			t.Fatal(err)
		}
		return string(files[0].Data) + string(files[2].Data)
	}
	inUTF16 := func(order binary.ByteOrder) string {
		data, _ := binary.Append(nil, order, utf16.Encode([]rune("\ufeff"+clean))) // the type has a fixed size
		return string(data)
	}
	want := generated(clean)
	for _, text := range []string{inUTF16(binary.LittleEndian), inUTF16(binary.BigEndian), "\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.TrimSpace(clean)} {
		if generated(text) != want {
			t.Errorf("the code differs for %.40q", text)
		}
	}
}
