// Package blosc decodes the chunks of Blosc 1, which shuffles blocks of samples and then
// compresses each. Go's other decoders need cgo, or lack split blocks or BloscLZ.
package blosc

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/format/codec"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Codec decodes one chunk. At best that is compressed as zstd does it.
var Codec = codec.Codec{Name: "Blosc", Ratio: 1 << 15, Expand: expand}

const headerSize = 16

// The flags in a header. The three highest bits name the compressor.
const (
	byteShuffled = 1 << 0
	copied       = 1 << 1
	bitShuffled  = 1 << 2
	unsplit      = 1 << 4
)

var errEnd = errors.New("it ends early")

type chunk struct {
	data                []byte
	flags               byte
	typeSize, blockSize int
	compressor          codec.Codec
}

func expand(dst, src []byte) (int, error) {
	if len(src) < headerSize {
		return 0, errEnd
	}
	c := chunk{data: src, flags: src[2], typeSize: int(src[3])}
	size, blockSize, stored := c.number(4), c.number(8), c.number(12)
	compressors := []codec.Codec{{Name: "BloscLZ", Expand: expandLZ}, codec.LZ4, codec.Snappy, codec.Zlib, codec.Zstd}
	switch version := src[0]; {
	case version != 1 && version != 2:
		return 0, fmt.Errorf("its format has the version %d, but Blosc 1 writes 2", version)
	case stored > len(src) || c.flags&copied != 0 && size > len(src)-headerSize:
		return 0, errEnd
	case size > len(dst):
		return 0, codec.ErrLong
	case c.flags&copied != 0 || size == 0:
		return copy(dst[:size], src[headerSize:]), nil
	case c.typeSize == 0 || blockSize == 0 || int(c.flags>>5) >= len(compressors):
		return 0, errors.New("its header is not valid")
	}
	c.blockSize, c.compressor = blockSize, compressors[c.flags>>5]
	return size, c.decode(dst[:size])
}

// number returns the size or the offset at a place in the chunk. One that is negative or not
// there is too large for any use.
func (c chunk) number(at int) int {
	const largest = 1<<31 - 1
	if at > len(c.data)-4 {
		return largest
	}
	return int(min(binary.LittleEndian.Uint32(c.data[at:]), largest))
}

func (c chunk) decode(dst []byte) (err error) {
	var unshuffle func(dst, src []byte, typeSize int)
	switch {
	case c.flags&byteShuffled != 0 && c.typeSize > 1:
		unshuffle = Unshuffle
	case c.flags&bitShuffled != 0:
		unshuffle = unshuffleBits
	}
	var shuffled []byte
	if unshuffle != nil {
		if shuffled, err = memory.Make[byte](min(c.blockSize, len(dst))); err != nil {
			return err
		}
	}
	for offsetAt := headerSize; len(dst) > 0 && err == nil; offsetAt += 4 {
		block := dst[:min(c.blockSize, len(dst))]
		if dst = dst[len(block):]; unshuffle == nil {
			err = c.decompress(block, c.number(offsetAt))
			continue
		}
		err = c.decompress(shuffled[:len(block)], c.number(offsetAt))
		unshuffle(block, shuffled[:len(block)], c.typeSize)
	}
	return err
}

// decompress fills a block from its streams. A whole block may be split into one for each byte
// of the type.
func (c chunk) decompress(block []byte, at int) error {
	const mostStreams, leastStreamSize = 16, 128 // for chunks from before there was a flag
	streams := 1
	if c.flags&unsplit == 0 && len(block) == c.blockSize && c.typeSize <= mostStreams && len(block)/c.typeSize >= leastStreamSize {
		streams = c.typeSize
	}
	if len(block)%streams != 0 {
		return errors.New("a block does not hold whole samples")
	}
	for size := len(block) / streams; len(block) > 0; block = block[size:] {
		stored := c.number(at)
		if at > len(c.data)-4 || stored > len(c.data)-4-at {
			return errEnd
		}
		stream := c.data[at+4:][:stored]
		if at += 4 + stored; stored == size {
			copy(block, stream)
		} else if err := c.compressor.Fill(block[:size], stream); err != nil {
			return err
		}
	}
	return nil
}
