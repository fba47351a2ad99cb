// Command experiments repeats the paper's experiments, and prints their tables.
//
//	go run ./cmd/internal/dev/experiments [-update] [-runs N] [NAME...]
//
// Run it from the root of the repository. The names choose among the experiments.
// With -update the tables also replace those in docs/experiments.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/report"
)

const page = "docs/experiments.md"

type experiment struct {
	name string
	run  func(*lab) (table, error)
}

var experiments = []experiment{
	{"sizes", (*lab).sizes},
	{"times", (*lab).times},
	{"switches", (*lab).switches},
	{"twins", (*lab).twins},
	{"nests", (*lab).nests},
}

func main() {
	update := flag.Bool("update", false, "rewrite the tables in "+page)
	runs := flag.Uint("runs", 15, "how often to repeat each timing, of which the fastest counts")
	flag.Parse()
	os.Exit(report.Exit("experiments", run(flag.Args(), max(1, int(*runs)), *update), os.Stderr))
}

func run(chosen []string, runs int, update bool) error {
	var names []string
	for _, e := range experiments {
		names = append(names, e.name)
	}
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no experiment named %q; choose from %s", name, strings.Join(names, ", "))
		}
	}
	benchmarks, err := workload.Load(".")
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "diderot-experiments-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	l := &lab{ctx: ctx, Track: workload.Track{Dir: dir, Runs: runs}, benchmarks: benchmarks, operators: operators, outsized: outsized}
	for _, e := range experiments {
		if len(chosen) > 0 && !slices.Contains(chosen, e.name) {
			continue
		}
		t, err := e.run(l)
		if err != nil {
			return err
		}
		if _, err := fmt.Printf("## %s\n\n%s\n", e.name, t); err != nil {
			return err
		}
		if update {
			if err := t.Replace(page, e.name); err != nil {
				return err
			}
		}
	}
	return nil
}
