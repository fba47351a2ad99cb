package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
)

// A track builds programs and races them.
type track struct {
	workload.Track
	ctx             context.Context
	benchmarks      []*workload.Benchmark
	jobs            []job
	peers           []string
	root, python    string
	ours, stopwatch string
	builds          int
}

func newTrack(ctx context.Context, root string, place workload.Track, peers, programs []string) (t *track, err error) {
	t = &track{Track: place, ctx: ctx, root: root, peers: peers}
	if t.benchmarks, err = workload.Load(root); err != nil {
		return nil, err
	}
	for _, name := range programs {
		if t.named(name) == nil && !slices.ContainsFunc(jobs, func(j job) bool { return j.name == name }) {
			return nil, fmt.Errorf("there is no benchmark or job named %q", name)
		}
	}
	leftOut := func(name string) bool { return len(programs) > 0 && !slices.Contains(programs, name) }
	t.benchmarks = slices.DeleteFunc(t.benchmarks, func(b *workload.Benchmark) bool { return leftOut(b.Name) })
	t.jobs = slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return leftOut(j.name) })
	t.ours, t.stopwatch = filepath.Join(t.Dir, "diderotc.exe"), filepath.Join(t.Dir, "stopwatch.exe")
	_, errOurs := t.command(root, nil, "go", "build", "-o", t.ours, "./cmd/diderotc")
	_, errStopwatch := t.command(root, nil, "go", "build", "-o", t.stopwatch, "./cmd/internal/dev/benchmark/stopwatch")
	return t, errors.Join(errOurs, errStopwatch)
}

func (t *track) named(name string) *workload.Benchmark {
	if n := slices.IndexFunc(t.benchmarks, func(b *workload.Benchmark) bool { return b.Name == name }); n >= 0 {
		return t.benchmarks[n]
	}
	return nil
}

var errLacked = errors.New("this CPU lacks the path")

// command returns what a command prints.
func (t *track) command(dir string, env []string, name string, args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(t.ctx, name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case strings.Contains(stderr.String(), "which this CPU lacks"):
		return "", errLacked
	}
	return "", fmt.Errorf("%s: %w\n%.2000s%.2000s", cmd, err, out, &stderr)
}

// build returns b's executable from a compiler. The images are at hand, since the
// original reads their headers when it compiles.
func (t *track) build(b *workload.Benchmark, compiler string, flags ...string) (string, error) {
	t.builds++
	name := "program" + strconv.Itoa(t.builds)
	if err := errors.Join(t.Supply(b), os.WriteFile(filepath.Join(t.Dir, name+".diderot"), []byte(b.Source.Text), 0o600)); err != nil {
		return "", err
	}
	_, err := t.command(t.Dir, nil, compiler, slices.Concat([]string{"--exec"}, flags, []string{name + ".diderot"})...)
	return filepath.Join(t.Dir, name), err
}

// An entrant is a way to run a program, and its best figures.
type entrant struct {
	executable, isa string
	workers         int
	args            []string

	seconds, megabytes float64 // NaN if the CPU lacks the path
	output             string
}

// race runs the entrants in turns, since a shared machine's speed drifts.
func (t *track) race(entrants ...*entrant) error {
	for round := range t.Runs {
		for n, e := range entrants {
			if round == 0 {
				e.seconds, e.output = math.Inf(1), filepath.Join(t.Dir, fmt.Sprintf("output%d.nrrd", n))
			}
			if err := t.time(e); errors.Is(err, errLacked) {
				e.seconds, e.megabytes = math.NaN(), math.NaN()
			} else if err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *track) time(e *entrant) error {
	_ = os.Remove(e.output) // so that freeing the last one is not timed; at first there is none
	args := slices.Concat([]string{strconv.Itoa(e.workers), e.executable, "-o", e.output}, e.args)
	if e.workers > 1 {
		args = append(args, "-n", strconv.Itoa(e.workers))
	}
	out, err := t.command(t.Dir, []string{"DIDEROT_ISA=" + e.isa}, t.stopwatch, args...)
	if err != nil {
		return err
	}
	var seconds, bytes float64
	_, err = fmt.Sscan(out, &seconds, &bytes)
	e.seconds, e.megabytes = min(e.seconds, seconds), max(e.megabytes, bytes/(1<<20))
	return err
}

// figure returns x as a cell of a table.
func figure(format string, x float64) string {
	if math.IsNaN(x) {
		return "not run"
	}
	return fmt.Sprintf(format, x)
}
