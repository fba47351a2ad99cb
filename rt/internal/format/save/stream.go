package save

import (
	"bufio"
	"cmp"
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
)

// A Stream is a file whose samples are written as they come. Discard must be called in any case.
type Stream interface {
	io.Writer
	// Complete finishes the writing, which is the step that is likely to fail. A caller with
	// several files completes them all before it keeps any.
	Complete() error
	// Keep gives a completed file its name.
	Keep() error
	// Discard leaves what was at the file's path as it was. After Keep it does nothing.
	Discard()
}

// IsDirect reports whether the format lets [Begin] write samples as they come. It does not
// look at the path, so Begin may still return nil for a device or a pipe.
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
	s, err := begin(path, f.header, size, options)
	if s == nil {
		return nil, err
	}
	return s, nil
}

func begin(path string, header []byte, size int64, options Options) (*direct, error) {
	draft, err := options.Begin(path, size)
	if draft == nil {
		return nil, err
	}
	buffer := bufio.NewWriterSize(draft, 64<<10)
	s := &direct{Zipper(buffer, path), buffer, draft}
	_, _ = s.Write(header) // Complete returns the first error
	return s, nil
}

type direct struct {
	io.WriteCloser
	buffer *bufio.Writer
	draft  *atomicfile.Draft
}

// Write empties the buffer before a long piece, which then goes to the file without a copy.
func (d *direct) Write(data []byte) (int, error) {
	if len(data) >= d.buffer.Size() {
		_ = d.buffer.Flush() // the next write returns its error
	}
	return d.WriteCloser.Write(data)
}

func (d *direct) Complete() error { return cmp.Or(d.Close(), d.buffer.Flush()) }

func (d *direct) Keep() error { return d.draft.End(nil) }

func (d *direct) Discard() { d.draft.Discard() }

// Later returns a Stream that writes the file only once it has all the samples. It holds up to
// room bytes of them in memory, and more in a temporary file. The sizes of r may change until
// then. If r already has its data, nothing need be written to the Stream.
func Later(path string, r *raster.Raster, options Options, room int) Stream {
	return &spooled{Spool: options.Spool(path, room), path: path, outline: r, options: options}
}

type spooled struct {
	*atomicfile.Spool
	path    string
	outline *raster.Raster
	options Options
	draft   *atomicfile.Draft // stays nil for a device or a pipe
}

func (s *spooled) encode(w io.Writer) (err error) {
	r := raster.Stored{Raster: new(*s.outline)}
	if data, ok := s.Bytes(); !ok {
		if r.From, err = s.Reader(); err != nil {
			return err
		}
	} else if r.Data == nil {
		r.Data = data
	}
	return Encode(w, s.path, r, s.options)
}

func (s *spooled) Complete() (err error) {
	if s.draft, err = s.options.Begin(s.path, 0); s.draft == nil {
		return err
	}
	defer s.Spool.Discard()
	return s.encode(s.draft)
}

func (s *spooled) Keep() error {
	if s.draft == nil {
		return s.options.Write(s.path, s.encode)
	}
	return s.draft.End(nil)
}

func (s *spooled) Discard() {
	if s.Spool.Discard(); s.draft != nil {
		s.draft.Discard()
	}
}
