package tiff

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/godiderot/diderot/rt/internal/format/codec"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A method is a compression.
type method struct {
	name     payload.Encoding
	open     func(p *page, stored []byte, rows int) (io.Reader, error)
	predicts bool
}

const (
	uncompressed                           = 1
	deflateName, jpegName payload.Encoding = "Deflate", "JPEG"
)

func methodOf(compression int) (m method, known bool) {
	switch compression {
	case uncompressed:
		return method{name: payload.Raw}, true
	case 4:
		return method{"CCITT", openFax, false}, true
	case 5:
		return method{"LZW", openLZW, true}, true
	case 7:
		return method{jpegName, openJPEG, false}, true
	case 8, 32946:
		return method{deflateName, openDeflate, true}, true
	case 32773:
		return method{"PackBits", openPackBits, false}, true
	case 34926, 50000:
		return method{"zstd", openZstd, true}, true
	}
	return m, false
}

func openDeflate(_ *page, stored []byte, _ int) (io.Reader, error) {
	return zlib.NewReader(bytes.NewReader(stored))
}

func openLZW(_ *page, stored []byte, _ int) (io.Reader, error) {
	return lzw.NewReader(bytes.NewReader(stored), lzw.MSB, 8), nil
}

func openPackBits(_ *page, stored []byte, _ int) (io.Reader, error) {
	return &packBits{stored: bytes.NewReader(stored)}, nil
}

func openZstd(p *page, stored []byte, _ int) (io.Reader, error) {
	size := p.blockHeight * p.rowBytes(p.blockWidth, p.channels/p.planes) // a tile is whole even at the edge
	if err := codec.Zstd.Check(len(stored), size); err != nil {
		return nil, err
	}
	block, err := memory.Make[byte](size)
	if err == nil {
		block, err = codec.Zstd.Decode(block, stored)
	}
	return bytes.NewReader(block), err
}

func openFax(p *page, stored []byte, rows int) (io.Reader, error) {
	const maxWidth = 1 << 20
	if p.blockWidth > maxWidth {
		return nil, fmt.Errorf("a row of CCITT data is wider than the limit of %d", maxWidth)
	}
	return ccitt.NewReader(bytes.NewReader(stored), ccitt.MSB, ccitt.Group4, p.blockWidth, rows, &ccitt.Options{Invert: true}), nil
}

// packBits reads runs of one byte, and runs to copy.
type packBits struct {
	stored *bytes.Reader
	run    []byte
	buffer [128]byte
}

func (p *packBits) Read(dst []byte) (n int, err error) {
	for len(p.run) == 0 {
		code, err := p.stored.ReadByte()
		switch {
		case err == nil && code < 128:
			p.run = p.buffer[:code+1]
			_, err = io.ReadFull(p.stored, p.run)
		case err == nil && code > 128:
			p.run = p.buffer[:257-int(code)]
			p.run[0], err = p.stored.ReadByte()
			for i := range p.run {
				p.run[i] = p.run[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n = copy(dst, p.run)
	p.run = p.run[n:]
	return n, nil
}

// decodeBlock returns those rows of a block that are in the picture, as samples in memory.
func (p *page) decodeBlock(block int) ([]byte, error) {
	stored, err := p.stored(block)
	if err != nil {
		return nil, err
	}
	if p.number(fillOrder, 1) == 2 {
		stored = slices.Clone(stored)
		for i, b := range stored {
			stored[i] = bits.Reverse8(b)
		}
	}
	channels, rows := p.channels/p.planes, min(p.blockHeight, p.height-block/p.across()%p.down()*p.blockHeight)
	rowBytes := p.rowBytes(p.blockWidth, channels)
	var r io.Reader = bytes.NewReader(stored)
	if p.method.open != nil {
		if r, err = p.method.open(p, stored, rows); err != nil {
			return nil, p.method.name.Explain(err)
		}
	}
	data, err := raster.AppendFrom(nil, r, rows*rowBytes, rows*rowBytes)
	if err == nil && p.method.name == deflateName {
		err = payload.Finish(r)
	}
	if err != nil {
		return nil, p.method.name.Explain(err)
	}
	const none, horizontal, floatingPoint = 1, 2, 3
	switch prediction := p.number(predictor, none); {
	case (prediction == none || !p.method.predicts) && p.isPacked():
		return raster.SpreadBits(data, p.bits, p.blockWidth*channels, p.samples)
	case prediction == none || !p.method.predicts:
		raster.ToHostOrder(data, p.samples, p.order)
	case prediction == horizontal && !p.isPacked():
		raster.ToHostOrder(data, p.samples, p.order)
		for row := range slices.Chunk(data, rowBytes) {
			accumulate(row, p.samples.Size(), channels)
		}
	case prediction == floatingPoint && (p.samples.IsFloat() || p.isHalf):
		for row := range slices.Chunk(data, rowBytes) {
			accumulate(row, 1, channels)
			interleave(row, p.samples.Size())
		}
		raster.ToHostOrder(data, p.samples, binary.BigEndian)
	default:
		return nil, fmt.Errorf("the predictor %d is not supported for samples of %d bits", prediction, p.bits)
	}
	return data, nil
}

// accumulate turns differences between neighbouring pixels into their values.
func accumulate(row []byte, size, channels int) {
	switch size {
	case 1:
		runningSum(row, channels)
	case 2:
		runningSum(raster.View[uint16](row), channels)
	case 4:
		runningSum(raster.View[uint32](row), channels)
	case 8:
		runningSum(raster.View[uint64](row), channels)
	}
}

func runningSum[T raster.Numeric](row []T, stride int) {
	for i := stride; i < len(row); i++ {
		row[i] += row[i-stride]
	}
}

// interleave puts the bytes of each sample back together. The floating-point predictor stores
// the first bytes of all of a row's samples, then all second bytes, and so on.
func interleave(row []byte, size int) {
	n := len(row) / size
	for i, b := range slices.Clone(row) {
		row[i%n*size+i/n] = b
	}
}
