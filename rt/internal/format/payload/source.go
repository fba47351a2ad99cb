// Package payload reads the samples that follow a header, or that lie in files
// beside it. It takes memory only for the data that a file really has.
package payload

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// MaxHeader limits the size of a header.
const MaxHeader = 16 << 20

// ErrLongHeader is the error for a header that is longer than MaxHeader.
var ErrLongHeader = fmt.Errorf("the header is longer than the limit of %d MiB", MaxHeader>>20)

// An Opener opens a file by the name that a header gives it.
type Opener func(name string) (fs.File, error)

// A Source is a file, read up to some point.
type Source struct {
	*bufio.Reader
	Name   string // without its folder; "" for a stream
	Beside Opener // nil for a stream

	file    *counter
	lineEnd byte
}

type counter struct {
	io.Reader
	start, read int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.read += int64(n)
	return n, err
}

// NewSource returns what is left of r. If r is a file, its samples may be mapped.
func NewSource(r io.Reader) *Source {
	file := &counter{Reader: r}
	if seeker, ok := r.(io.Seeker); ok {
		file.start, _ = seeker.Seek(0, io.SeekCurrent) // a pipe has no offset, and needs none
	}
	return &Source{Reader: bufio.NewReader(file), file: file}
}

// Unzipped returns s itself unless it is gzip.
func (s *Source) Unzipped() (*Source, error) {
	if start, _ := s.Peek(s.Size()); !IsGzip(start) {
		return s, nil
	}
	unzipped, err := gzip.NewReader(s)
	if err != nil {
		return nil, Gzip.Explain(err)
	}
	inner := NewSource(unzipped)
	inner.Name, inner.Beside = s.Name, s.Beside
	return inner, nil
}

// Offset returns the number of bytes that have been read.
func (s *Source) Offset() int64 { return s.file.read - int64(s.Buffered()) }

// remaining returns the bytes that are left, if that is known.
func (s *Source) remaining() (int64, bool) {
	if f, ok := s.file.Reader.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return max(0, info.Size()-s.file.start-s.Offset()), true
		}
	}
	return 0, false
}

// mapInto skips some bytes and maps the next n as out.Data. It reports whether the file could
// be mapped.
func (s *Source) mapInto(out *raster.Raster, skip int64, n int) bool {
	f, ok := s.file.Reader.(*os.File)
	return ok && out.MapFile(f, s.file.start+s.Offset()+skip, n)
}

// Skip discards n bytes.
func (s *Source) Skip(n int64) error {
	_, err := s.Discard(int(min(n, math.MaxInt)))
	return err
}

// Rest returns all that is left, as bytes that may be mapped.
func (s *Source) Rest() (*raster.Raster, error) {
	out := &raster.Raster{Type: raster.Uint8}
	if n, known := s.remaining(); known && n <= raster.MaxBytes {
		return out, Storage{Encoding: Raw}.Read(out, s, int(n))
	}
	for {
		var err error
		if out.Data, err = memory.Grow(out.Data, 1<<16); err != nil {
			return nil, err
		}
		n, err := s.Read(out.Data[len(out.Data):cap(out.Data)])
		if out.Data = out.Data[:len(out.Data)+n]; errors.Is(err, io.EOF) {
			return out, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// Line returns a line of a header with its end, or "" at the end of the file. Lines
// end with LF, CR LF or, if the first one does, with CR.
func (s *Source) Line() (string, error) {
	var line []byte
	for s.Offset() < MaxHeader {
		b, err := s.ReadByte()
		if errors.Is(err, io.EOF) {
			return string(line), nil
		} else if err != nil {
			return "", err
		}
		if s.lineEnd == 0 && (b == '\n' || b == '\r') {
			if next, _ := s.Peek(1); b == '\n' || string(next) != "\n" && string(next) != "\r" {
				s.lineEnd = b
			}
		}
		if line = append(line, b); b == s.lineEnd && b != 0 {
			return string(line), nil
		}
	}
	return "", ErrLongHeader
}

// Has reports whether a file lies beside this one.
func (s *Source) Has(name string) bool {
	if s.Beside == nil {
		return false
	}
	f, err := s.Beside(name)
	return err == nil && f.Close() == nil
}
