package save

import (
	"bufio"
	"cmp"
	"io"
	"os"

	"github.com/godiderot/diderot/rt/internal/atomicfile"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Stream is a file whose samples are written as they come. Keep or Discard ends it.
type Stream interface {
	io.Writer
	// Keep completes the file.
	Keep() error
	// Discard leaves what was at the file's path as it was. After Keep it does nothing.
	Discard()
}

// IsDirect reports whether [Begin] would start a file, unless that is a device or a pipe.
func IsDirect(path string, r *raster.Raster, options Options) bool {
	f, err := choose(path, r, options)
	return err == nil && f.header != nil && !options.IsStdout(path)
}

// Begin starts the file for r, which has no data yet. It returns nil if the format
// or the place needs all of the samples first.
func Begin(path string, r *raster.Raster, options Options) (Stream, error) {
	f, err := choose(path, r, options)
	if err != nil || f.header == nil {
		return nil, err
	}
	size := int64(len(f.header)) + int64(r.VoxelBytes())*int64(r.Voxels())
	if _, zipped := Format(path); zipped {
		size = 0
	}
	draft, err := options.Begin(path, size)
	if draft == nil {
		return nil, err
	}
	buffer := bufio.NewWriterSize(draft, 256<<10)
	s := &direct{Zipper(buffer, path), buffer, draft}
	_, _ = s.Write(f.header) // Keep returns the first error
	return s, nil
}

type direct struct {
	io.WriteCloser
	buffer *bufio.Writer
	draft  *atomicfile.Draft
}

func (d *direct) Keep() error {
	if err := cmp.Or(d.Close(), d.buffer.Flush()); err != nil {
		d.Discard()
		return err
	}
	return d.draft.End(nil)
}

func (d *direct) Discard() { _ = d.draft.End(os.ErrClosed) }

// Later returns a Stream that writes the file only once it has all samples, of which
// it holds room bytes in memory. Until then r's sizes may change.
func Later(path string, r *raster.Raster, options Options, room int) Stream {
	return &spooled{options.Spool(path, room), path, r, options}
}

type spooled struct {
	*atomicfile.Spool
	path    string
	outline *raster.Raster
	options Options
}

func (s *spooled) Keep() error {
	defer s.Discard()
	r := *s.outline
	if data, ok := s.Bytes(); ok {
		r.Data = data
		return File(s.path, &r, s.options)
	}
	from, err := s.Reader()
	if err != nil {
		return err
	}
	return s.options.Write(s.path, func(w io.Writer) error { return Encode(w, s.path, raster.Stored{Raster: &r, From: from}, s.options) })
}
