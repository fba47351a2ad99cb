package engine

import (
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// SetElement returns s with another element at an index. If the caller owns s, that is changed in place.
func SetElement[I word.Int, T word.Scalar](w *Worker, s Seq, isOwned bool, index I, element ...T) Seq {
	return strands.SetElement(w, s, isOwned, int(index), element)
}

// Reverse returns the elements of s, which have width components each, in the opposite order.
func Reverse[I word.Int](w *Worker, s Seq, width I) Seq { return strands.Reverse(w, s, int(width)) }

// Sort returns ints or reals in ascending order.
func Sort(w *Worker, s Seq, areReals bool) Seq { return strands.Sort(w, s, areReals) }

// Bins returns the counts of an empty histogram.
func Bins[R word.Real, I word.Int](w *Worker, site int, lo, hi R, n I) Seq {
	return strands.Bins(w, site, float64(lo), float64(hi), int64(n))
}

// Tally counts x in a histogram that Bins has made, and returns that.
func Tally[R word.Real](w *Worker, counts Seq, lo, hi, x R) Seq {
	strands.Tally(w, counts, lo, hi, x)
	return counts
}
