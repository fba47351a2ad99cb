// Package codec gives the libraries of compression one form, for formats that compress an image in
// blocks of a known size.
package codec

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// A Codec decompresses blocks. It is safe for concurrent use.
type Codec struct {
	Name string

	// Ratio is the most bytes that one can expand to. It tells a false size before memory is
	// taken for that.
	Ratio int

	// Expand writes the block to the start of dst, and returns its size.
	Expand func(dst, src []byte) (int, error)
}

// The codecs. LZ4 and Snappy are bare blocks, with no frame around them.
var (
	Zlib   = Codec{"zlib", 1032, expandZlib}
	Gzip   = Codec{"gzip", 1032, expandGzip}
	Bzip2  = Codec{"bzip2", 1 << 21, expandBzip2}
	Zstd   = Codec{"zstd", 1 << 15, expandZstd}
	LZ4    = Codec{"LZ4", 255, expandLZ4}
	Snappy = Codec{"Snappy", 32, expandSnappy}
)

// ErrLong is the error for a block that does not fit its room.
var ErrLong = errors.New("it holds more than it should")

// Check returns an error if so few bytes cannot expand to size.
func (c Codec) Check(stored, size int) error {
	if size/c.Ratio > stored {
		return fmt.Errorf("the data is shorter than the header says (%d bytes of %s for %d)", stored, c.Name, size)
	}
	return nil
}

// Decode returns the start of dst, with the block in it.
func (c Codec) Decode(dst, src []byte) ([]byte, error) {
	n, err := c.Expand(dst, src)
	if err != nil {
		return nil, fmt.Errorf("the %s data is damaged or truncated: %w", c.Name, err)
	}
	return dst[:n], nil
}

// Fill decodes a block that must be as long as dst.
func (c Codec) Fill(dst, src []byte) error {
	block, err := c.Decode(dst, src)
	if err == nil && len(block) != len(dst) {
		return fmt.Errorf("the %s data has %d bytes, but should have %d", c.Name, len(block), len(dst))
	}
	return err
}

func expandZlib(dst, src []byte) (int, error) {
	r, err := zlib.NewReader(bytes.NewReader(src))
	if err != nil {
		return 0, err
	}
	return drain(dst, r)
}

func expandGzip(dst, src []byte) (int, error) {
	r, err := gzip.NewReader(bytes.NewReader(src))
	if err != nil {
		return 0, err
	}
	return drain(dst, r)
}

func expandBzip2(dst, src []byte) (int, error) {
	return drain(dst, bzip2.NewReader(bytes.NewReader(src)))
}

// drain reads r to its end, since only there is the checksum tested.
func drain(dst []byte, r io.Reader) (n int, err error) {
	var beyond [1]byte
	for err == nil {
		room := dst[n:]
		if len(room) == 0 {
			room = beyond[:]
		}
		var got int
		got, err = r.Read(room)
		if n += got; n > len(dst) {
			return 0, ErrLong
		}
	}
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return 0, err
}

var (
	zstdOnce    sync.Once
	zstdDecoder *zstd.Decoder
)

func expandZstd(dst, src []byte) (int, error) {
	zstdOnce.Do(func() {
		zstdDecoder, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true)) // the options are valid
	})
	block, err := zstdDecoder.DecodeAll(src, dst[:0:len(dst)])
	if errors.Is(err, zstd.ErrDecoderSizeExceeded) || len(block) > len(dst) {
		return 0, ErrLong
	}
	if len(block) > 0 && &block[0] != &dst[0] {
		copy(dst, block)
	}
	return len(block), err
}

func expandLZ4(dst, src []byte) (int, error) {
	return lz4.UncompressBlock(src, dst[:len(dst):len(dst)])
}

func expandSnappy(dst, src []byte) (int, error) {
	if size, err := snappy.DecodedLen(src); err == nil && size > len(dst) {
		return 0, ErrLong
	}
	block, err := snappy.Decode(dst, src)
	return len(block), err
}
