package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/lower/ir"
)

// A watcher follows the passes for --verbose, --stats and --log.
type watcher struct {
	*settings
	dump []byte
}

func (w *watcher) pass(name string, p *ir.Program, took time.Duration) {
	if w.log {
		for _, p := range p.WithStages() {
			for _, f := range p.EachFunc() {
				w.dump = fmt.Appendf(w.dump, "== after %s: %s\n", name, f)
			}
		}
	}
	if w.verbose || w.stats {
		fmt.Fprintf(os.Stderr, "%-10s size %7d  %8.1f ms\n", name, p.Size(), took.Seconds()*1000)
	}
}

func (w *watcher) finish(p *compile.Program, base string) error {
	if w.stats {
		for _, rule := range slices.Sorted(maps.Keys(p.IR.Ein.Fired)) {
			fmt.Fprintf(os.Stderr, "%-20s used %d times\n", rule, p.IR.Ein.Fired[rule])
		}
	}
	if !w.log {
		return nil
	}
	return safefile.Write(base+".log", w.dump, 0o666)
}

type description struct {
	Program  string     `json:"program"`
	RealBits int        `json:"realBits"`
	IntBits  int        `json:"intBits"`
	Array    bool       `json:"array"`
	Inputs   []variable `json:"inputs"`
	Outputs  []variable `json:"outputs"`
}

type variable struct {
	Name        string `json:"name"`
	Type        string `json:"type"`
	Description string `json:"description,omitempty"`
	File        string `json:"file,omitempty"`
	Formula     string `json:"formula,omitempty"`
	Required    bool   `json:"required,omitempty"`
}

func writeJSON(p *compile.Program, path string) error {
	bits := map[bool]int{false: 32, true: 64}
	d := description{Program: p.Stem(), RealBits: bits[p.Double], IntBits: bits[p.LongInt], Array: p.IR.Array, Inputs: []variable{}}
	for _, in := range p.IR.Inputs {
		if !in.Hidden {
			d.Inputs = append(d.Inputs, variable{in.Name, in.Type.String(), in.Doc, in.File, in.Formula, in.Required()})
		}
	}
	for _, out := range p.IR.Outputs {
		d.Outputs = append(d.Outputs, variable{Name: out.Var.Name, Type: out.Type.String()})
	}
	text, err := json.MarshalIndent(d, "", "  ")
	if err != nil {
		return err
	}
	return safefile.Write(path, append(text, '\n'), 0o666)
}
