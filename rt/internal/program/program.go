// Package program is a compiled program as its callers see it: its description, the
// arguments and options that a run takes, and the result that it gives. The command line,
// the viewer and the writers of files need only this, and nothing of the scheduler.
package program

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Program is a generated package's description, and the way to run it.
type Program struct {
	abi.Description

	// Run runs the program until no strand is active, the limit is reached or ctx is done.
	Run func(ctx context.Context, args []Argument, options Options) (*Result, error)
}

// MaxStrands limits the strands of one run.
const MaxStrands = min(1<<36, math.MaxInt)

// Splittable returns an error unless any of p's strands can run without the others.
func (p *Program) Splittable() error {
	if p.Interaction != "" {
		return fmt.Errorf("%s cannot run in parts, since its strands interact: %s", p.Source, p.Interaction)
	}
	return nil
}

// An Argument is what a caller gives for an input. One that is not Set stands for
// the input's File or its Formula.
type Argument struct {
	Set     bool
	Words   []word.Word
	Strings []string
	Raster  *raster.Raster // an image, or the elements of a sequence
	Files   *load.Files    // reads the input's File
}

// GivenIn returns the test of whether some arguments set an input.
func GivenIn(args []Argument) func(input int) bool {
	return func(input int) bool { return args[input].Set }
}

// Equal reports whether two arguments give an input the same value.
func (a Argument) Equal(b Argument) bool {
	return a.Set == b.Set && a.Raster == b.Raster && slices.Equal(a.Words, b.Words) && slices.Equal(a.Strings, b.Strings)
}

// InputError says which input an error is about.
func (p *Program) InputError(in abi.Input, err error) error {
	if in.Hidden {
		return fmt.Errorf("%s: %w", p.Source, err)
	}
	return fmt.Errorf("input %s: %w", in.Name, err)
}
