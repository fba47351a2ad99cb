// Package compile drives the pipeline from a source file to the files of a package.
package compile

import (
	"errors"
	"fmt"
	"sync"

	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// Options choose how a program is compiled.
type Options struct {
	lower.Options
	Consts  map[string]string
	Preview bool         // an executable is one for diderot view
	Notes   *check.Notes // is filled in, unless it is nil

	// MayBeImported accepts a file that has only declarations. Its Program has no IR.
	MayBeImported bool

	// PieceSize lets tests have small functions cut up, as huge ones are.
	PieceSize int
}

// A Program is a source file in LowIR.
type Program struct {
	Source
	Options
	IR       *ir.Program
	Warnings source.List

	// ReadImages means that an image file helped to settle a type, so the result
	// depends on more than the source.
	ReadImages bool
}

// ballast is memory that is never touched. It spares a small heap its many
// collections, which would take a third of the time.
var ballast = sync.OnceValue(func() []byte { return make([]byte, 64<<20) })

// Lower checks a program and lowers it. Faults in the program come as a [source.List].
func Lower(src Source, options Options) (*Program, error) {
	ballast()
	return Analyze(src, options, ImageTypes{}).Lower()
}

// Lower is the rest of [Lower]. It may be called once.
func (a *Analysis) Lower() (p *Program, err error) {
	defer guard(a.src, &err)
	if err := a.Err(); err != nil {
		return nil, err
	}
	p = &Program{Source: a.src, Options: a.options, Warnings: a.Warnings(), ReadImages: a.readImages}
	if a.tree == nil {
		return p, nil
	}
	if p.IR, err = lower.Program(simple.Simplify(a.tree), a.options.Options); err != nil {
		return nil, a.src.blame(err)
	}
	return p, nil
}

// blame makes an error name the file, and the place if it has one.
func (s Source) blame(err error) error {
	if fault := (*ir.Error)(nil); errors.As(err, &fault) {
		return source.List{{File: s.Path, Pos: fault.Pos, Message: fault.Message}}
	}
	return fmt.Errorf("%s: %w", s.Path, err)
}

// guard turns a broken invariant of the compiler into an error.
func guard(src Source, err *error) {
	if r := recover(); r != nil {
		*err = src.blame(fmt.Errorf("internal error in the compiler: %v", r))
	}
}
