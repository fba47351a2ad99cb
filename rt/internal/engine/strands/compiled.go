// Package strands runs a compiled program: it stores the strands, schedules their methods over
// the workers, and collects their outputs and what they print.
//
// Strands are stored in blocks, with one strand in each lane (store.go). A method runs over
// some blocks either as a vector routine or as portable Go code, strand by strand (worker.go).
// Work is cut into numbered tasks, which the workers take in order (run.go).
//
// There are two schedules. Strands that cannot see each other run to their end a few hundred at
// a time, in a tile, and exist only while they are in it (tiles.go). Other strands all exist at
// once, in a world, and run in steps with a barrier after each (steps.go). Either way the tasks
// are the same for any number of workers, so the results are too.
//
// A stage is a program too, which global code runs to its end as a run of its own (stage.go).
package strands

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A Compiled is a program with its generated code.
type Compiled struct {
	*program.Program

	newCode func(inputs []bind.Value) Code
	vector  *Vector

	strandOutputs []abi.Output // all but the global ones
}

// NewCompiled returns a program that can run. NewCode gives its portable code, with globals
// of its own each time. Vector is read only when a run starts, so it may be filled in later.
func NewCompiled(d abi.Description, newCode func(inputs []bind.Value) Code, vector *Vector) *Compiled {
	p := &Compiled{newCode: newCode, vector: vector}
	p.strandOutputs = slices.DeleteFunc(slices.Clone(d.Outputs), func(out abi.Output) bool { return out.Global })
	p.Program = &program.Program{Description: d, Run: p.runToEnd}
	return p
}

// Code is a program's portable functions. A function that the program does not need is nil.
type Code struct {
	Setup, Domain, GlobalStart, GlobalUpdate, Prepare func(*Worker)
	Place, Initialize, Start, Update, Stabilize       func(*Worker) abi.Status

	// Set gives the input with this number a value.
	Set func(n int, v bind.Value)

	// Uniforms returns the globals that the vector routines read. It is nil if the program has
	// no routines.
	Uniforms func(*Worker) []word.Word

	// Images returns those that routines and culls read, in the order of [abi.Table]. It may be nil.
	Images func() []*probe.Samples

	// Outputs returns the values of the global outputs. It is nil if there are none.
	Outputs func() []bind.Value

	Culls []cull.Test
}

// Vector is a program's vector routines.
type Vector struct {
	Needs    abi.Needs
	Routines map[abi.ISA]Routines
}

// Routines holds the methods for one instruction set. One that is nil runs in Go.
type Routines struct {
	Place, Initialize, Start, Update, Stabilize func(*abi.Call)

	// Leap takes each active strand over steps in which nothing happens. It has no portable
	// form, and the results are the same whether it is called or not.
	Leap func(*abi.Call)

	// PackedUpdate is Update for packed copies of some images; see [abi.Needs].
	PackedUpdate func(*abi.Call)
}

// allows returns an error if the options ask for one part of a run that cannot be split.
func (p *Compiled) allows(o program.Options) error {
	if o.Part == nil {
		return nil
	}
	return p.Splittable()
}

// mayFail reports whether any strand can end the run.
func (p *Compiled) mayFail() bool {
	return slices.ContainsFunc(p.Sites, func(s abi.Site) bool { return s.Fault != abi.OutsideImage })
}

// place returns the file, the line and the column of a site.
func (p *Compiled) place(site abi.Site) string {
	return fmt.Sprintf("%s:%d:%d", cmp.Or(site.File, p.Source), site.Line, site.Col)
}
