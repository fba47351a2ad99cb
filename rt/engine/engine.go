// Package engine is what generated code calls, and it exports nothing else. Code that is
// written by hand needs only package rt.
//
// A change that generated code would not survive must raise [abi.Version].
package engine

import (
	"context"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/program"
)

// EnforceVersion is for code of version 1, which calls it to check the runtime's version.
// That cannot compile, and the Go compiler's message quotes this text.
const EnforceVersion = "this package is from an older diderot: run go generate"

// A Program is a generated package. Inputs and Outputs are its structs of those.
type Program[Inputs, Outputs any] struct {
	Description abi.Description
	Arguments   func(Inputs) []Argument
	Collect     func(Result) *Outputs

	// New returns the portable code, with globals of its own.
	New    func(inputs []Value) Code
	Vector Vector
}

type (
	// Code is a program's portable functions.
	Code = strands.Code
	// Cull is a test in them that may need no probe.
	Cull = cull.Test
	// Vector is a program's vector routines.
	Vector = strands.Vector
	// Routines is those for one instruction set.
	Routines = strands.Routines
)

// Register makes p known by the package's Run, for rt/beam and for a main function.
func (p *Program[Inputs, Outputs]) Register(run func(context.Context, Inputs, ...rt.Option) (*Outputs, error)) {
	program.Register(run, program.Generated[Inputs]{Program: p.compiled().Program, Arguments: p.arguments})
}

// Run runs p to its end.
func (p *Program[Inputs, Outputs]) Run(ctx context.Context, inputs Inputs, options []rt.Option) (*Outputs, error) {
	result, err := p.compiled().Run(ctx, p.arguments(inputs), chosen(options))
	if err != nil {
		return nil, err
	}
	return p.collect(result), nil
}

// Start makes the first strands of p.
func (p *Program[Inputs, Outputs]) Start(ctx context.Context, inputs Inputs, options []rt.Option) (*rt.World[Inputs, Outputs], error) {
	s, err := strands.Start(ctx, p.compiled(), inputs, chosen(options), p.arguments, p.collect)
	return (*rt.World[Inputs, Outputs])(s), err
}

func (p *Program[Inputs, Outputs]) compiled() *strands.Compiled {
	return strands.NewCompiled(p.Description, p.New, &p.Vector)
}

func (p *Program[Inputs, Outputs]) arguments(inputs Inputs) []program.Argument {
	return unwrap(p.Arguments(inputs))
}

func (p *Program[Inputs, Outputs]) collect(r *program.Result) *Outputs { return p.Collect(Result{r}) }

func chosen(options []rt.Option) (o program.Options) {
	for _, option := range options {
		option(&o)
	}
	return o
}
