package cull

import "math"

// A memo saves calls of Settles, which may be slow. What settles a range settles any narrower
// one, so for each lower bound two upper ones tell all that is known.
type memo [1 << memoBits]struct {
	isUsed                bool
	lo                    float32
	settledUpTo, openFrom float32
}

const memoBits = 12

// settlesByRange judges a cube of a scalar volume by its samples alone.
func (j *Judge) settlesByRange(samples span) bool {
	if !(samples.lo <= samples.hi) {
		return j.Settles(j.intervals(nil))
	}
	if j.memo == nil || j.memoEra != j.era {
		j.memo, j.memoEra = new(memo), j.era
	}
	// Rounding the lower bound down to 11 digits lets cubes share an entry. It leaves ints up to 2048 as they are.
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
	case j.Settles(j.intervals([]span{samples})):
		known.settledUpTo = samples.hi
		return true
	}
	known.openFrom = samples.hi
	return false
}
