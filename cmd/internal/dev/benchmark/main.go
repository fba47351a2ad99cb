// Command benchmark times this compiler's programs against those of any other diderotc,
// and against other tools.
//
//	go run ./cmd/internal/dev/benchmark [-peer PATH]... [-python PATH] [-runs N] [-tables LIST] [-update] [PROGRAM...]
//
// Run it from the root of the repository. With no peer, the portable path is the
// baseline. The table "rivals" needs a Python that has the other tools. With -update
// the tables also replace those in docs/performance.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
	"github.com/godiderot/diderot/cmd/internal/dev/workload"
	"github.com/godiderot/diderot/cmd/internal/report"
)

const page = "docs/performance.md"

var tables = map[string]func(*track) (doctable.Table, error){
	"speed": (*track).speed, "scaling": (*track).scaling, "limits": (*track).limits, "rivals": (*track).rivals,
}

type options struct {
	peers, programs, tables []string
	python                  string
	runs                    int
	update                  bool
}

func (o options) defaultTables() []string {
	names := []string{"speed", "scaling", "limits"}
	if o.python != "" {
		names = append(names, "rivals")
	}
	return names
}

func main() {
	var o options
	flag.Func("peer", "the `path` of a diderotc to beat; of several, the fastest on each program counts", func(path string) (err error) {
		if path, err = exec.LookPath(path); err == nil {
			path, err = filepath.Abs(path)
		}
		o.peers = append(o.peers, path)
		return err
	})
	flag.Func("python", "the `path` of a Python that has VTK, SimpleITK, SciPy and OSPRay, for the table rivals", func(path string) (err error) {
		o.python, err = exec.LookPath(path)
		return err
	})
	flag.IntVar(&o.runs, "runs", 7, "how often to repeat each timing, of which the fastest counts")
	flag.BoolVar(&o.update, "update", false, "rewrite the tables in "+page)
	chosen := flag.String("tables", "", "which tables to make (default speed,scaling,limits, and with -python also rivals)")
	flag.Parse()
	o.programs, o.tables = flag.Args(), o.defaultTables()
	if *chosen != "" {
		o.tables = strings.Split(*chosen, ",")
	}
	os.Exit(report.Exit("benchmark", run(o), os.Stderr))
}

func run(o options) error {
	if o.update && (len(o.programs) > 0 || len(o.peers) == 0 && slices.Contains(o.tables, "speed")) {
		return errors.New("the docs have all programs against a peer, so -update needs -peer and no names")
	}
	for _, name := range o.tables {
		if tables[name] == nil {
			return fmt.Errorf("there is no table named %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(tables)), ", "))
		}
	}
	if o.python == "" && slices.Contains(o.tables, "rivals") {
		return errors.New("the table rivals needs -python, with a Python that has the other tools; " + page + " says how to make one")
	}
	dir, err := os.MkdirTemp("", "diderot-benchmark-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // at worst it stays among the temporary files
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	t, err := newTrack(ctx, ".", workload.Track{Dir: dir, Runs: max(1, o.runs)}, o.peers, o.programs)
	if err != nil {
		return err
	}
	t.python = o.python
	for _, name := range o.tables {
		table, err := tables[name](t)
		if err != nil {
			return err
		}
		if _, err := fmt.Printf("## %s\n\n%s\n", name, table); err != nil {
			return err
		}
		if o.update {
			if err := table.Replace(page, name); err != nil {
				return err
			}
		}
	}
	return nil
}
