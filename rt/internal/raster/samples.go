package raster

import (
	"runtime"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// WithSamples returns a raster like r that holds other samples. Those of r stay valid until it
// is called, so the new ones may be computed from them.
func (r *Raster) WithSamples(t Type, data []byte) *Raster {
	defer runtime.KeepAlive(r)
	return r.with(t, data)
}

// SpreadBits gives each unsigned number of a few bits a sample of type t. The numbers are packed
// with their highest bit first, in rows of perRow that each start a byte.
func SpreadBits(packed []byte, bits, perRow int, t Type) ([]byte, error) {
	rowBytes := (perRow*bits + 7) / 8
	rows := len(packed) / rowBytes
	out, err := memory.Make[byte](rows * perRow * t.Size())
	if err != nil {
		return nil, err
	}
	words, longs := View[uint16](out), View[uint32](out)
	for row := range rows {
		rest, held, count := packed[row*rowBytes:], uint64(0), 0
		for i := row * perRow; i < (row+1)*perRow; i++ {
			for ; count < bits; count += 8 {
				held, rest = held<<8|uint64(rest[0]), rest[1:]
			}
			count -= bits
			switch number := held >> count & (1<<bits - 1); t.Size() {
			case 1:
				out[i] = uint8(number)
			case 2:
				words[i] = uint16(number)
			case 4:
				longs[i] = uint32(number)
			}
		}
	}
	return out, nil
}
