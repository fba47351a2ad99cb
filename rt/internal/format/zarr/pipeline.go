package zarr

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/blosc"
	"github.com/godiderot/diderot/rt/internal/format/codec"
	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A pipeline says how the elements of a chunk became bytes.
type pipeline struct {
	shape   []int
	size    int           // of the elements, in bytes
	element dtype.Element // with their byte order
	axes    []int         // in the order in which they are stored, slowest first
	shard   *shard        // nil unless the chunk is made of smaller ones
	stages  []codec.Codec // in the order in which they were applied
}

const checksumSize = 4

func newPipeline(codecs []extension, shape []int, rank int, element dtype.Element) (p *pipeline, err error) {
	if len(shape) != rank || slices.Min(shape) < 1 {
		return nil, fmt.Errorf("an array of %d axes cannot have chunks of the shape %v", rank, shape[:min(len(shape), raster.MaxAxes)])
	}
	p = &pipeline{shape: shape, element: element}
	if p.size, err = raster.ByteSize(element.Stored, append(slices.Clone(shape), element.Parts)); err != nil {
		return nil, fmt.Errorf("a chunk is too large: %w", err)
	}
	for axis := range rank {
		p.axes = append(p.axes, axis)
	}
	for ; len(codecs) > 0 && codecs[0].Name == "transpose"; codecs = codecs[1:] {
		if err := p.transpose(codecs[0].Configuration.Order); err != nil {
			return nil, err
		}
	}
	const mostCodecs = 8
	if len(codecs) == 0 || len(codecs) > mostCodecs {
		return nil, fmt.Errorf("there are %d codecs for a chunk's bytes, outside the limits of 1 and %d", len(codecs), mostCodecs)
	}
	switch first := codecs[0]; {
	case first.Name == "sharding_indexed":
		p.shard, err = newShard(first.Configuration, permuted(shape, p.axes), element)
	case first.Name != "bytes" && first.Name != "endian":
		err = errCodec(first.Name)
	case first.Configuration.Endian == "big":
		p.element.Order = binary.BigEndian
	case first.Configuration.Endian != "little" && first.Configuration.Endian != "":
		err = fmt.Errorf("endian is %.20q, and not little or big", first.Configuration.Endian)
	}
	for _, c := range codecs[1:] {
		stage, known := stageOf(c)
		if !known {
			return nil, errCodec(c.Name)
		}
		p.stages = append(p.stages, stage)
	}
	return p, err
}

func errCodec(name string) error {
	return fmt.Errorf("the codec %.40q is not supported; save the array with no filter, and with Blosc, zstd, gzip, zlib, LZ4 or bzip2", name)
}

func (p *pipeline) transpose(text json.RawMessage) error {
	var order []int
	switch string(text) {
	case `"C"`:
	case `"F"`:
		slices.Reverse(p.axes)
	default:
		if json.Unmarshal(text, &order) != nil || !slices.Equal(slices.Sorted(slices.Values(order)), slices.Sorted(slices.Values(p.axes))) {
			return fmt.Errorf("%.40q is not an order of %d axes", text, len(p.axes))
		}
		p.axes = permuted(p.axes, order)
	}
	return nil
}

func permuted[T any](values []T, order []int) []T {
	out := make([]T, len(order))
	for i, from := range order {
		out[i] = values[from]
	}
	return out
}

func stageOf(c extension) (stage codec.Codec, known bool) {
	switch strings.TrimPrefix(c.Name, "numcodecs.") {
	case "blosc":
		return blosc.Codec, true
	case "zstd":
		return codec.Zstd, true
	case "gzip":
		return codec.Gzip, true
	case "zlib":
		return codec.Zlib, true
	case "bz2":
		return codec.Bzip2, true
	case "lz4":
		return codec.Codec{Name: "LZ4", Ratio: codec.LZ4.Ratio, Expand: func(dst, src []byte) (int, error) {
			const sizeField = 4
			return codec.LZ4.Expand(dst, src[min(sizeField, len(src)):])
		}}, true
	case "shuffle":
		return codec.Codec{Name: "shuffled", Ratio: 1, Expand: func(dst, src []byte) (int, error) {
			if len(src) > len(dst) {
				return 0, codec.ErrLong
			}
			blosc.Unshuffle(dst, src, max(1, min(c.Configuration.ElementSize, len(src))))
			return len(src), nil
		}}, true
	case "crc32c":
		return codec.Codec{Name: "checksummed", Ratio: 1, Expand: verify}, c.Configuration.Location != "start"
	}
	return stage, false
}

func verify(dst, src []byte) (int, error) {
	n := len(src) - checksumSize
	switch {
	case n < 0 || crc32.Checksum(src[:n], crc32.MakeTable(crc32.Castagnoli)) != binary.LittleEndian.Uint32(src[n:]):
		return 0, errors.New("its CRC-32C is wrong")
	case n > len(dst):
		return 0, codec.ErrLong
	}
	return copy(dst, src[:n]), nil
}

// mostBytes returns a bound on the size of a chunk at any of its stages.
func (p *pipeline) mostBytes() int64 {
	const overhead = 1 << 10
	size := int64(p.size)
	if p.shard != nil {
		size = int64(p.shard.index.size) + min(int64(p.size/p.shard.inner.size)*p.shard.inner.mostBytes(), raster.MaxBytes)
	}
	return size + size/4 + overhead
}

// undoStages returns a chunk as it was before them. It may reuse the memory of spare.
func (p *pipeline) undoStages(data, spare []byte) (_ []byte, err error) {
	for i, stage := range slices.Backward(p.stages) {
		room := int(min(p.mostBytes(), int64(len(data)+1)*int64(stage.Ratio), raster.MaxBytes))
		var dst []byte
		if i == 0 && p.shard == nil {
			if err := stage.Check(len(data), p.size); err != nil {
				return nil, err
			}
			dst, room = spare[:0], p.size
		}
		if dst, err = memory.Grow(dst, room); err != nil {
			return nil, err
		}
		if data, err = stage.Decode(dst[:room], data); err != nil {
			return nil, err
		}
	}
	return data, nil
}

// elements returns those of a chunk that is no shard, in the host's byte order.
func (p *pipeline) elements(data, spare []byte) ([]byte, error) {
	data, err := p.undoStages(data, spare)
	if err != nil {
		return nil, err
	}
	if len(data) != p.size {
		return nil, fmt.Errorf("the chunk has %d bytes, but should have %d", len(data), p.size)
	}
	raster.ToHostOrder(data, p.element.Stored, p.element.Order)
	return data, nil
}
