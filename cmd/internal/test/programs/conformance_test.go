package programs

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/test/results"
)

const cases = root + "/testdata/conformance"

// A conformanceCase is a folder with a program and its results; see testdata/README.md.
type conformanceCase struct {
	results.Tolerance
	Flags, Args, Data []string
	Expect            string
	Line              int

	dir string
	program
}

func readCases(t *testing.T) (all []*conformanceCase) {
	t.Helper()
	for _, path := range glob(t, cases, "*", "*", "case.json") {
		c := &conformanceCase{Tolerance: results.Tolerance{Tol: 1e-4}, dir: filepath.Dir(path)}
		if err := json.Unmarshal([]byte(readFile(t, path)), c); err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		all = append(all, c)
	}
	if len(all) == 0 {
		t.Fatal("there are no cases")
	}
	return all
}

func (c *conformanceCase) name() string {
	return filepath.Base(filepath.Dir(c.dir)) + "/" + filepath.Base(c.dir)
}

func (c *conformanceCase) source(t *testing.T) string {
	t.Helper()
	return readFile(t, filepath.Join(c.dir, "prog.diderot"))
}

func TestConformance(t *testing.T) {
	b := bundle{emulateEvery: 8}
	var runnable []*conformanceCase
	for _, c := range readCases(t) {
		if c.Expect == "compile-error" {
			t.Run(c.name(), c.refused)
			continue
		}
		c.program, runnable = b.add(t, c.source(t), c.Flags...), append(runnable, c)
	}
	module := b.build(t)
	for _, c := range runnable {
		t.Run(c.name(), func(t *testing.T) { eachISA(t, c.passes) })
	}
	t.Run("vet", func(t *testing.T) {
		vet := exec.CommandContext(t.Context(), "go", "vet", "-mod=mod", "-trimpath", "./p...")
		vet.Dir, vet.Env = module, append(os.Environ(), "GOWORK=off")
		if output, err := vet.CombinedOutput(); err != nil {
			t.Errorf("go vet: %v\n%s", err, output)
		}
	})
}

func (c *conformanceCase) refused(t *testing.T) {
	place := "prog.diderot:"
	if c.Line > 0 {
		place += fmt.Sprint(c.Line, ":")
	}
	if _, err := lowered(c.source(t), c.Flags...); err == nil || !strings.Contains(err.Error(), place) || strings.Contains(err.Error(), "internal") {
		t.Errorf("got %v, want an error at %s", err, place)
	}
}

var fileFlag = regexp.MustCompile(`^(-o|-s|--output|--snapshot)($|[-=])`)

func (c *conformanceCase) passes(t *testing.T, isa string) {
	dir, inputs := t.TempDir(), slices.DeleteFunc(glob(t, c.dir, "*.*"), func(path string) bool {
		return filepath.Base(path) == "case.json" || filepath.Base(path) == "prog.diderot"
	})
	for _, name := range c.Data {
		inputs = append(inputs, filepath.Join(cases, "data", name))
	}
	for _, path := range inputs {
		writeFile(t, filepath.Join(dir, filepath.Base(path)), readFile(t, path))
	}
	o := c.try(t, dir, isa, c.Args...)
	if fails := c.Expect == "run-error"; fails != (o.status != 0) || fails && o.stderr == "" {
		t.Fatalf("the exit status is %d, with the message %q", o.status, o.stderr)
	}
	wanted := glob(t, c.dir, "want", "*")
	if len(wanted) == 0 && o.status == 0 {
		t.Fatal("the case expects nothing")
	}
	printed := ""
	for _, path := range wanted {
		if name := filepath.Base(path); name == "stdout" {
			printed = readFile(t, path)
		} else if err := c.Files(filepath.Join(dir, name), path); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := c.Text(o.stdout, printed); err != nil {
		t.Errorf("standard output: %v", err)
	}
	if namesFiles := slices.ContainsFunc(c.Args, fileFlag.MatchString); o.status == 0 && !namesFiles && len(c.outputs) > 0 {
		c.sameInParts(t, dir, isa, 3, c.Args...)
	}
}
