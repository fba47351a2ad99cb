package programs

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/test/results"
	"github.com/godiderot/diderot/frontend/format"
	"github.com/godiderot/diderot/frontend/imports"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/lower/builtin"
	"github.com/godiderot/diderot/std"
)

func importsAll() (text string) {
	for _, name := range std.Library() {
		text += fmt.Sprintf("import %q;\n", name)
	}
	return text
}

func TestLibraryIsTidy(t *testing.T) {
	declared := map[string]string{}
	for _, name := range std.Library() {
		file := imports.Library(name)
		for _, global := range file.Globals {
			if _, isImport := global.(*syntax.Import); isImport {
				continue
			}
			f, ok := global.(*syntax.Function)
			if !ok || f.IsField {
				t.Fatalf("%s:%d: the library holds only functions, which cost nothing unless they are called", name, global.Pos().Line)
			}
			if _, isWord := syntax.SpellingOf(f.Name.Text); isWord || builtin.Universe.Builtins[f.Name.Text] != nil || declared[f.Name.Text] != "" {
				t.Errorf("%s: the name %s is taken", name, f.Name.Text)
			}
			if declared[f.Name.Text] = name; file.Text.CommentAbove(f.Pos().Line) == "" {
				t.Errorf("%s: %s has no comment for the reference", name, f.Name.Text)
			}
		}
		compilesCleanly(t, fmt.Sprintf("import %q;\noutput int x = 0;", name))
	}
	for _, name := range append(std.Library(), std.Programs()...) {
		text, _ := std.Text(name)
		if formatted, err := (compile.Source{Text: text}).Format(format.AsWritten); formatted != strings.ReplaceAll(text, "\r\n", "\n") {
			t.Errorf("diderot fmt changes %s, with the error %v", name, err)
		}
	}
}

func TestUnusedLibraryCostsNothing(t *testing.T) {
	generated := func(text string) string {
		p, err := lowered("#version 2.0\ninput real x; output real y = 2*x;\n" + text)
		if err != nil {
			t.Fatal(err)
		}
		files, err := p.Files(compile.Target{Package: "p"})
		if err != nil {
			t.Fatal(err)
		}
		return string(files[0].Data)
	}
	if generated(importsAll()) != generated("") {
		t.Error("importing the library changes the code")
	}
}

var libraryCheck = regexp.MustCompile(`(?m)^(.+?) +=> (.+)$`)

// TestLibraryValues holds expressions against values that are known in closed form, or from the
// makers of the colour maps. Each is computed by a strand, so it runs in lanes if it can.
func TestLibraryValues(t *testing.T) {
	dir := filepath.Join(root, "testdata", "library")
	checks := libraryCheck.FindAllStringSubmatch(readPage(t, filepath.Join(dir, "values.txt")), -1)
	var outputs strings.Builder
	for n, check := range checks {
		fmt.Fprintf(&outputs, "output real miss%d = |%s - (%s)|;\n", n, check[1], check[2])
	}
	var b bundle
	p := b.add(t, readPage(t, filepath.Join(dir, "values.diderot"))+
		"strand S(real one) {\n"+outputs.String()+"update { stabilize; } }\ncreate_array { S(i) | i in 1..1 }\n")
	b.build(t)
	eachISA(t, func(t *testing.T, isa string) {
		folder, err := filepath.Abs(dir)
		if err != nil {
			t.Fatal(err)
		}
		o := p.runQuietly(t, t.TempDir(), isa, "-box", filepath.Join(folder, "box.nrrd"), "-six", filepath.Join(folder, "six.nrrd"))
		for n, check := range checks {
			if miss := o.output(t, fmt.Sprint("miss", n)).Values[0]; !(results.Tolerance{Tol: 1e-4}).Close(miss, 0) {
				t.Errorf("%s misses %s by %g", check[1], check[2], miss)
			}
		}
	})
}

// libraryReference returns a section for each file of the library, made from its comments.
func libraryReference() string {
	var page strings.Builder
	for _, name := range std.Library() {
		file := imports.Library(name)
		head := int32(2)
		for len(file.Text.Line(head)) > 0 {
			head++
		}
		fmt.Fprintf(&page, "## %s\n\n%s [Source](../std/library/%s.diderot)\n\n| function | meaning |\n| --- | --- |\n",
			name, plain.Replace(file.Text.CommentAbove(head)), strings.TrimPrefix(name, std.Prefix))
		for _, global := range file.Globals {
			if f, ok := global.(*syntax.Function); ok {
				var params []string
				for _, param := range f.Params {
					params = append(params, file.Text.Within(param.Type.Span)+" "+param.Name.Text)
				}
				fmt.Fprintf(&page, "| `%s %s(%s)` | %s |\n", file.Text.Within(f.Result.Span), f.Name.Text, strings.Join(params, ", "),
					plain.Replace(file.Text.CommentAbove(f.Pos().Line)))
			}
		}
		page.WriteString("\n")
	}
	return strings.TrimSuffix(page.String(), "\n")
}

func TestDocsOfTheLibrary(t *testing.T) {
	const path = root + "/docs/library.md"
	old := readPage(t, path)
	switch page, err := doctable.WithTable(old, "library", libraryReference()); {
	case err != nil:
		t.Fatal(err)
	case page == old:
	case *update:
		writeFile(t, path, page)
	default:
		t.Errorf("docs/library.md is stale; %s", rerun)
	}
}
