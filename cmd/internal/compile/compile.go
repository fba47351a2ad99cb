// Package compile drives the pipeline from a source file to the files of a package.
package compile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/godiderot/diderot/frontend/check"
	"github.com/godiderot/diderot/frontend/simple"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// A Source is a Diderot file.
type Source struct {
	Path, Text string
}

// Read reads a source file.
func Read(path string) (Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return Source{}, err
	}
	defer func() { _ = f.Close() }() // it was only read
	return ReadFrom(path, f)
}

// ReadFrom is Read for a stream, which messages call path.
func ReadFrom(path string, r io.Reader) (Source, error) {
	text, err := io.ReadAll(io.LimitReader(r, syntax.MaxSize+1))
	return Source{path, decode(text)}, err
}

// decode also takes UTF-16, which is what Notepad means by "Unicode".
func decode(data []byte) string {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 2 && len(data) <= syntax.MaxSize && order.Uint16(data) == '\ufeff' {
			units := make([]uint16, len(data)/2)
			_, _ = binary.Decode(data, order, units) // data is long enough
			return string(utf16.Decode(units))
		}
	}
	return string(data)
}

// Name returns the file's name without its folder.
func (s Source) Name() string { return filepath.Base(s.Path) }

// Stem returns the file's name without its folder and its extension.
func (s Source) Stem() string { return strings.TrimSuffix(s.Name(), filepath.Ext(s.Path)) }

// Fingerprint returns a text that is equal for two sources only if they compile alike.
func (s Source) Fingerprint() string { return fmt.Sprintf("%q %q", s.Name(), s.Text) }

// Options choose how a program is compiled.
type Options struct {
	lower.Options
	Consts  map[string]string
	Preview bool         // an executable is one for diderot view
	Notes   *check.Notes // is filled in, unless it is nil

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
	if a.tree == nil {
		return nil, a.Err()
	}
	p = &Program{Source: a.src, Options: a.options, Warnings: a.Warnings(), ReadImages: a.readImages}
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
