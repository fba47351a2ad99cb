package vtk

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/codec"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// samples returns those of an array of a .vti file, which has axes of these sizes.
func (d *document) samples(a dataArray, sizes []int) (*raster.Raster, error) {
	e := element{isBit: a.Type == "Bit"}
	for e.Type = raster.Uint8; !e.isBit && !strings.EqualFold(e.String(), a.Type); e.Type++ {
		if e.Type == raster.Float64 {
			return nil, fmt.Errorf("%.40q is not a type of number such as Float32", a.Type)
		}
	}
	if slices.Min(sizes) < 1 {
		return nil, fmt.Errorf("NumberOfComponents is %.40q, which is not a count", a.Components)
	}
	size, err := raster.ByteSize(e.Type, sizes)
	if err != nil {
		return nil, err
	}
	n := size / e.Size()
	s := &stream{order: binary.LittleEndian, wordSize: 4, source: d.file}
	if d.ByteOrder == "BigEndian" {
		s.order = binary.BigEndian
	}
	if d.HeaderType == "UInt64" {
		s.wordSize = 8
	}
	switch strings.ToLower(a.Format) {
	case "ascii":
		return e.fromText(a.Text, n)
	case "binary":
		s.source, s.isBase64 = &raster.Raster{Data: slices.DeleteFunc(a.Text, isBlank)}, true
	case "appended":
		offset, err := strconv.Atoi(strings.TrimSpace(a.Offset))
		if err != nil || offset < 0 || offset >= len(d.file.Data)-d.appended {
			return nil, fmt.Errorf("the offset %.40q is not within the appended data; the file may be truncated", a.Offset)
		}
		s.at, s.isBase64 = d.appended+offset, d.AppendedData.Encoding != "raw"
	default:
		return nil, fmt.Errorf("the format is %.40q, and not ascii, binary or appended", a.Format)
	}
	stored, err := s.contents(d.Compressor, e.storedSize(n))
	if err != nil {
		return nil, err
	}
	return e.fromBinary(stored, 0, n, s.order)
}

// A stream is the header of an array, which is made of words, and then its bytes.
type stream struct {
	source   *raster.Raster
	at       int
	order    binary.ByteOrder
	wordSize int
	isBase64 bool
	decoded  []byte // and not yet taken
}

// take returns the next n bytes. Base64 may be padded after the header, so no more of it is
// decoded than is needed.
func (s *stream) take(n int) (*raster.Raster, error) {
	left := len(s.source.Data) - s.at
	if !s.isBase64 {
		if n > left {
			return nil, raster.ErrShort(int64(left), n)
		}
		s.at += n
		return s.source.Slice(raster.Uint8, s.at-n, n, s.order)
	}
	for len(s.decoded) < n {
		groups := (n - len(s.decoded) + 2) / 3
		if groups > (len(s.source.Data)-s.at)/4 {
			return nil, raster.ErrShort(int64(left/4*3), n)
		}
		text := s.source.Data[s.at:][:4*groups]
		if padding := bytes.IndexByte(text, '='); padding >= 0 {
			text = text[:padding/4*4+4]
		}
		room, err := memory.Grow(s.decoded, 3*groups)
		if err != nil {
			return nil, err
		}
		if s.decoded, err = base64.StdEncoding.AppendDecode(room, text); err != nil {
			return nil, errors.New("the base64 data is damaged, or shorter than the header says")
		}
		s.at += len(text)
	}
	taken := &raster.Raster{Data: s.decoded[:n:n]}
	s.decoded = s.decoded[n:]
	return taken, nil
}

// words returns the next n of the header.
func (s *stream) words(n int) ([]int, error) {
	stored, err := s.take(n * s.wordSize)
	if err != nil {
		return nil, err
	}
	words, err := memory.Grow[int](nil, n)
	for word := range slices.Chunk(stored.Data, s.wordSize) {
		number := uint64(s.order.Uint32(word))
		if s.wordSize == 8 {
			number = s.order.Uint64(word)
		}
		words = append(words, int(min(number, raster.MaxBytes)))
	}
	return words, err
}

// contents returns the bytes of an array, which should be so many.
func (s *stream) contents(compressor string, size int) (*raster.Raster, error) {
	switch compressor {
	case "":
		stated, err := s.words(1)
		if err != nil {
			return nil, err
		}
		if stated[0] < size {
			return nil, raster.ErrShort(int64(stated[0]), size)
		}
		return s.take(size)
	case "vtkZLibDataCompressor":
		return s.decompress(codec.Zlib, size)
	case "vtkLZ4DataCompressor":
		return s.decompress(codec.LZ4, size)
	case "vtkLZMADataCompressor":
		return nil, errors.New("LZMA compression is not supported; save the file with zlib or LZ4")
	}
	return nil, fmt.Errorf("the compressor %.40q is not supported; save the file with zlib or LZ4", compressor)
}

// decompress reads blocks. The header has their number, their size, that of the last if it is
// smaller, and the compressed size of each.
func (s *stream) decompress(c codec.Codec, size int) (*raster.Raster, error) {
	header, err := s.words(3)
	if err != nil {
		return nil, err
	}
	blocks, blockSize, lastSize := header[0], header[1], cmp.Or(header[2], header[1])
	if blockSize == 0 || blocks != (size-1)/blockSize+1 || (blocks-1)*blockSize+lastSize != size {
		return nil, fmt.Errorf("%d blocks of %d bytes, the last of %d, are not the %d bytes that the extent calls for", blocks, blockSize, lastSize, size)
	}
	lengths, err := s.words(blocks)
	if err != nil {
		return nil, err
	}
	total := 0
	for _, length := range lengths {
		total = min(total+length, raster.MaxBytes)
	}
	stored, err := s.take(total)
	if err = cmp.Or(err, c.Check(total, size)); err != nil {
		return nil, err
	}
	data, err := memory.Make[byte](size)
	if err != nil {
		return nil, err
	}
	return &raster.Raster{Data: data}, payload.OnAllCores(func(yield func(payload.Job) bool) {
		rest := stored.Data
		for i, length := range lengths {
			dst, src := data[i*blockSize:min(size, (i+1)*blockSize)], rest[:length]
			if rest = rest[length:]; !yield(func() error { return c.Fill(dst, src) }) {
				return
			}
		}
	})
}
