package cull

import (
	"iter"
	"math"
	"math/bits"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
)

// A Judge gives the verdicts of one table. Each worker has its own, and they may work at the same time.
type Judge struct {
	*Table
	withVectors bool

	ranges  ranges
	scratch []uint64
	memo    *memo
}

// NewJudge returns a Judge. WithVectors lets it use AVX2.
func NewJudge(t *Table, withVectors bool) *Judge { return &Judge{Table: t, withVectors: withVectors} }

// The marks of a brick have a bit for each cell, by rows.
type marks struct {
	settled [brickRows]uint16 // also set for the cells that are beyond the volume
	low     [brickRows]uint16 // the cell is settled on the low side
}

// Price returns how many voxels it would take to read, to judge a cell.
func (t *Table) Price(cell int) (voxels int64) {
	for b := range t.needs(t.brickOf(cell)) {
		if t.marks[t.number(b)].Load() == nil && t.recalled(b) == nil {
			voxels += brickX * brickRows << (3 * t.shift)
		}
	}
	return voxels
}

// needs yields the bricks that the verdicts in one brick follow from.
func (t *Table) needs(b brick) iter.Seq[brick] {
	reach := 0
	if t.Leaps {
		reach = 1
	}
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
			for x, samples := range ranges[row][:j.cellsIn(b)[0]] {
				verdicts[x] = ceiling(j.Bounds(samples.interval()).Hi)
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
	m, ranges, cells := &marks{}, j.rangesOf(b), j.cellsIn(b)
	for row := range brickRows {
		m.settled[row] = math.MaxUint16
		if row%brickY >= cells[1] || row/brickY >= cells[2] {
			continue
		}
		for x, samples := range ranges[row][:cells[0]] {
			var isSettled, isLow bool
			if j.Kind == abi.SideCull {
				value := j.Bounds(samples.interval())
				isLow = within(value, j.sides.low)
				isSettled = isLow || within(value, j.sides.high)
			} else {
				isSettled = j.settles(samples)
			}
			if !isSettled {
				m.settled[row] &^= 1 << x
			} else if isLow {
				m.low[row] |= 1 << x
			}
		}
	}
	return m
}

func within(x, outer bounds.Interval) bool { return outer.Lo <= x.Lo && x.Hi <= outer.Hi }

// A memo saves calls of Settles, which may be slow. What settles a range settles any narrower
// one, so for each lower bound two upper ones tell all that is known.
type memo [1 << memoBits]struct {
	isUsed                bool
	lo                    float32
	settledUpTo, openFrom float32
}

const memoBits = 12

func (j *Judge) settles(samples span) bool {
	if !(samples.lo <= samples.hi) {
		return j.Settles(bounds.Anything())
	}
	if j.memo == nil {
		j.memo = new(memo)
	}
	// Rounding the lower bound down to 11 digits lets cells share an entry. It leaves ints up to 2048 as they are.
	const dropped = 13
	bits := math.Float32bits(samples.lo)
	if samples.lo < 0 {
		bits += 1<<dropped - 1
	}
	bits >>= dropped
	samples.lo = math.Float32frombits(bits << dropped)
	const scramble = 0x9e3779b1 // 2³² over the golden ratio
	known := &j.memo[bits*scramble>>(32-memoBits)]
	if !known.isUsed || known.lo != samples.lo {
		none := float32(math.NaN())
		known.isUsed, known.lo, known.settledUpTo, known.openFrom = true, samples.lo, none, none
	}
	switch {
	case samples.hi <= known.settledUpTo:
		return true
	case samples.hi >= known.openFrom:
		return false
	case j.Settles(samples.interval()):
		known.settledUpTo = samples.hi
		return true
	}
	known.openFrom = samples.hi
	return false
}
