package save

import (
	"bufio"
	"cmp"
	"fmt"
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
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	size := int64(r.VoxelBytes()) * int64(r.Voxels())
	switch _, zipped := Format(path); {
	case f.header == nil:
		return nil, nil
	case DataFile(path) != "":
		return beginDetached(path, r, size, options)
	case zipped:
		size = 0
	default:
		size += int64(len(f.header) + len(f.trailer))
	}
	s, err := begin(path, f, size, options)
	if s == nil {
		return nil, err
	}
	return s, nil
}

func begin(path string, f format, size int64, options Options) (*direct, error) {
	draft, err := options.Begin(path, size)
	if draft == nil {
		return nil, err
	}
	buffer := bufio.NewWriterSize(draft, 64<<10)
	s := &direct{Zipper(buffer, path), buffer, draft, f.trailer}
	_, _ = s.Write(f.header) // Complete returns the first error
	return s, nil
}

type direct struct {
	io.WriteCloser
	buffer  *bufio.Writer
	draft   *atomicfile.Draft
	trailer []byte
}

// Write empties the buffer before a long piece, which then goes to the file without a copy.
func (d *direct) Write(data []byte) (int, error) {
	if len(data) >= d.buffer.Size() {
		_ = d.buffer.Flush() // the next write returns its error
	}
	return d.WriteCloser.Write(data)
}

func (d *direct) Complete() error {
	_, err := d.Write(d.trailer)
	return cmp.Or(err, d.Close(), d.buffer.Flush())
}

func (d *direct) Keep() error { return d.draft.End(nil) }

func (d *direct) Discard() { d.draft.Discard() }
