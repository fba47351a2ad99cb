// Package explain reports what the compiler makes of a program.
package explain

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// A Trace is a program's way through the passes.
type Trace struct {
	*compile.Program
	Sizes map[string]int // of the IR after each pass, in operations and EIN terms
	Dump  string         // the IR that was asked for
}

// Stages gives the pass after which each of the paper's three IRs is complete.
var Stages = map[string]string{"high": "normalize", "mid": "split", "low": "layout"}

// IRs lists what can be dumped.
func IRs() []string { return slices.Concat([]string{"high", "mid", "low"}, lower.Passes()) }

// Follow compiles a program, and keeps the IR of this name, if any.
func Follow(src compile.Source, options compile.Options, dump string) (t *Trace, err error) {
	if dump != "" && !slices.Contains(IRs(), dump) {
		return nil, fmt.Errorf("there is no IR named %q; choose one of %s", dump, strings.Join(IRs(), ", "))
	}
	t = &Trace{Sizes: map[string]int{}}
	options.Observe = func(pass string, p *ir.Program, _ time.Duration) {
		t.Sizes[pass] = p.Size()
		if pass == dump || pass == Stages[dump] {
			t.Dump = lower.Dump(pass, p)
		}
	}
	t.Program, err = compile.Lower(src, options)
	return t, err
}

// PaperPoints names the six points at which the paper measures the IR, by the pass
// that ends at each.
var PaperPoints = []struct{ Pass, Name string }{
	{"translate", "HighIR, as translated"},
	{"normalize", "HighIR, fused and normalized"},
	{"probes", "MidIR, with probes expanded"},
	{"split", "MidIR, after Shift and Split"},
	{"unroll", "LowIR, unrolled"},
	{"hoist", "LowIR, with common work hoisted"},
}

// Report says how the strands are scheduled, what runs in vector lanes, and how
// large the IR is.
func (t *Trace) Report() (string, error) {
	var text strings.Builder
	switch why := t.IR.Interaction(); {
	case t.IR.Strand == "":
		text.WriteString("The program has no strand.\n")
	case why != "":
		fmt.Fprintf(&text, "Strands run in steps, with a barrier after each, since %s.\n", why)
	case t.IR.OneStep:
		text.WriteString("Every strand is stable after one step, so they run in strips along the last iterator.\n")
	default:
		text.WriteString("Strands cannot see each other, so each tile of them runs to its end alone.\n")
	}
	for _, f := range t.IR.EachFunc() {
		text.WriteString(t.method(t.IR, f, roleNames[f.Role]))
		f.Body.Walk(func(v *ir.Value) { text.WriteString(t.stage(v)) })
	}
	text.WriteString("\nSize of the IR, in operations and EIN terms:\n")
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, point := range PaperPoints {
		_, _ = fmt.Fprintf(table, "  %s\t%d\n", point.Name, t.Sizes[point.Pass]) // a Builder cannot fail
	}
	err := table.Flush()
	return text.String(), err
}

var roleNames = map[ir.Role]string{
	ir.Setup: "The globals' initialization", ir.GlobalStart: "The global start block", ir.GlobalUpdate: "The global update block",
	ir.Place: "The first strands' initialization", ir.Init: "A new strand's initialization",
	ir.Start: "The start method", ir.Update: "The update method", ir.Stabilize: "The stabilize method",
}

// stage describes v, if it is a stage or a reduction over a grid.
func (t *Trace) stage(v *ir.Value) string {
	name := func(builtin string) string { return fmt.Sprintf("%s:%d: %s", v.Pos.Path(t.Path), v.Pos.Line, builtin) }
	if v.Aux == ir.Blur || v.Aux == ir.Prefilter {
		return "\n" + name(strings.ToLower(v.Aux.String())) + " runs in the runtime's vector code, one axis at a time.\n"
	}
	stage, ok := v.Aux.(*ir.Stage)
	if !ok {
		return ""
	}
	text := t.method(stage.Program, stage.Funcs[ir.Place], name(stage.Builtin))
	if v.N == ir.Deferred {
		text += "  Its image is only output, so it is written as it is computed.\n"
	}
	return text
}
