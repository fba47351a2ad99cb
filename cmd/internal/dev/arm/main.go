// Command arm measures the benchmarks on arm64 without the hardware: it counts the instructions
// that they execute under qemu-aarch64, with one worker.
//
//	go run ./cmd/internal/dev/arm [-from FOLDER] [-plugin FILE] [-paths LIST] [-sample K/N] [-rough] [-profile] [PROGRAM...]
//
// The count of a run is exact. To save time, only K evenly spread parts of N are run, and one part
// that has no strand. That one is the cost of starting and of loading the images. It counts once, and
// what the other parts take beyond it counts N/K times. A program runs whole with -sample 1/1, if its
// strands interact, or if it culls and -rough is not given.
//
// Qemu's own log gives some two million instructions a second, which suits only small programs,
// or -rough -sample 1/1000. A TCG plugin is a hundred times as fast. It must end by logging
// a line "Count 0xADDRESS INSTRUCTIONS RUNS" for each block that qemu has translated.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/rt/abi"
)

type options struct {
	from, dir, plugin string
	programs          []string
	paths             []abi.ISA
	sample            sample
	rough, profile    bool
	detail            detail
}

func main() {
	o := options{paths: []abi.ISA{abi.Go, abi.NEON}, sample: sample{3, 21}}
	flag.StringVar(&o.from, "from", workload.Folder, "the `folder` of benchmarks")
	flag.StringVar(&o.dir, "dir", "", "a `folder` that keeps the images for next time, and the executables (default a temporary one)")
	flag.Func("plugin", "the `file` of a plugin for qemu that counts", func(path string) (err error) {
		o.plugin, err = filepath.Abs(path)
		return err
	})
	flag.Func("paths", "a `list` of the paths to run (default go,neon)", func(list string) error {
		o.paths = nil
		for name := range strings.SplitSeq(list, ",") {
			if o.paths = append(o.paths, abi.ISA(name)); abi.ISA(name) != abi.Go && abi.ISA(name) != abi.NEON {
				return fmt.Errorf("%q is neither go nor neon", name)
			}
		}
		return nil
	})
	flag.Var(&o.sample, "sample", "run `K/N` of the strands, as K parts of N")
	flag.BoolVar(&o.rough, "rough", false, "sample programs that cull too, which is faster but may overrate them more than twofold")
	flag.BoolVar(&o.profile, "profile", false, "show where the instructions of the last path go")
	flag.TextVar(&o.detail.functions, "in", regexp.MustCompile("NEON$"), "a `pattern` for the functions whose stretches -profile shows")
	flag.IntVar(&o.detail.stretches, "top", 5, "how many stretches -profile shows")
	flag.IntVar(&o.detail.lines, "lines", 60, "how many instructions of each stretch -profile lists")
	flag.Parse()
	o.programs = flag.Args()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	os.Exit(report.Exit("arm", err, os.Stderr))
}

func run(ctx context.Context, o options, w io.Writer) error {
	benchmarks, err := choose(o.from, o.programs)
	if err != nil {
		return err
	}
	if o.dir == "" {
		if o.dir, err = os.MkdirTemp("", "diderot-arm-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(o.dir) }() // at worst it stays among the temporary files
	}
	if o.dir, err = filepath.Abs(o.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(o.dir, 0o777); err != nil {
		return err
	}
	var all []measurement
	for _, b := range benchmarks {
		fmt.Fprintln(os.Stderr, "running", b.Name)
		m, err := measure(ctx, o, b)
		if err == nil && o.profile {
			path := o.paths[len(o.paths)-1]
			var text string
			if text, err = profile(ctx, m.executable, m.whole[path], o.detail); err == nil {
				_, err = fmt.Fprintf(w, "## %s, %s\n\n%s", b.Name, path, text)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", b.Name, err)
		}
		all = append(all, m)
	}
	_, err = fmt.Fprint(w, "## millions of instructions\n\n", summary(all))
	return err
}

// choose returns the benchmarks that have these names, or all if there are none.
func choose(folder string, names []string) ([]*workload.Benchmark, error) {
	all, err := workload.LoadFolder(folder)
	if err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%s has no benchmarks", folder)
	}
	for _, name := range names {
		if !slices.ContainsFunc(all, func(b *workload.Benchmark) bool { return b.Name == name }) {
			return nil, fmt.Errorf("%s has no benchmark named %q", folder, name)
		}
	}
	return slices.DeleteFunc(all, func(b *workload.Benchmark) bool { return len(names) > 0 && !slices.Contains(names, b.Name) }), nil
}
