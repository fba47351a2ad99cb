package cull

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// A span bounds the samples that the probes of a cell can read. If one is NaN, so are its ends.
type span struct{ lo, hi float32 }

func (s span) interval() bounds.Interval {
	if lo, hi := bounds.Real(float64(s.lo)), bounds.Real(float64(s.hi)); lo.Lo <= hi.Hi {
		return bounds.Interval{Lo: lo.Lo, Hi: hi.Hi}
	}
	return bounds.Anything()
}

// ranges has a span for each cell of a brick, by rows.
type ranges [brickRows][brickX]span

// rangesOf returns those of a brick. They last until the next call.
func (j *Judge) rangesOf(b brick) *ranges {
	if known := j.recalled(b); known != nil {
		return known
	}
	switch g := j.samples; g.Type {
	case abi.Uint8:
		readRanges(j, b, g.Uint8)
	case abi.Int16:
		readRanges(j, b, g.Int16)
	case abi.Uint16:
		readRanges(j, b, g.Uint16)
	case abi.Float32:
		readRanges(j, b, g.Float32)
	case abi.Float64:
		readRanges(j, b, g.Float64)
	}
	j.remember(b)
	return &j.ranges
}

// The extremes of some samples are the least and the greatest at each place.
type extremes[T probe.Sample] struct{ lo, hi []T }

func (e extremes[T]) from(n int) extremes[T] { return extremes[T]{e.lo[n:], e.hi[n:]} }

// pad repeats the ends of a row that has only the places from one up to another.
func (e extremes[T]) pad(from, to, length int) {
	for x := range from {
		e.lo[x], e.hi[x] = e.lo[from], e.hi[from]
	}
	for x := to; x < length; x++ {
		e.lo[x], e.hi[x] = e.lo[to-1], e.hi[to-1]
	}
}

// readRanges folds the samples along y, then along z, and then along x, a whole row at a time.
func readRanges[T probe.Sample](j *Judge, b brick, samples []T) {
	g, edge, cells := j.samples, 1<<j.shift, j.cellsIn(b)
	reach := edge + j.Taps - 1 + 2*j.apron() // of a cell's probes
	// clipped returns the voxels that some cells of the brick reach along an axis, as far as the volume has them.
	clipped := func(axis, cell, count int) (from, to int) {
		from = (b[axis]*brickCells[axis]+cell)*edge - j.apron()
		return max(from, 0), min(from+(count-1)*edge+reach, g.Grid.Size[axis])
	}
	left, right := clipped(0, 0, cells[0])
	bottom, top := clipped(2, 0, cells[2])
	row, missing := (cells[0]-1)*edge+reach, left-(b[0]*brickX*edge-j.apron())
	plane := row * cells[1]
	alongY, alongZ := twoExtremes[T](j, plane*(top-bottom), plane*cells[2]+reach)
	for z := bottom; z < top; z++ {
		for y := range cells[1] {
			front, back := clipped(1, y, 1)
			to := alongY.from((z-bottom)*plane + y*row)
			fold(j, to.from(missing), extremes[T]{samples, samples}.from(z*g.Plane+front*g.Row+left), right-left, g.Row, back-front, g.Plane)
			to.pad(missing, missing+right-left, row)
		}
	}
	for z := range cells[2] {
		from, to := clipped(2, z, 1)
		fold(j, alongZ.from(z*plane), alongY.from((from-bottom)*plane), plane, plane, to-from, 0)
	}
	alongX := alongY // which is no longer needed
	fold(j, alongX, alongZ, plane*cells[2], 1, reach, 0)
	for z := range cells[2] {
		for y := range cells[1] {
			spans, found := &j.ranges[y+brickY*z], alongX.from(z*plane+y*row)
			for x := range cells[0] {
				spans[x] = spanOf(found.lo[x*edge], found.hi[x*edge])
			}
		}
	}
}

func spanOf[T probe.Sample](lo, hi T) span {
	if unsafe.Sizeof(lo) == 8 {
		return span{-roundUp(-float64(lo)), roundUp(float64(hi))}
	}
	return span{float32(lo), float32(hi)}
}

// twoExtremes cuts the judge's scratch memory into extremes of two lengths.
func twoExtremes[T probe.Sample](j *Judge, m, n int) (first, second extremes[T]) {
	if words := 2*(m+n)*int(unsafe.Sizeof(T(0)))/8 + 1; len(j.scratch) < words {
		j.scratch = make([]uint64, words)
	}
	all := unsafe.Slice((*T)(unsafe.Pointer(&j.scratch[0])), 2*(m+n))
	return extremes[T]{all[:m], all[m : 2*m]}, extremes[T]{all[2*m:][:n], all[2*m+n:]}
}

// A folding is the arguments of fold. Assembly knows this layout.
type folding struct {
	toLo, toHi, fromLo, fromHi unsafe.Pointer
	length, stride, ahead      int // in bytes
	rows                       int
}

// fold sets a row of some length to the extremes of several rows, which start stride apart. It
// prefetches the samples that are some way ahead of those.
func fold[T probe.Sample](j *Judge, to, from extremes[T], length, stride, rows, ahead int) {
	lo, hi, end := to.lo[:length], to.hi[:length], (rows-1)*stride+length
	fromLo, fromHi, bytes := from.lo[:end], from.hi[:end], int(unsafe.Sizeof(lo[0]))
	f := folding{
		unsafe.Pointer(&lo[0]), unsafe.Pointer(&hi[0]), unsafe.Pointer(&fromLo[0]), unsafe.Pointer(&fromHi[0]),
		length * bytes, stride * bytes, ahead * bytes, rows,
	}
	if j.withVectors && foldVectors(j.samples.Type, &f) {
		return
	}
	for x := range lo {
		least, greatest := fromLo[x], fromHi[x]
		for at := x + stride; at < end; at += stride {
			least, greatest = min(least, fromLo[at]), max(greatest, fromHi[at])
		}
		lo[x], hi[x] = least, greatest
	}
}
