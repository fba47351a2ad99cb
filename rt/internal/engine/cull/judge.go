package cull

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
)

// A Judge gives the verdicts of one table. Each worker has its own, and they may work at the same time.
type Judge struct {
	*Table
	withVectors bool

	ranges  ranges
	scratch []uint64
	given   []bounds.Interval // to the functions of the test
	memoEra int               // that of the table when the memo was begun
	memo    *memo
}

// NewJudge returns a Judge. WithVectors lets it use AVX2 or NEON.
func NewJudge(t *Table, withVectors bool) *Judge {
	j := &Judge{Table: t, withVectors: withVectors, given: slices.Repeat([]bounds.Interval{bounds.Anything()}, t.Width)}
	if t.Slopes {
		j.given = slices.Repeat(j.given, 4)
	}
	return j
}

// intervals returns what the functions of the test are given for some spans. Of the rest, nothing is known.
func (j *Judge) intervals(spans []span) []bounds.Interval {
	for n := range j.channels() {
		if j.given[n] = bounds.Anything(); n < len(spans) {
			j.given[n] = spans[n].interval()
		}
	}
	return j.given
}

// The marks of a brick have a bit for each cube, by rows.
type marks struct {
	settled [brickRows]uint16 // also set for the cubes that are beyond the volume
	low     [brickRows]uint16 // the cube is settled on the low side
}

// Times are counted in what it takes to read two bytes of a volume, which is about a quarter of a nanosecond.

// Worth returns the time that one step of a strand may pay for judging. It is less than a probe takes.
func (t *Table) Worth() int64 { return int64(8 + t.Taps*t.Taps*t.Taps*t.Width/4) }

// Price returns the time that it would take to judge a cube.
func (t *Table) Price(cube int) (time int64) {
	const perTerm = 24
	reading, judging := int64(t.channels()*t.samples.Raster.Type.Size())<<(3*t.shift)/2, int64(perTerm*(t.Terms+t.channels()))
	if t.IsLarge() {
		reading *= 4
	}
	if t.Kind == abi.TestCull && t.channels() == 1 { // the memo has most answers
		judging = perTerm
	}
	for b := range t.needs(t.brickOf(cube)) {
		cubes := t.cubesIn(b)
		switch count := int64(cubes[0] * cubes[1] * cubes[2]); {
		case t.marks[t.number(b)].Load() != nil:
		case t.recalled(b) != nil:
			time += count * judging
		default:
			time += count * (reading + judging)
		}
	}
	return time
}

// IsLarge reports whether the volume has larger cubes than usual. It may then have to come from
// a disk, so reading it costs more, and no brick is read only for being next to another.
func (t *Table) IsLarge() bool { return t.shift > minShift }

// needs yields the bricks that the verdicts in one brick follow from.
func (t *Table) needs(b brick) iter.Seq[brick] {
	if t.Leaps && !t.IsLarge() {
		return t.around(b, 1)
	}
	return t.around(b, 0)
}

// around yields a brick, and those within some reach of it.
func (t *Table) around(b brick, reach int) iter.Seq[brick] {
	return func(yield func(brick) bool) {
		for z := max(0, b[2]-reach); z <= min(t.bricks[2]-1, b[2]+reach); z++ {
			for y := max(0, b[1]-reach); y <= min(t.bricks[1]-1, b[1]+reach); y++ {
				for x := max(0, b[0]-reach); x <= min(t.bricks[0]-1, b[0]+reach); x++ {
					if !yield(brick{x, y, z}) {
						return
					}
				}
			}
		}
	}
}

// Decide gives a cube its verdict, and the others of its brick theirs. It reports whether that
// is sure to be of use.
func (j *Judge) Decide(cube int) (hasPaid bool) {
	b := j.brickOf(cube)
	if j.Kind == abi.PeakCull {
		ranges := j.rangesOf(b)
		j.give(b, func(row int, verdicts *[brickX]float32) {
			for x := range j.cubesIn(b)[0] {
				verdicts[x] = ceiling(j.Bounds(j.intervals(j.spansOf(ranges, x, row))).Hi)
			}
		})
		return false // only the strands can tell
	}
	for needed := range j.needs(b) {
		if at := &j.marks[j.number(needed)]; at.Load() == nil {
			at.Store(j.mark(needed))
		}
	}
	own, layers := j.marks[j.number(b)].Load(), new(layers)
	if j.Leaps {
		j.measure(b, layers)
	}
	// The verdict on a cube that is in so many layers, counting that of the settled cubes.
	byDepth := [8]float32{math.Float32frombits(uint32(abi.Open))}
	for clearance := range maxClearance + 1 {
		byDepth[1+clearance] = ceiling(float64(clearance<<j.shift + j.apron()))
	}
	settled, cubes := 0, j.cubesIn(b)
	j.give(b, func(row int, verdicts *[brickX]float32) {
		depths := nibbles(own.settled[row])
		for n := range layers {
			depths += nibbles(layers[n][row])
		}
		for x := range verdicts {
			verdicts[x], depths = byDepth[depths%8], depths>>4
		}
		for low := own.low[row]; low != 0; low &= low - 1 {
			verdicts[bits.TrailingZeros16(low)] *= -1
		}
		settled += bits.OnesCount16(own.settled[row] << (brickX - cubes[0]))
	})
	return 8*settled >= cubes[0]*cubes[1]*cubes[2]
}

// nibbles moves bit n to bit 4n, so that sums count the bits at each place.
func nibbles(set uint16) uint64 {
	x := uint64(set)
	x = (x | x<<24) & 0x000000ff000000ff
	x = (x | x<<12) & 0x000f000f000f000f
	x = (x | x<<6) & 0x0303030303030303
	return (x | x<<3) & 0x1111111111111111
}

// ceiling returns a verdict that is at least x. It is never 0, which stands for Unjudged.
func ceiling(x float64) float32 {
	const least = 0x1p-126
	if math.Abs(x) < least {
		return least
	}
	return roundUp(x)
}

func (j *Judge) mark(b brick) *marks {
	m, cubes := &marks{}, j.cubesIn(b)
	var ranges ranges
	if j.isPromising(b) {
		ranges = j.rangesOf(b)
	}
	for row := range brickRows {
		if row%brickY >= cubes[1] || row/brickY >= cubes[2] {
			m.settled[row] = math.MaxUint16
			continue
		}
		settled, low := uint16(math.MaxUint16)<<cubes[0], uint16(0)
		for x := 0; ranges != nil && x < cubes[0]; x++ {
			isSettled, isLow := j.settles(j.spansOf(ranges, x, row))
			if isSettled {
				settled |= 1 << x
			}
			if isLow {
				low |= 1 << x
			}
		}
		m.settled[row], m.low[row] = settled, low
	}
	return m
}

// isPromising reports whether a brick is worth judging. With several channels that is slow, and
// the bounds of a long formula are often too wide to settle anything. So a few cubes are tried first.
func (j *Judge) isPromising(b brick) bool {
	if j.channels() == 1 || j.recalled(b) != nil {
		return true
	}
	const tries = 12
	cubes := j.cubesIn(b)
	for n := range tries {
		x, y, z := n*cubes[0]/tries, n*5%tries*cubes[1]/tries, (n*7+n/4)%tries*cubes[2]/tries
		j.read(selection{b, [3]int{x, y, z}, [3]int{1, 1, 1}})
		if isSettled, _ := j.settles(j.spansOf(j.ranges, x, y+brickY*z)); isSettled {
			return true
		}
	}
	return false
}

// settles judges one cube.
func (j *Judge) settles(spans []span) (isSettled, isLow bool) {
	switch {
	case j.Kind == abi.SideCull:
		value := j.Bounds(j.intervals(spans))
		isLow = within(value, j.sides.low)
		return isLow || within(value, j.sides.high), isLow
	case j.Width == 1 && j.settlesByRange(spans[0]):
		return true, false
	}
	return len(spans) > 1 && j.Settles(j.intervals(spans)), false
}

func within(x, outer bounds.Interval) bool { return outer.Lo <= x.Lo && x.Hi <= outer.Hi }
