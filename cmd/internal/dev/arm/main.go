// Command arm estimates the benchmarks' speed on arm64 without the hardware. It counts the
// instructions that they execute under qemu-aarch64, and has llvm-mca model the hottest.
// It needs qemu 7.2, LLVM 19, a C compiler and a CPU with AVX2, and runs from the root of the repository.
//
//	go run ./cmd/internal/dev/arm [-update] [-profile] [PROGRAM...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/report"
)

const page = "docs/performance.md"

type options struct {
	programs        []string
	update, profile bool
}

func main() {
	var o options
	flag.BoolVar(&o.update, "update", false, "rewrite the table in "+page)
	flag.BoolVar(&o.profile, "profile", false, "show where the instructions of the path neon go")
	flag.Parse()
	o.programs = flag.Args()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	stop()
	os.Exit(report.Exit("arm", err, os.Stderr))
}

func run(ctx context.Context, o options, w io.Writer) error {
	if o.update && len(o.programs) > 0 {
		return errors.New("the docs have all programs, so -update takes no names")
	}
	benchmarks, err := choose(o.programs)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "diderot-arm-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	c, err := newCounter(ctx, dir)
	if err != nil {
		return err
	}
	var all []measurement
	for _, b := range benchmarks {
		fmt.Fprintln(os.Stderr, "running", b.Name)
		m, err := measure(ctx, c, b)
		if err == nil && o.profile {
			var text string
			if text, err = m.neon.describe(ctx); err == nil {
				_, err = fmt.Fprintf(w, "## %s\n\n%s", b.Name, text)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", b.Name, err)
		}
		all = append(all, m)
	}
	table := summary(all)
	if _, err := fmt.Fprint(w, table); err != nil || !o.update {
		return err
	}
	return table.Replace(page, "arm64")
}

// choose returns the benchmarks that have these names, or all if there are none.
func choose(names []string) ([]*workload.Benchmark, error) {
	all, err := workload.Load(".")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !slices.ContainsFunc(all, func(b *workload.Benchmark) bool { return b.Name == name }) {
			return nil, fmt.Errorf("no benchmark is named %q", name)
		}
	}
	return slices.DeleteFunc(all, func(b *workload.Benchmark) bool { return len(names) > 0 && !slices.Contains(names, b.Name) }), nil
}
