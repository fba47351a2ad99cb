package probe

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
)

// A box is some rows of samples in memory. Assembly knows this layout.
type box struct {
	first               unsafe.Pointer
	width, rows, planes int // width is in bytes
	row, plane          int // strides, in bytes
}

// foldBytes is the size of the vectors that fold gives.
const foldBytes = 16

// folded is what fold leaves of a box: three vectors of samples. They include the box's least
// and greatest sample, and a NaN if the box has one.
type folded [3 * foldBytes / 8]uint64

// extremes bounds the samples of a box of a scalar volume.
func (g *Samples) extremes(first, size [3]int, withVectors bool) bounds.Interval {
	switch at := first[0] + first[1]*g.Row + first[2]*g.Plane; g.Type {
	case abi.Uint8:
		return extremes(g, g.Uint8[at:], size, withVectors)
	case abi.Int16:
		return extremes(g, g.Int16[at:], size, withVectors)
	case abi.Uint16:
		return extremes(g, g.Uint16[at:], size, withVectors)
	case abi.Float32:
		return extremes(g, g.Float32[at:], size, withVectors)
	case abi.Float64:
		return extremes(g, g.Float64[at:], size, withVectors)
	}
	panic("unknown type of sample")
}

func extremes[T Sample](g *Samples, samples []T, size [3]int, withVectors bool) bounds.Interval {
	row, plane, bytes := g.Row, g.Plane, int(unsafe.Sizeof(samples[0]))
	width := max(size[0], foldBytes/bytes) // more samples do no harm
	if withVectors && (size[2]-1)*plane+(size[1]-1)*row+width <= len(samples) {
		var vectors folded
		b := box{unsafe.Pointer(&samples[0]), width * bytes, size[1], size[2], row * bytes, plane * bytes}
		if fold(g.Type, &b, &vectors) {
			samples = unsafe.Slice((*T)(unsafe.Pointer(&vectors)), 3*foldBytes/bytes)
			size = [3]int{len(samples), 1, 1}
		}
	}
	lo, hi := samples[0], samples[0]
	for z := range size[2] {
		for y := range size[1] {
			for _, v := range samples[z*plane+y*row:][:size[0]] {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	return bounds.Hull(bounds.Real(float64(lo)), bounds.Real(float64(hi)))
}
