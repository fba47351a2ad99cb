// Package save writes a raster in the format that a file's name asks for.
package save

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// Options say how values are written.
type Options struct {
	// Range is the values that a picture shows as black and as white, or nil.
	Range *[2]float64

	// Deep gives a picture that has a Range 16 bits for each level, and not 8.
	Deep bool

	// Name is what the formats that name their arrays call the samples, or "".
	Name string

	// Stdout, unless it is nil, takes the file whose name is StandardStream.
	Stdout io.Writer
}

// CheckRange returns an error unless a picture can have this Range.
func CheckRange(ends [2]float64) error {
	if span := ends[1] - ends[0]; span == 0 || !raster.Finite(span) {
		return errors.New("the two values must be finite and different")
	}
	return nil
}

// StandardStream is the name that a command line has for standard input or output.
const StandardStream = "-"

// IsStdout reports whether path means o.Stdout.
func (o Options) IsStdout(path string) bool { return path == StandardStream && o.Stdout != nil }

// Write is [atomicfile.Write], for a path that may mean o.Stdout.
func (o Options) Write(path string, write func(io.Writer) error) error {
	if o.IsStdout(path) {
		return write(o.Stdout)
	}
	return atomicfile.Write(path, write)
}

// Begin is [atomicfile.Begin], for a path that may mean o.Stdout.
func (o Options) Begin(path string, size int64) (*atomicfile.Draft, error) {
	if o.IsStdout(path) {
		return nil, nil
	}
	return atomicfile.Begin(path, size)
}

// Spool is [atomicfile.NewSpool], for a path that may mean o.Stdout.
func (o Options) Spool(path string, room int) *atomicfile.Spool {
	if o.IsStdout(path) {
		path = ""
	}
	return atomicfile.NewSpool(path, room)
}

// Suits returns an error unless the format of a file with this name can hold r,
// which need not have its data yet.
func Suits(name string, r *raster.Raster) error {
	if _, err := choose(name, r, Options{}); err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	return nil
}

// File writes r whole or not at all. A name with no extension gets NRRD.
func File(path string, r *raster.Raster, options Options) error {
	s := raster.Stored{Raster: r}
	if frames := FramesOf(path); frames != nil {
		return frames.write(path, s, options)
	}
	if DataFile(path) == "" {
		return options.Write(path, func(w io.Writer) error { return Encode(w, path, s, options) })
	}
	files, err := Begin(path, r, options)
	if err != nil {
		return err
	}
	defer files.Discard()
	if err := cmp.Or(guarded(func() error { _, err := s.WriteTo(files); return err }), files.Complete()); err != nil {
		return err
	}
	return files.Keep()
}

// Encode writes s in the format of a file with this name, which must be a format of one file.
func Encode(w io.Writer, name string, s raster.Stored, options Options) error {
	f, err := choose(name, s.Raster, options)
	if err != nil {
		return err
	}
	return zipped(name, func(w io.Writer) error { return f.encode(w, s) })(w)
}

// zipped returns write, [guarded], and with its bytes compressed if the name asks for that.
func zipped(name string, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		zipper := Zipper(w, name)
		if err := guarded(func() error { return write(zipper) }); err != nil {
			return err
		}
		return zipper.Close()
	}
}

// guarded returns an error, and does not crash, if do reads a mapped file that has shrunk.
func guarded(do payload.Job) error { return do.Run() }
