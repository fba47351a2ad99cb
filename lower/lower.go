// Package lower takes a program from the Simple AST through HighIR and MidIR to
// LowIR, which the back ends read. It is not a stable API.
//
// Every pass builds its result with an [ir.Builder], so each is followed by value
// numbering and by the removal of dead code.
package lower

import (
	"fmt"
	"slices"
	"time"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/lower/translate"
)

// Options choose how a program is lowered.
type Options struct {
	Double, LongInt bool

	// Off names optional transformations to leave out; see [Optional].
	Off []string
	// Check runs the IR's checker after every pass.
	Check bool
	// Observe is called after every pass.
	Observe func(pass string, p *ir.Program, took time.Duration)
}

// Optional lists the transformations that can be turned off. Results are the same
// without them, within rounding.
var Optional = []string{"slice", "shift", "split", "hoist", "cull", "schedule"}

type pass struct {
	name  string
	run   func(*ir.Program)
	level ir.Level // that it leaves
	stage ein.Stage
}

var passes = []pass{
	{"translate", func(*ir.Program) {}, ir.High, ein.Any},
	{"fuse", eachFunc(fuse), ir.High, ein.Fused},            // §5.2
	{"normalize", eachFunc(normalize), ir.High, ein.Normal}, // §5.3, §5.4, and Slice from §5.7
	{"probes", eachFunc(expandProbes), ir.Mid, ein.Tensors}, // §5.5
	{"shift", eachFunc(shift), ir.Mid, ein.Tensors},         // §5.7
	{"split", eachFunc(split), ir.Mid, ein.Tensors},         // §5.7
	{"unroll", eachFunc(unroll), ir.Low, ein.Tensors},       // §5.6
	{"remember", remember, ir.Low, ein.Tensors},
	{"hoist", hoist, ir.Low, ein.Tensors},
	{"cull", cull, ir.Low, ein.Tensors},
	{"schedule", schedule, ir.Low, ein.Tensors},
	{"layout", layOut, ir.Low, ein.Tensors},
}

// Passes returns the names of the passes, in order.
func Passes() (names []string) {
	for _, p := range passes {
		names = append(names, p.name)
	}
	return names
}

// Program returns the LowIR of a program. An error is an [*ir.Error], unless the
// compiler itself is at fault.
func Program(source simple.Program, options Options) (p *ir.Program, err error) {
	current := passes[0].name
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *ir.Error:
			p, err = nil, r
		default:
			p, err = nil, fmt.Errorf("internal error in the pass %s: %v", current, r)
		}
	}()
	start := time.Now()
	p = translate.Program(source, options.Double, options.LongInt)
	isOff := func(name string) bool { return slices.Contains(options.Off, name) }
	p.Ein.NoSlice, p.Ein.NoShift, p.Ein.NoSplit = isOff("slice"), isOff("shift"), isOff("split")
	for _, pass := range passes {
		if current = pass.name; !isOff(pass.name) {
			pass.run(p)
		}
		if options.Observe != nil {
			options.Observe(pass.name, p, time.Since(start))
		}
		for _, f := range p.EachFunc() {
			if options.Check {
				if err := f.Check(pass.level, pass.stage); err != nil {
					panic(err)
				}
			}
		}
		start = time.Now()
	}
	return p, nil
}

// eachFunc returns the pass that rewrites every function with the hooks that setUp installs.
func eachFunc(setUp func(r *ir.Rewriter, f *ir.Func)) func(*ir.Program) {
	return func(p *ir.Program) {
		for _, f := range p.EachFunc() {
			r := p.NewRewriter()
			r.BlameForTerms()
			setUp(r, f)
			f.Body = r.Rewrite(f.Body)
		}
	}
}
