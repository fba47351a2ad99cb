package cull

import (
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// A span bounds some numbers around a cube. If one is NaN, so are its ends.
type span struct{ lo, hi float32 }

func (s span) interval() bounds.Interval {
	if lo, hi := bounds.Real(float64(s.lo)), bounds.Real(float64(s.hi)); lo.Lo <= hi.Hi {
		return bounds.Interval{Lo: lo.Lo, Hi: hi.Hi}
	}
	return bounds.Anything()
}

// ranges has the spans of each cube of a brick, by rows. A cube has one for each channel.
type ranges []span

// channels returns how many spans a cube has: one for each component of the samples, and perhaps
// the same for their differences along x, y and z. Those of ints are mostly noise, and are left out.
func (t *Table) channels() int {
	if t.Slopes && (t.samples.Type == abi.Float32 || t.samples.Type == abi.Float64) {
		return 4 * t.Width
	}
	return t.Width
}

func (t *Table) spansOf(r ranges, x, row int) []span {
	return r[(row*brickX+x)*t.channels():][:t.channels()]
}

// A selection is a box of the cubes of one brick.
type selection struct {
	brick
	first, cubes [3]int
}

// rangesOf returns those of a brick. They last until the next call.
func (j *Judge) rangesOf(b brick) ranges {
	if known := j.recalled(b); known != nil {
		return known
	}
	j.read(selection{brick: b, cubes: j.cubesIn(b)})
	j.remember(b)
	return j.ranges
}

// read fills in the judge's ranges for some cubes.
func (j *Judge) read(p selection) {
	if j.ranges == nil {
		j.ranges = make(ranges, brickX*brickRows*j.channels())
	}
	for kind := range j.channels() / j.Width {
		switch g := j.samples; g.Type {
		case abi.Uint8:
			readRanges(j, p, g.Uint8, kind)
		case abi.Int16:
			readRanges(j, p, g.Int16, kind)
		case abi.Uint16:
			readRanges(j, p, g.Uint16, kind)
		case abi.Float32:
			readRanges(j, p, g.Float32, kind)
		case abi.Float64:
			readRanges(j, p, g.Float64, kind)
		}
	}
}

// readRanges folds along y, then along z, and then along x, a whole row at a time. Kind 0 is for the
// samples, and kind 1, 2 or 3 for the difference of each from the next along x, y or z.
func readRanges[T probe.Sample](j *Judge, p selection, samples []T, kind int) {
	g, edge, width := j.samples, 1<<j.shift, j.Width
	size, reach, next := g.Grid.Size, [3]int{}, [4]int{0, width, g.Row, g.Plane}[kind]
	for axis := range reach {
		if reach[axis] = edge + j.Taps - 1 + 2*j.apron(); axis == kind-1 {
			size[axis], reach[axis] = size[axis]-1, reach[axis]-1
		}
	}
	start := func(axis, cube int) int { return (p.brick[axis]*brickCubes[axis]+p.first[axis]+cube)*edge - j.apron() }
	// clipped returns the voxels that some cubes reach along an axis, as far as the volume has them. No
	// probe fits in a cube that reaches none, so any will do for it.
	clipped := func(axis, cube, count int) (from, to int) {
		from = start(axis, cube)
		return min(max(from, 0), size[axis]-1), min(from+(count-1)*edge+reach[axis], size[axis])
	}
	left, right := clipped(0, 0, p.cubes[0])
	bottom, top := clipped(2, 0, p.cubes[2])
	row, missing, length := ((p.cubes[0]-1)*edge+reach[0])*width, max(0, left-start(0, 0))*width, (right-left)*width
	plane := row * p.cubes[1]
	alongY, alongZ := twoExtremes[T](j, plane*max(top-bottom, p.cubes[2]), plane*p.cubes[2]+reach[0]*width)
	for z := bottom; z < top; z++ {
		for y := range p.cubes[1] {
			front, back := clipped(1, y, 1)
			to, from := alongY.from((z-bottom)*plane+y*row), samples[z*g.Plane+front*g.Row+left*width:]
			fold(j, to.from(missing), extremes[T]{from[next:], from}, rows{length, g.Row, back - front, g.Plane, kind > 0})
			to.pad(missing, missing+length, row, width)
		}
	}
	for z := range p.cubes[2] {
		from, to := clipped(2, z, 1)
		fold(j, alongZ.from(z*plane), alongY.from((from-bottom)*plane), rows{length: plane, stride: plane, count: to - from})
	}
	alongX := alongY // which is no longer needed
	fold(j, alongX, alongZ, rows{length: plane * p.cubes[2], stride: width, count: reach[0]})
	for z := range p.cubes[2] {
		for y := range p.cubes[1] {
			spans := j.ranges[((p.first[1]+y+brickY*(p.first[2]+z))*brickX+p.first[0])*j.channels()+kind*width:]
			alongX.from(z*plane+y*row).take(spans, p.cubes[0], width, edge*width, j.channels())
		}
	}
}

// take makes spans of the components at some places, which are a step apart. Their spans are a stride apart.
func (e extremes[T]) take(spans []span, places, width, step, stride int) {
	for component := range width {
		for x, from, to := 0, component, component; x < places; x, from, to = x+1, from+step, to+stride {
			if lo, hi := e.lo[from], e.hi[from]; unsafe.Sizeof(lo) == 8 {
				spans[to] = span{-roundUp(-float64(lo)), roundUp(float64(hi))}
			} else {
				spans[to] = span{float32(lo), float32(hi)}
			}
		}
	}
}

// roundUp returns the least float32 that is at least x. A NaN stays.
func roundUp(x float64) float32 {
	if rounded := float32(x); float64(rounded) < x {
		return math.Nextafter32(rounded, float32(math.Inf(1)))
	}
	return float32(x)
}
