package payload

import (
	"compress/bzip2"
	"compress/gzip"
	"compress/zlib"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// An Encoding is how samples become bytes.
type Encoding string

// The encodings.
const (
	Raw   Encoding = "raw"
	Text  Encoding = "ascii"
	Hex   Encoding = "hex"
	Gzip  Encoding = "gzip"
	Bzip2 Encoding = "bzip2"
	Zlib  Encoding = "zlib"
)

// IsGzip reports whether data that starts with these bytes is gzip.
func IsGzip(start []byte) bool { return len(start) >= 3 && string(start[:3]) == "\x1f\x8b\x08" }

// Explain rewords a decoder's error for a truncated or damaged file. Other errors stay as they
// are.
func (e Encoding) Explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data ends early; the file is truncated", e)
	case errors.Is(err, gzip.ErrChecksum) || errors.Is(err, zlib.ErrChecksum):
		return fmt.Errorf("the %s data is damaged: its checksum is wrong", e)
	}
	return err
}

// Finish reads a decoder to its end after the samples, since only then does it test its
// checksum.
func Finish(r io.Reader) error {
	_, err := io.Copy(io.Discard, io.LimitReader(r, maxSkipped))
	if errors.Is(err, gzip.ErrHeader) { // padding after the stream
		return nil
	}
	return err
}

// decode appends n bytes of samples to out.Data, which will hold total in the end.
func (s Storage) decode(out *raster.Raster, src *Source, n, total int) (data []byte, err error) {
	defer func() { err = s.Encoding.Explain(err) }()
	r, err := s.open(src)
	switch {
	case err != nil:
		return nil, err
	case s.ByteSkip == AtEnd && (s.Encoding == Text || s.Encoding == Hex):
		return nil, errors.New("a byte skip of -1 cannot find the start of text")
	case s.ByteSkip == AtEnd:
		return appendTail(out.Data, r, n)
	case s.Encoding == Text:
		return appendText(out.Data, r, out.Type, n)
	case s.Encoding == Hex:
		return raster.AppendFrom(out.Data, hex.NewDecoder(withoutSpace{r}), n, total)
	}
	if data, err = raster.AppendFrom(out.Data, r, n, total); err == nil && s.Encoding != Raw {
		err = Finish(r)
	}
	return data, err
}

// open returns the decompressed data, after the bytes to skip.
func (s Storage) open(src *Source) (r io.Reader, err error) {
	switch r = src; s.Encoding {
	case Gzip:
		if r, err = gzip.NewReader(src); errors.Is(err, gzip.ErrHeader) {
			return nil, errors.New("the header says that the data is gzip, but it is not")
		} else if err != nil {
			return nil, err
		}
	case Bzip2:
		r = bzip2.NewReader(src)
	case Raw, Text, Hex: // not compressed
	case Zlib: // its bytes to skip come before the compressed data, so it is opened below
	default:
		panic("payload: unknown encoding " + s.Encoding)
	}
	if skipped, err := io.CopyN(io.Discard, r, max(0, s.ByteSkip)); errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("the samples should start after %d more bytes, but there are only %d", s.ByteSkip, skipped)
	} else if err != nil || s.Encoding != Zlib {
		return r, err
	}
	if start, _ := src.Peek(3); IsGzip(start) { // MetaImage's own library takes either
		return gzip.NewReader(src)
	}
	return zlib.NewReader(src)
}

// maxSkipped limits what may stand before samples that end their stream, or after them.
const maxSkipped = 64 << 20

// appendTail appends the last n bytes of r.
func appendTail(data []byte, r io.Reader, n int) ([]byte, error) {
	all, err := raster.AppendFrom(nil, r, n, n)
	if err != nil {
		return nil, err
	}
	rest, err := io.ReadAll(io.LimitReader(r, maxSkipped))
	if err != nil {
		return nil, err
	}
	if len(rest) == maxSkipped {
		return nil, fmt.Errorf("byte skip -1 would skip more than the limit of %d MiB", maxSkipped>>20)
	}
	if data, err = memory.Grow(data, n); err != nil {
		return nil, err
	}
	return append(append(data, all[min(n, len(rest)):]...), rest[max(0, len(rest)-n):]...), nil
}
