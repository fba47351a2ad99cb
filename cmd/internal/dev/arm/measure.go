package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/rt/abi"
)

// A likeness says how the outputs of neon compare with those of avx2.
type likeness string

const (
	notCompared likeness = "not run"
	same        likeness = "same"
	different   likeness = "DIFFERENT"
)

// A measurement is what has been learned of one benchmark.
type measurement struct {
	name, executable string
	sample           sample
	whole, start     map[abi.ISA]counts // the latter is part of the former, and known only for a sample
	likeness         likeness
}

func measure(ctx context.Context, o options, b *workload.Benchmark) (m measurement, err error) {
	m = measurement{b.Name, filepath.Join(o.dir, b.Name+".arm64"), o.sample, map[abi.ISA]counts{}, map[abi.ISA]counts{}, notCompared}
	program, err := compile.Lower(b.Source, compile.Options{})
	if err != nil {
		return m, err
	}
	// Parts would each judge many of the same bricks, which can double the estimate.
	if program.IR.Interaction() != "" || len(program.IR.Culls) > 0 && !o.rough {
		m.sample = everything
	}
	if err := errors.Join(workload.Track{Dir: o.dir}.Supply(b), build.Executable(program, m.executable, "GOOS=linux", "GOARCH=arm64")); err != nil {
		return m, err
	}
	for _, path := range o.paths {
		run := func(part int, args []string) (counts, error) {
			command := slices.Concat([]string{m.executable, "-n", "1", "-o", m.output(path, part)}, args)
			return count(ctx, o.plugin, o.dir, []string{"DIDEROT_ISA=" + string(path)}, command...)
		}
		if m.sample != everything {
			if m.start[path], err = run(0, noStrands); err != nil {
				return m, err
			}
		}
		parts := make([]counts, m.sample.taken)
		for n, args := range m.sample.runs() {
			if parts[n], err = run(n, args); err != nil {
				return m, err
			}
		}
		m.whole[path] = m.sample.estimate(parts, m.start[path])
	}
	if m.whole[abi.NEON] != nil && cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		m.likeness, err = m.compare(ctx, program)
	}
	return m, err
}

func (m *measurement) output(path abi.ISA, part int) string {
	return filepath.Join(filepath.Dir(m.executable), fmt.Sprintf("%s-%s-%d.nrrd", m.name, path, part))
}

// compare runs the same parts on this machine.
func (m *measurement) compare(ctx context.Context, program *compile.Program) (likeness, error) {
	dir := filepath.Dir(m.executable)
	native := filepath.Join(dir, m.name+".amd64")
	if err := build.Executable(program, native, "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH); err != nil {
		return notCompared, err
	}
	for n, args := range m.sample.runs() {
		cmd := exec.CommandContext(ctx, native, append([]string{"-n", "1", "-o", m.output(abi.AVX2, n)}, args...)...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "DIDEROT_ISA="+string(abi.AVX2))
		if text, err := cmd.CombinedOutput(); err != nil {
			return notCompared, fmt.Errorf("%s: %w\n%.2000s", cmd, err, text)
		}
		got, errGot := os.ReadFile(m.output(abi.NEON, n))
		want, errWant := os.ReadFile(m.output(abi.AVX2, n))
		if err := errors.Join(errGot, errWant); err != nil || !bytes.Equal(got, want) {
			return different, err
		}
	}
	return same, nil
}
