package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
)

const root = "../../../.."

// Each experiment runs on a tiny scale. A race fails if its outputs disagree, so this
// also holds a program against its twin, and against itself with transformations off.
func TestExperiments(t *testing.T) {
	benchmarks, err := workload.Load(root)
	if err != nil {
		t.Fatal(err)
	}
	l := &lab{
		ctx: t.Context(), Track: workload.Track{Dir: t.TempDir(), Runs: 1, Tiny: true},
		benchmarks: slices.DeleteFunc(benchmarks, func(b *workload.Benchmark) bool { return strings.TrimSuffix(b.Name, twinSuffix) != "mode" }),
		operators:  slices.DeleteFunc(slices.Clone(operators), func(op operator) bool { return op.formula != "inv(X)" }),
	}
	docs, err := os.ReadFile(filepath.Join(root, page))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(path, docs, 0o600); err != nil {
		t.Fatal(err)
	}
	wantRows := map[string]int{"sizes": 2, "times": 2, "switches": 1, "twins": 1, "nests": 2}
	for _, e := range experiments {
		got, err := e.run(l)
		if err != nil {
			t.Fatalf("%s: %v", e.name, err)
		}
		if len(got) != 1+wantRows[e.name] || slices.ContainsFunc(got, func(row []string) bool { return len(row) != len(got[0]) }) {
			t.Errorf("%s gives\n%s", e.name, got)
		}
		if err := got.Replace(path, e.name); err != nil {
			t.Fatal(err)
		}
		if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), got.String()) {
			t.Errorf("the page lacks the table of %s: %v", e.name, err)
		}
	}
}
