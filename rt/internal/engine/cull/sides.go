package cull

import (
	"math"
	"sort"

	"github.com/godiderot/diderot/rt/internal/engine/bounds"
)

// The sides of a test are two ranges of a probe's value. While this step's value and the last
// one's are on the same side, the test is settled. A side that does not exist has NaN.
//
// They do not overlap. Cubes that touch share a sample, so they are never settled on different
// sides, and one clearance serves both.
type sides struct{ low, high bounds.Interval }

// farthest is where the sides end. The product of two such values is still a float32.
const farthest = 1e15

// findSides finds the widest sides by bisection, among the float32s.
func findSides(test func([]bounds.Interval) bool) sides {
	settles := func(probed bounds.Interval) bool { return test([]bounds.Interval{probed}) }
	last := int(math.Float32bits(farthest))
	nth := func(n int) float64 { // the bits of a positive float32 count up with it
		return math.Copysign(float64(math.Float32frombits(uint32(max(n, -n)))), float64(n))
	}
	// search returns the first n from -last on for which a test holds, or last+1. It goes by
	// halves, so that no count needs more than 31 bits.
	search := func(holds func(n int) bool) int {
		if holds(0) {
			return sort.Search(last, func(n int) bool { return holds(n - last) }) - last
		}
		return sort.Search(last+1, holds)
	}
	s := sides{bounds.Anything(), bounds.Anything()}
	lowEnd := search(func(n int) bool { return !settles(bounds.Interval{Lo: nth(-last), Hi: nth(n)}) })
	if lowEnd > -last {
		s.low = bounds.Interval{Lo: nth(-last), Hi: nth(lowEnd - 1)}
	}
	highStart := search(func(n int) bool { return n >= lowEnd && settles(bounds.Interval{Lo: nth(n), Hi: nth(last)}) })
	if highStart <= last {
		s.high = bounds.Interval{Lo: nth(highStart), Hi: nth(last)}
	}
	return s
}
