package zarr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A shard is a chunk that holds smaller ones, with an index of their offsets and sizes.
type shard struct {
	inner, index *pipeline
	indexFirst   bool
}

func newShard(config settings, shape []int, element dtype.Element) (s *shard, err error) {
	s = &shard{indexFirst: config.IndexLocation == "start"}
	if s.inner, err = newPipeline(config.Codecs, config.ChunkShape, len(shape), element); err != nil {
		return nil, err
	}
	var counts []int
	for axis, size := range s.inner.shape {
		if shape[axis]%size != 0 {
			return nil, fmt.Errorf("chunks of the shape %v do not divide a shard of %v", s.inner.shape, shape)
		}
		counts = append(counts, shape[axis]/size)
	}
	entry := dtype.Element{Stored: raster.Uint64, Order: binary.LittleEndian, Parts: 1}
	if s.index, err = newPipeline(config.IndexCodecs, append(counts, 2), len(counts)+1, entry); err != nil {
		return nil, err
	}
	for _, c := range config.IndexCodecs {
		if !slices.Contains([]string{"transpose", "bytes", "crc32c"}, c.Name) {
			return nil, fmt.Errorf("a shard's index cannot have the codec %.40q", c.Name)
		}
	}
	return s, nil
}

// open returns a function that finds a chunk within file. It gives nil for one that is absent.
func (s *shard) open(file *io.SectionReader) (func(index []int) (*io.SectionReader, error), error) {
	size := int64(s.index.size + checksumSize*len(s.index.stages))
	if file.Size() < size {
		return nil, fmt.Errorf("the shard has %d bytes, but its index alone needs %d; the file is truncated", file.Size(), size)
	}
	at := file.Size() - size
	if s.indexFirst {
		at = 0
	}
	data, err := readAll(io.NewSectionReader(file, at, size))
	if err == nil {
		data, err = s.index.elements(data, nil)
	}
	if err != nil {
		return nil, fmt.Errorf("in the shard's index: %w", err)
	}
	entry := func(index []int, field int) uint64 {
		place, index := 0, append(slices.Clip(index), field)
		for _, axis := range s.index.axes {
			place = place*s.index.shape[axis] + index[axis]
		}
		return binary.NativeEndian.Uint64(data[8*place:])
	}
	return func(index []int) (*io.SectionReader, error) {
		switch offset, length, end := entry(index, 0), entry(index, 1), uint64(file.Size()); {
		case offset == math.MaxUint64 && length == math.MaxUint64:
			return nil, nil
		case offset > end || length > end-offset:
			return nil, errors.New("the shard's index refers to data beyond its end; the file is truncated")
		default:
			return io.NewSectionReader(file, int64(offset), int64(length)), nil
		}
	}, nil
}
