package reduction

import (
	"fmt"
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Bins are equal parts of a range. As in NumPy, each has its lower edge, the last has its upper
// one too, and the edges are rounded to the type of the values.
type Bins[R word.Real] struct {
	lo, hi     R
	n          int
	step, rate float64 // the width of a bin, and its inverse
}

// CheckBins returns an error unless a histogram can have this range and this many bins.
func CheckBins(lo, hi float64, n int64) error {
	switch {
	case n < 1 || n > abi.MaxSeq:
		return fmt.Errorf("a histogram has from 1 to %d bins, not %d", abi.MaxSeq, n)
	case !raster.Finite(lo, hi, hi-lo):
		return fmt.Errorf("the range of a histogram must be finite, and not from %g to %g", lo, hi)
	case lo > hi:
		return fmt.Errorf("the range of a histogram runs from %g down to %g; give its lower end first", lo, hi)
	}
	return nil
}

// NewBins returns n bins, which CheckBins has allowed. An empty range is widened by ½ at each end.
func NewBins[R word.Real](lo, hi R, n int) Bins[R] {
	if lo == hi {
		lo, hi = lo-0.5, hi+0.5
	}
	step := (float64(hi) - float64(lo)) / float64(n)
	return Bins[R]{lo, hi, n, step, min(1/step, math.MaxFloat64)}
}

func (b *Bins[R]) edge(i int) R { return R(float64(float64(i)*b.step) + float64(b.lo)) }

// Find returns the bin of x, or -1 if it has none.
func (b *Bins[R]) Find(x R) int {
	if within := b.lo <= x && x <= b.hi; !within {
		return -1
	}
	switch i := min(int((float64(x)-float64(b.lo))*b.rate), b.n-1); {
	case x < b.edge(i):
		return i - 1
	case i < b.n-1 && x >= b.edge(i+1):
		return i + 1
	default:
		return i
	}
}
