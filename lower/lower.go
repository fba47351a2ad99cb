// Package lower takes a program from the Simple AST through HighIR and MidIR to LowIR and
// its lane form, which the back ends read. The table [passes] is the whole pipeline.
//
// It is not a stable API.
package lower

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/lanes"
	"github.com/godiderot/diderot/lower/leap"
	"github.com/godiderot/diderot/lower/translate"
)

// Options choose how a program is lowered.
type Options struct {
	Double, LongInt bool
	Scalar          bool // leave out the lane form, and so the vector routines

	// Off names optional transformations to leave out; see [Optional].
	Off []string
	// Check runs the IR's checker after every pass.
	Check bool
	// Observe is called after every pass.
	Observe func(pass string, p *ir.Program, took time.Duration)
}

// A job is one program on its way through the passes.
type job struct {
	source  simple.Program
	options Options
	program *ir.Program
}

type pass struct {
	name string
	run  func(*job)

	// The checker holds what the pass leaves to these.
	level ir.Level
	stage ein.Stage

	optional string // the name that turns off the pass, or some of its work
}

var passes = []pass{
	{"translate", (*job).translate, ir.High, ein.Any, ""}, // §4
	{"nest", whole(nest), ir.High, ein.Any, "nest"},
	{"fuse", eachFunc(fuse), ir.High, ein.Fused, ""},                 // §5.2
	{"normalize", eachFunc(normalize), ir.High, ein.Normal, "slice"}, // §5.3, §5.4, and Slice from §5.7
	{"probes", eachFunc(expandProbes), ir.Mid, ein.Tensors, ""},      // §5.5
	{"shift", eachFunc(shift), ir.Mid, ein.Tensors, "shift"},         // §5.7
	{"split", eachFunc(split), ir.Mid, ein.Tensors, "split"},         // §5.7
	{"unroll", eachFunc(unroll), ir.Low, ein.Tensors, ""},            // §5.6
	{"remember", whole(remember), ir.Low, ein.Tensors, ""},
	{"known", whole(foldKnown), ir.Low, ein.Tensors, "known"},
	{"hoist", whole(hoist), ir.Low, ein.Tensors, "hoist"},
	{"cull", whole(cull), ir.Low, ein.Tensors, "cull"},
	{"schedule", whole(schedule), ir.Low, ein.Tensors, "schedule"},
	{"release", (*job).release, ir.Low, ein.Tensors, ""},
	{"defaults", whole(settleDefaults), ir.Low, ein.Tensors, ""},
	{"strips", whole(findOneStep), ir.Low, ein.Tensors, "strips"},
	{"lanes", (*job).lanes, ir.Low, ein.Tensors, "log"}, // the lane form stands beside the portable one
	{"lattice", whole(lanes.AddLattices), ir.Low, ein.Tensors, "lattice"},
	{"leap", whole(leap.Add), ir.Low, ein.Tensors, "leap"},
	{"pack", whole(lanes.AddPacked), ir.Low, ein.Tensors, "pack"},
	{"layout", whole(layOut), ir.Low, ein.Tensors, ""},
}

// Passes returns the names of the passes, in order.
func Passes() (names []string) {
	for _, p := range passes {
		names = append(names, p.name)
	}
	return names
}

// Optional returns the transformations that can be turned off. Results are the same
// without them, within rounding.
func Optional() (names []string) {
	for _, p := range passes {
		if p.optional != "" {
			names = append(names, p.optional)
		}
	}
	return names
}

// Dump returns as text the functions that a pass has just worked on.
func Dump(pass string, p *ir.Program) string {
	funcs := p.EachFunc()
	if slices.Contains([]string{"lanes", "lattice", "leap", "pack"}, pass) {
		funcs = p.Routines
	}
	var text strings.Builder
	for _, f := range funcs {
		text.WriteString(f.String() + "\n")
	}
	for _, stage := range p.Stages {
		fmt.Fprintf(&text, "stage %s\n\n%s", stage, Dump(pass, stage.Program))
	}
	return text.String()
}

// Program returns the LowIR of a program. An error is an [*ir.Error], unless the
// compiler itself is at fault.
func Program(source simple.Program, options Options) (p *ir.Program, err error) {
	var current pass
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *ir.Error:
			p, err = nil, r
		default:
			p, err = nil, fmt.Errorf("internal error in the pass %s: %v", current.name, r)
		}
	}()
	j := &job{source: source, options: options}
	for _, current = range passes {
		start := time.Now()
		if !j.isOff(current.name) {
			current.run(j)
		}
		if options.Observe != nil {
			options.Observe(current.name, j.program, time.Since(start))
		}
		if options.Check {
			if err := j.program.Check(current.level, current.stage); err != nil {
				panic(err)
			}
		}
	}
	return j.program, nil
}

func (j *job) isOff(name string) bool { return slices.Contains(j.options.Off, name) }

func (j *job) translate() {
	j.program = translate.Program(j.source, j.options.Double, j.options.LongInt)
	c := j.program.Ein
	c.NoSlice, c.NoShift, c.NoSplit = j.isOff("slice"), j.isOff("shift"), j.isOff("split")
}

func (j *job) lanes() {
	if !j.options.Scalar {
		whole(func(p *ir.Program) { lanes.Add(p, !j.isOff("log")) })(j)
	}
}

func (j *job) release() { release(j.program) }

// whole returns the pass that works on the program as a whole, and then on each of its stages.
func whole(run func(*ir.Program)) func(*job) {
	return func(j *job) {
		for _, p := range j.program.WithStages() {
			run(p)
		}
	}
}

// eachFunc returns the pass that rewrites every function with the hooks that setUp installs.
// What it emits is folded and numbered, and dead code is dropped; see [ir.Rewriter].
func eachFunc(setUp func(r *ir.Rewriter, f *ir.Func)) func(*job) {
	return whole(func(p *ir.Program) {
		for _, f := range p.EachFunc() {
			r := p.NewRewriter()
			r.BlameForTerms()
			setUp(r, f)
			f.Body = r.Rewrite(f.Body)
		}
	})
}
