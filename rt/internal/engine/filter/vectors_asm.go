//go:build (amd64 || arm64) && gc && !purego

package filter

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// The functions here do what those in rows.go do, and report whether they could.

// leastBytes is the shortest row of reals that a routine takes, since a row ends with that many
// bytes that overlap the ones before. It is the same on every vector path: the routines fuse
// products with sums, and the loops that take shorter rows do not.
const leastBytes = 32

// A transfer is the rows that a routine reads and writes.
type transfer struct {
	to, from           unsafe.Pointer
	toPitch, fromPitch int       // in bytes
	rows, width        int       // the latter in samples
	ahead              lookahead // only for weighing, with strides for a vector
}

// span returns the address of rows that begin pitch apart. Slicing checks the bounds that the
// routines do not.
func span[T any](s []T, pitch, rows, width int) unsafe.Pointer {
	_ = s[(rows-1)*pitch+width-1]
	return unsafe.Pointer(&s[0])
}

// convertVectors only waits for memory, so on amd64 AVX2 serves the path avx512 too.
func convertVectors[R word.Real](isa abi.ISA, to rows[R], from samples, pitch int, e extent) bool {
	size, stored := sizeOf[R](), from.kind.Size()
	if isa == abi.Go || e.width*size < leastBytes {
		return false
	}
	t := transfer{
		span(to.data, to.pitch, e.rows, e.width), span(from.data, pitch*stored, e.rows, e.width*stored),
		to.pitch * size, pitch * stored, e.rows, e.width, lookahead{},
	}
	switch single := size == 4; {
	case from.kind == raster.Uint8 && single:
		uint8To32(&t)
	case from.kind == raster.Int16 && single:
		int16To32(&t)
	case from.kind == raster.Uint16 && single:
		uint16To32(&t)
	case from.kind == raster.Float32 && single:
		float32To32(&t)
	case from.kind == raster.Uint8:
		uint8To64(&t)
	case from.kind == raster.Int16:
		int16To64(&t)
	case from.kind == raster.Uint16:
		uint16To64(&t)
	case from.kind == raster.Float32:
		float32To64(&t)
	case from.kind == raster.Float64 && !single:
		float64To64(&t)
	default:
		return false
	}
	return true
}

func weighVectors[R word.Real](isa abi.ISA, to, from rows[R], e extent, weights []R, step int, ahead lookahead) bool {
	size, taps := sizeOf[R](), len(weights)
	if isa == abi.Go || e.width*size < leastBytes {
		return false
	}
	t := transfer{
		span(to.data, to.pitch, e.rows, e.width), span(from.data, from.pitch, e.rows, e.width+(taps-1)*step),
		to.pitch * size, from.pitch * size, e.rows, e.width, ahead,
	}
	lanes := isa.VectorBytes() / size
	t.ahead.source.stride *= lanes
	t.ahead.target.stride *= lanes
	weighRoutine(isa, size, &t, unsafe.Pointer(&weights[0]), taps, step*size)
	return true
}

func recurVectors[R word.Real](isa abi.ISA, r rows[R], z R) bool {
	if isa == abi.Go {
		return false
	}
	size, factors := sizeOf[R](), [2]R{1 - z, z}
	recurRoutine(isa, size, unsafe.Pointer(&r.data[0]), unsafe.Pointer(&factors), len(r.data)*size, r.pitch*size)
	return true
}

// boxes are a grid of pieces to transpose, each 16 bytes wide and twice as high.
type boxes struct {
	to, from           unsafe.Pointer
	toPitch, fromPitch int // in bytes
	inner, outer       loop
}

// A loop is a number of boxes, and the bytes from each to the next.
type loop struct{ count, to, from int }

// transposeVectors returns the corner that it has done, which is whole boxes.
func transposeVectors[R word.Real](isa abi.ISA, to, from rows[R], e extent) extent {
	size := sizeOf[R]()
	box := extent{32 / size, 16 / size}
	if isa == abi.Go || e.rows < box.rows || e.width < box.width {
		return extent{}
	}
	across := loop{e.width / box.width, 16 * to.pitch, 16}
	down := loop{e.rows / box.rows, 32, 32 * from.pitch}
	b := boxes{
		span(to.data, to.pitch, e.width, e.rows), span(from.data, from.pitch, e.rows, e.width),
		to.pitch * size, from.pitch * size, across, down,
	}
	if to.pitch > from.pitch { // rows that lie far apart may evict each other, so it stays on them
		b.inner, b.outer = down, across
	}
	if size == 4 {
		transpose32(&b)
	} else {
		transpose64(&b)
	}
	return extent{down.count * box.rows, across.count * box.width}
}

//go:noescape
func uint8To32(t *transfer)

//go:noescape
func int16To32(t *transfer)

//go:noescape
func uint16To32(t *transfer)

//go:noescape
func float32To32(t *transfer)

//go:noescape
func uint8To64(t *transfer)

//go:noescape
func int16To64(t *transfer)

//go:noescape
func uint16To64(t *transfer)

//go:noescape
func float32To64(t *transfer)

//go:noescape
func float64To64(t *transfer)

//go:noescape
func transpose32(b *boxes)

//go:noescape
func transpose64(b *boxes)
