package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/godiderot/diderot/cmd/internal/bench"
	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/explain"
	"github.com/godiderot/diderot/lower"
)

// A lab is what the experiments work with.
type lab struct {
	bench.Track
	ctx        context.Context
	benchmarks []*bench.Benchmark
	operators  []operator
	outsized   []nest
	built      int
}

// lowIR is the pass after which the IR is what the back ends get.
const lowIR = "hoist"

var target = compile.Target{Package: "program"}

func (l *lab) trace(src compile.Source, off ...string) (*explain.Trace, error) {
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	return explain.Follow(src, compile.Options{Options: lower.Options{Off: off}}, "")
}

// fastest times some tasks, which take turns. What takes long is repeated less often.
func (l *lab) fastest(tasks ...func() error) ([]time.Duration, error) {
	best, begun := slices.Repeat([]time.Duration{math.MaxInt64}, len(tasks)), time.Now()
	for run := 0; run < l.Runs && (run == 0 || time.Since(begun) < 5*time.Second); run++ {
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

// generation returns the task of going from source to the files of a package.
func (l *lab) generation(src compile.Source, off ...string) func() error {
	return func() error {
		t, err := l.trace(src, off...)
		if err == nil {
			_, err = t.Files(target)
		}
		return err
	}
}

// executable builds a program under a new name, so that Go's cache has only the runtime.
func (l *lab) executable(src compile.Source, off ...string) (string, error) {
	src.Path = filepath.Join(filepath.Dir(src.Path), fmt.Sprintf("p%d.diderot", time.Now().UnixNano()))
	t, err := l.trace(src, off...)
	if err != nil {
		return "", err
	}
	l.built++
	path := filepath.Join(l.Dir, fmt.Sprintf("program%d.exe", l.built))
	return path, build.Executable(t.Program, path)
}

// compileTimes returns the times from source to a package and to an executable.
func (l *lab) compileTimes(src compile.Source) (cells []string, executable string, err error) {
	times, err := l.fastest(l.generation(src), func() (err error) {
		executable, err = l.executable(src)
		return err
	})
	for _, t := range times {
		cells = append(cells, seconds(t))
	}
	return cells, executable, err
}

// A variant is a benchmark, built with some transformations off.
type variant struct {
	size       int // of its LowIR
	code       []compile.File
	executable string
}

func (v variant) sameCode(w variant) bool {
	return slices.EqualFunc(v.code, w.code, func(a, b compile.File) bool { return bytes.Equal(a.Data, b.Data) })
}

func (l *lab) variant(b *bench.Benchmark, off ...string) (v variant, err error) {
	t, err := l.trace(b.Source, off...)
	if err != nil {
		return v, err
	}
	v.size = t.Sizes[lowIR]
	if v.code, err = t.Files(target); err != nil {
		return v, err
	}
	v.executable, err = l.executable(b.Source, off...)
	return v, err
}
