// Package save writes a raster in the format that a file's name asks for.
package save

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/godiderot/diderot/rt/internal/atomicfile"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Options say how values are written.
type Options struct {
	// Range is the values that a picture shows as black and as white, or nil.
	Range *[2]float64
}

// Suits returns an error unless the format of a file with this name can hold r,
// which need not have its data yet.
func Suits(name string, r *raster.Raster) error {
	if _, err := choose(name, r, Options{}); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

// File writes r whole or not at all. A name with no known extension gets NRRD.
func File(path string, r *raster.Raster, options Options) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Encode(w, path, r, options) })
}

// Encode writes r in the format of a file with this name.
func Encode(w io.Writer, name string, r *raster.Raster, options Options) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer raster.CatchFault(&err)
	f, err := choose(name, r, options)
	if err != nil {
		return err
	}
	return f.encode(w, r)
}

// A Stream is a file whose samples are written as they come.
type Stream struct {
	*bufio.Writer
	draft *atomicfile.Draft
}

// Begin starts the file for r, which has no data yet. It returns nil if the format
// or the place needs all of the samples first.
func Begin(path string, r *raster.Raster) (*Stream, error) {
	f, err := choose(path, r, Options{})
	if err != nil || f.header == nil {
		return nil, err
	}
	size := int64(r.Components() * r.Type.Size())
	for _, n := range r.Sizes {
		size *= int64(n)
	}
	draft, err := atomicfile.Begin(path, int64(len(f.header))+size)
	if draft == nil {
		return nil, err
	}
	s := &Stream{bufio.NewWriterSize(draft, 256<<10), draft}
	_, _ = s.Write(f.header) // Flush returns the first error
	return s, nil
}

// Keep completes the file.
func (s *Stream) Keep() error {
	if err := s.Flush(); err != nil {
		s.Discard()
		return err
	}
	return s.draft.End(nil)
}

// Discard leaves what was at the file's path as it was.
func (s *Stream) Discard() { _ = s.draft.End(os.ErrClosed) }
