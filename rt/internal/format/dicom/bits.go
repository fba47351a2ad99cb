package dicom

import (
	"fmt"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// unpackBits returns a byte for each of the first n bits, the lowest of a byte first.
func unpackBits(packed []byte, n int) ([]byte, error) {
	data, err := memory.Make[byte](n)
	for i := range data {
		data[i] = packed[i/8] >> (i % 8) & 1
	}
	return data, err
}

// storedBits says how many of a sample's bits count, and which is the highest of them.
type storedBits struct{ count, high int }

func (d *dataset) storedBits() storedBits {
	count := d.short(bitsStored, d.short(bitsAllocated, 0))
	return storedBits{count, d.short(highBit, count-1)}
}

// dropSpare keeps only the stored bits of each sample. It moves them to the low end, and
// clears the others or fills them with the sign.
func (b storedBits) dropSpare(data []byte, t raster.Type) error {
	width, stored, high := 8*t.Size(), b.count, b.high
	if t.IsFloat() || stored == width {
		return nil
	}
	if stored < 1 || high < stored-1 || high >= width {
		return fmt.Errorf("%d bits that end at bit %d do not fit in a sample of %d", stored, high, width)
	}
	up, down := width-1-high, width-stored
	switch t {
	case raster.Uint8:
		shift(data, up, down)
	case raster.Int8:
		shift(raster.View[int8](data), up, down)
	case raster.Uint16:
		shift(raster.View[uint16](data), up, down)
	case raster.Int16:
		shift(raster.View[int16](data), up, down)
	case raster.Uint32:
		shift(raster.View[uint32](data), up, down)
	case raster.Int32:
		shift(raster.View[int32](data), up, down)
	case raster.Uint64, raster.Int64:
		return fmt.Errorf("samples of %d bits in 64 are not supported", stored)
	case raster.Float32, raster.Float64: // they use all their bits, and have returned above
	default:
		panic("dicom: unknown type of sample")
	}
	return nil
}

func shift[T uint8 | int8 | uint16 | int16 | uint32 | int32](samples []T, up, down int) {
	for i, v := range samples {
		samples[i] = v << up >> down
	}
}
