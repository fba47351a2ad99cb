package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/explain"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/rt/abi"
)

// A lab is what the experiments work with.
type lab struct {
	workload.Track
	ctx        context.Context
	benchmarks []*workload.Benchmark
	operators  []operator
	outsized   []nest
}

type table = doctable.Table

// lowIR is the pass after which the IR is what the back ends get.
const lowIR = "hoist"

// compileBudget has long compilations repeated less often.
const compileBudget = 5 * time.Second

var target = compile.Target{Package: "program", Only: abi.AMD64}

func (l *lab) trace(src compile.Source, off ...string) (*explain.Trace, error) {
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	return explain.Follow(src, compile.Options{Options: lower.Options{Off: off}}, "")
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
	name := fmt.Sprint("p", time.Now().UnixNano())
	src.Path = filepath.Join(filepath.Dir(src.Path), name+".diderot")
	t, err := l.trace(src, off...)
	if err != nil {
		return "", err
	}
	path := filepath.Join(l.Dir, name+".exe")
	return path, build.Executable(t.Program, path)
}

// compileTimes returns the times from source to a package and to an executable.
func (l *lab) compileTimes(src compile.Source) (cells []string, executable string, err error) {
	times, err := l.Fastest(compileBudget, l.generation(src), func() (err error) {
		executable, err = l.executable(src)
		return err
	})
	for _, t := range times {
		cells = append(cells, seconds(t))
	}
	return cells, executable, err
}

// A variant is a benchmark with some transformations off.
type variant struct {
	*workload.Benchmark
	off  []string
	size int // of its LowIR
	code []compile.File
}

func (v variant) sameCode(w variant) bool {
	return slices.EqualFunc(v.code, w.code, func(a, b compile.File) bool { return bytes.Equal(a.Data, b.Data) })
}

func (l *lab) variant(b *workload.Benchmark, off ...string) (variant, error) {
	t, err := l.trace(b.Source, off...)
	if err != nil {
		return variant{}, err
	}
	code, err := t.Files(target)
	return variant{b, off, t.Sizes[lowIR], code}, err
}

// runRatio builds two variants, and returns the run time of v over that of base.
func (l *lab) runRatio(v, base variant) (string, error) {
	first, errFirst := l.executable(base.Source, base.off...)
	second, errSecond := l.executable(v.Source, v.off...)
	if err := errors.Join(errFirst, errSecond); err != nil {
		return "", err
	}
	times, err := l.Race(l.ctx, base.Benchmark, first, second)
	if err != nil {
		return "", err
	}
	return ratio(times[1], times[0]), nil
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }

func ratio[T int | time.Duration](a, b T) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }
