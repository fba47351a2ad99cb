package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/rt/abi"
)

// A measurement is what has been learned of one benchmark.
type measurement struct {
	name      string
	portable  float64 // the instructions that the path go executes
	neon      profile
	estimates []estimate // of its hottest passage, for each of the cores
}

func measure(ctx context.Context, c counter, b *workload.Benchmark) (m measurement, err error) {
	program, err := compile.Lower(b.Source, compile.Options{})
	if err != nil {
		return m, err
	}
	emulated, native := filepath.Join(c.dir, "arm64"), filepath.Join(c.dir, "amd64")
	err = errors.Join(workload.Track{Dir: c.dir}.Supply(b), build.Executable(program, emulated, "GOARCH=arm64"), build.Executable(program, native))
	if err != nil {
		return m, err
	}
	portable, errPortable := c.count(ctx, abi.Go, emulated, "-n", "1", "-o", "go.nrrd")
	neon, errNEON := c.count(ctx, abi.NEON, emulated, "-n", "1", "-o", "neon.nrrd")
	errAVX2 := runIn(c.dir, exec.CommandContext(ctx, native, "-o", "avx2.nrrd"), "DIDEROT_ISA=avx2")
	if err := errors.Join(errPortable, errNEON, errAVX2); err != nil {
		return m, err
	}
	if err := compareOutputs(c.dir); err != nil {
		return m, err
	}
	m = measurement{name: b.Name, portable: portable.total()}
	if m.neon, err = newProfile(emulated, neon); err != nil {
		return m, err
	}
	listing, err := disassemble(ctx, m.neon.passages[0].code)
	if err != nil {
		return m, err
	}
	m.estimates, err = model(ctx, listing)
	return m, err
}

func compareOutputs(dir string) error {
	got, errGot := os.ReadFile(filepath.Join(dir, "neon.nrrd"))
	want, errWant := os.ReadFile(filepath.Join(dir, "avx2.nrrd"))
	if err := errors.Join(errGot, errWant); err != nil || bytes.Equal(got, want) {
		return err
	}
	return errors.New("the output has other bytes on neon than on avx2")
}
