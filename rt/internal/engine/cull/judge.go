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
	memo    *memo
}

// NewJudge returns a Judge. WithVectors lets it use AVX2.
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

// The marks of a brick have a bit for each cell, by rows.
type marks struct {
	settled [brickRows]uint16 // also set for the cells that are beyond the volume
	low     [brickRows]uint16 // the cell is settled on the low side
}

// Price returns what it would take to judge a cell, as a number of samples in memory.
func (t *Table) Price(cell int) (samples int64) {
	for b := range t.needs(t.brickOf(cell)) {
		if t.marks[t.number(b)].Load() == nil && t.recalled(b) == nil {
			samples += brickX * brickRows * int64(t.channels()) << (3 * t.shift)
		}
	}
	if t.isLarge() {
		return 4 * samples
	}
	return samples
}

// isLarge reports whether the volume has larger cells than usual. It may then have to come from
// a disk, so reading it costs more, and no brick is read only for being next to another.
func (t *Table) isLarge() bool { return t.shift > minShift }

// needs yields the bricks that the verdicts in one brick follow from.
func (t *Table) needs(b brick) iter.Seq[brick] {
	if t.Leaps && !t.isLarge() {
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

// Decide gives a cell its verdict, and the others of its brick theirs.
func (j *Judge) Decide(cell int) {
	b := j.brickOf(cell)
	if j.Kind == abi.PeakCull {
		ranges := j.rangesOf(b)
		j.give(b, func(row int, verdicts *[brickX]float32) {
			for x := range j.cellsIn(b)[0] {
				verdicts[x] = ceiling(j.Bounds(j.intervals(j.spansOf(ranges, x, row))).Hi)
			}
		})
		return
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
	// The verdict on a cell that is in so many layers, counting that of the settled cells.
	byDepth := [8]float32{math.Float32frombits(uint32(abi.Open))}
	for clearance := range maxClearance + 1 {
		byDepth[1+clearance] = ceiling(float64(clearance<<j.shift + j.apron()))
	}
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
	})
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
	m, cells := &marks{}, j.cellsIn(b)
	var ranges ranges
	if j.isPromising(b) {
		ranges = j.rangesOf(b)
	}
	for row := range brickRows {
		if row%brickY >= cells[1] || row/brickY >= cells[2] {
			m.settled[row] = math.MaxUint16
			continue
		}
		settled, low := uint16(math.MaxUint16)<<cells[0], uint16(0)
		for x := 0; ranges != nil && x < cells[0]; x++ {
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
// the bounds of a long formula are often too wide to settle anything. So a few cells are tried first.
func (j *Judge) isPromising(b brick) bool {
	if j.Width == 1 || j.recalled(b) != nil {
		return true
	}
	const tries = 12
	cells := j.cellsIn(b)
	for n := range tries {
		x, y, z := n*cells[0]/tries, n*5%tries*cells[1]/tries, (n*7+n/4)%tries*cells[2]/tries
		j.read(patch{b, [3]int{x, y, z}, [3]int{1, 1, 1}})
		if isSettled, _ := j.settles(j.spansOf(j.ranges, x, y+brickY*z)); isSettled {
			return true
		}
	}
	return false
}

// settles judges one cell.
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
