// Package workload builds and times the benchmarks. They are the conformance cases in
// testdata/conformance/programs, run with their defaults on larger images.
package workload

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/workload/images"
	"github.com/godiderot/diderot/cmd/internal/test/results"
)

// A Benchmark is a program and what its case.json says.
type Benchmark struct {
	compile.Source
	results.Tolerance
	Name string
	Data []string // the images that it reads
	Args []string // those that make a run tiny
}

// Load reads the benchmarks of the repository at root.
func Load(root string) (all []*Benchmark, err error) {
	dir := filepath.Join(root, "testdata", "conformance", "programs")
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; run this from the root of the repository", err)
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name(), "case.json")
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		b := &Benchmark{Name: entry.Name()}
		if err := json.Unmarshal(text, b); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if b.Source, err = compile.Read(filepath.Join(dir, b.Name, "prog.diderot")); err != nil {
			return nil, err
		}
		all = append(all, b)
	}
	return all, nil
}

// A Track is a folder in which executables race.
type Track struct {
	Dir  string
	Runs int  // of each task, of which the fastest counts
	Tiny bool // for tests
}

// Unhurried is the budget that allows all of a track's runs.
const Unhurried = time.Duration(math.MaxInt64)

// Fastest returns the best time of each task. They take turns, and no round but the
// first starts once the budget is spent.
func (t Track) Fastest(budget time.Duration, tasks ...func() error) ([]time.Duration, error) {
	best, begun := slices.Repeat([]time.Duration{math.MaxInt64}, len(tasks)), time.Now()
	for run := 0; run < t.Runs && (run == 0 || time.Since(begun) < budget); run++ {
		for n, task := range tasks {
			runtime.GC() // so that no task pays for another's garbage
			start := time.Now()
			if err := task(); err != nil {
				return nil, err
			}
			best[n] = min(best[n], time.Since(start))
		}
	}
	return best, nil
}

// Race returns the whole-process time of each executable of b, with one worker. They
// take turns, and their outputs must agree.
func (t Track) Race(ctx context.Context, b *Benchmark, executables ...string) ([]time.Duration, error) {
	if err := t.Supply(b); err != nil {
		return nil, err
	}
	output := func(n int) string { return filepath.Join(t.Dir, fmt.Sprintf("output%d.nrrd", n)) }
	var tasks []func() error
	for n, executable := range executables {
		tasks = append(tasks, func() error {
			cmd := exec.CommandContext(ctx, executable, "-n", "1", "-o", output(n))
			if cmd.Dir = t.Dir; t.Tiny {
				cmd.Args = append(cmd.Args, b.Args...)
			}
			if text, err := cmd.CombinedOutput(); err != nil {
				return fmt.Errorf("%s: %w\n%s", b.Name, err, text)
			}
			return nil
		})
	}
	best, err := t.Fastest(Unhurried, tasks...)
	if err != nil {
		return nil, err
	}
	for n := 1; n < len(executables); n++ {
		if err := b.Files(output(n), output(0)); err != nil {
			return nil, fmt.Errorf("%s: %s and %s disagree: %w", b.Name, executables[n], executables[0], err)
		}
	}
	return best, nil
}

// Supply makes those of b's images that the track lacks.
func (t Track) Supply(b *Benchmark) error {
	for _, name := range b.Data {
		path := filepath.Join(t.Dir, name)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		data, err := images.NRRD(name, t.Tiny)
		if err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o600); err != nil {
			return err
		}
	}
	return nil
}
