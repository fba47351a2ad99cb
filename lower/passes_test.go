package lower_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"
	"golang.org/x/tools/txtar"

	"github.com/godiderot/diderot/internal/testprogram"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

var update = flag.Bool("update", false, "rewrite the IR in testdata")

// Each file testdata/PASS.txtar, or PASS-more.txtar, says what the pass should do to a small
// source, and has the IR before and after. If only "before" differs, an earlier pass has changed.
func TestPasses(t *testing.T) {
	for _, pass := range lower.Passes() {
		paths, _ := filepath.Glob("testdata/" + pass + "*.txtar") // the pattern is valid
		if len(paths) == 0 {
			t.Errorf("the pass %s has no file in testdata", pass)
		}
		for _, path := range paths {
			t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) { testPass(t, pass, path) })
		}
	}
}

func testPass(t *testing.T, pass, path string) {
	want, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var before, after, last string
	testprogram.Lower(t, string(want.Files[0].Data), lower.Options{Observe: func(done string, p *ir.Program, _ time.Duration) {
		text := show(pass, p)
		if done == pass {
			before, after = last, text
		}
		last = text
	}})
	if before == after {
		t.Errorf("the pass does nothing to\n%s", before)
	}
	got := &txtar.Archive{Comment: want.Comment, Files: []txtar.File{want.Files[0], {Name: "before", Data: []byte(before)}, {Name: "after", Data: []byte(after)}}}
	if *update {
		if err := os.WriteFile(path, txtar.Format(got), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if changes := diff.Diff(path, txtar.Format(want), "got", txtar.Format(got)); changes != nil {
		t.Errorf("%s\nIf that is right, run go test ./lower -update", changes)
	}
}

// show returns what of a program matters to a pass: mostly its update method.
func show(pass string, p *ir.Program) (text string) {
	funcs := []*ir.Func{p.Funcs[ir.Prepare], p.Funcs[ir.Update]}
	switch {
	case pass == "layout":
		for _, v := range p.State {
			text += fmt.Sprintf("%s %s: slot %d\n", v.Name, v.Type, v.Slot)
		}
		return text
	case pass == "release":
		funcs = []*ir.Func{p.Funcs[ir.Setup]}
	case pass == "defaults":
		funcs = []*ir.Func{p.Funcs[ir.Defaults]}
		for _, in := range p.Inputs {
			text += fmt.Sprintf("input %s:", in.Name)
			for _, x := range in.Default {
				text += fmt.Sprint(" ", x.Real())
			}
			text += "\n"
		}
	case pass == "strips":
		return fmt.Sprintln("one step:", p.OneStep)
	case slices.Contains([]string{"lanes", "lattice", "leap", "pack"}, pass) && p.Lanes != nil:
		funcs = p.Lanes[len(p.Lanes)-1:]
		text = fmt.Sprintln("uniforms", p.Uniforms)
	}
	for _, f := range funcs {
		if f != nil {
			text += f.String()
		}
	}
	return text
}

func TestWhatIsTurnedOffDoesNotRun(t *testing.T) {
	for _, name := range lower.Optional() {
		pass := cmp.Or(map[string]string{"slice": "normalize-slice", "log": "lanes-log"}[name], name)
		file, err := txtar.ParseFile("testdata/" + pass + ".txtar")
		if err != nil {
			t.Fatal(err)
		}
		pass, _, _ = strings.Cut(pass, "-")
		var after string
		testprogram.Lower(t, string(file.Files[0].Data), lower.Options{Off: []string{name}, Observe: func(done string, p *ir.Program, _ time.Duration) {
			if done == pass {
				after = show(pass, p)
			}
		}})
		if after == "" || after == string(file.Files[2].Data) {
			t.Errorf("%s does the same when it is off", name)
		}
	}
}
