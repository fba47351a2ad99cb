package ir

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
)

// A Stage is a program that global code runs with a Sweep: it has a strand for each element of a
// grid, which computes one value as it is made. The values become an image, or are reduced.
// Its first input is the grid, and the others are what it needs of the code around it.
type Stage struct {
	*Program
	Number  int    // among the stages of its program, from 1
	Builtin string // sample, histogram, or the name of a reduction
	Site    *Site  // of the program around it
}

func (s *Stage) String() string { return fmt.Sprintf("%s#%d", s.Builtin, s.Number) }

// NewStage returns a stage with no code yet.
func (b *Builder) NewStage(builtin string) *Stage {
	p := b.Program
	return &Stage{
		Program: &Program{Strand: builtin, Double: p.Double, LongInt: p.LongInt, Array: true, Ein: p.Ein, pool: p.pool},
		Builtin: builtin, Site: p.Site(abi.Refused, b.Pos),
	}
}

// ListStages sets p.Stages to those that its functions run.
func (p *Program) ListStages() {
	p.Stages = nil
	for _, f := range p.EachFunc() {
		f.Body.Walk(func(v *Value) {
			if s, ok := v.Aux.(*Stage); ok {
				p.Stages = append(p.Stages, s)
				s.Number = len(p.Stages)
			}
		})
	}
}

// WithStages returns p, and then its stages. Every pass works on each of them.
func (p *Program) WithStages() []*Program {
	programs := []*Program{p}
	for _, s := range p.Stages {
		programs = append(programs, s.Program)
	}
	return programs
}

// HasRoutines reports whether p or any of its stages has a vector routine.
func (p *Program) HasRoutines() bool {
	return slices.ContainsFunc(p.WithStages(), func(p *Program) bool { return len(p.Routines) > 0 })
}
