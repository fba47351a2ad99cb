package preview

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A pace chooses how coarse a draft must be to keep up with a drag, from what strands have cost so far.
type pace struct {
	mutex     sync.Mutex
	perStrand float64 // the seconds that it takes to run one and draw its pixel; 0 until that is known
}

const (
	// draftTime is a little under a 25th of a second, since times vary.
	draftTime = 36 * time.Millisecond
	// leastAlong is the fewest strands that a draft has along its longer side, so that it stays a picture.
	leastAlong = 48
)

// canBeDrafted reports whether an array of this shape is a picture that is worth making coarser.
func canBeDrafted(shape []int) bool {
	return len(raster.Thick(shape)) == 2 && slices.Max(shape) >= 2*leastAlong
}

// stride returns k, for a draft that has every k-th strand along both axes of a picture. Fixed is
// the time that it takes however few they are. If that is long, the strands get half as long again:
// less would spoil the picture and hardly save time.
func (p *pace) stride(shape []int, fixed time.Duration) int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	sides := raster.Thick(shape)
	coarsest := min(slices.Max(sides)/leastAlong, slices.Min(sides)/2)
	if p.perStrand == 0 {
		return max(1, coarsest)
	}
	inFull, allowed := p.perStrand*float64(sides[0])*float64(sides[1]), max(draftTime-fixed, fixed/2).Seconds()
	return max(1, int(min(math.Ceil(math.Sqrt(inFull/allowed)), float64(coarsest))))
}

// note takes the time that some strands have needed. It follows a change only by half, so that
// one slow run does not make the picture jump.
func (p *pace) note(strands int, took time.Duration) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	each := took.Seconds() / float64(strands)
	if p.perStrand == 0 {
		p.perStrand = each
	}
	p.perStrand = (p.perStrand + each) / 2
}
