package probe

import (
	"sync/atomic"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A Cull knows where in a volume a test on a probe's value can be decided without probing. It
// cuts the volume into bricks, and a probe belongs to the brick that has its first voxel. A
// brick is judged by the range of all samples that its probes can read. That happens only once
// a strand comes there, so a run reads no more of an image than what is around its probes.
type Cull struct {
	Weight int // the size of its bricks, as a multiple of the usual size

	samples *Samples
	taps    int
	settles func(samples bounds.Interval) bool

	shifts     [3]uint         // a brick's edges are 1<<shift
	row, plane int             // the number of bricks in a row, and in a plane
	bricks     []atomic.Uint32 // their verdicts
	memory     []brickMemory   // likewise what outlasts the run, or nil; see [Cull.Recall]
}

// The table of verdicts has at most maxTable entries, which take 16 MiB. To stay within that, a
// large volume has bricks up to maxWeight times as long. They grow along x, where the added
// voxels lie in the same pages of memory. A volume that is still too large is not culled.
const (
	maxTable  = 1 << 22
	maxWeight = 16
)

// NewCull returns a Cull for probes with this many taps along each axis.
func NewCull(g *Samples, taps int, settles func(samples bounds.Interval) bool) *Cull {
	c := &Cull{Weight: 1, samples: g, taps: taps, settles: settles, shifts: [3]uint{3, 3, 3}}
	if isEmpty(g) { // it stands for an image that was not chosen, so no strand comes here
		c.bricks = make([]atomic.Uint32, 2)
		return c
	}
	if g.Raster.Type.Size() <= 2 { // a short row costs as much to read as a longer one
		c.shifts[0]++
	}
	along := func(axis int) int64 { return int64(g.Grid.Size[axis]-1)>>c.shifts[axis] + 1 }
	for ; along(0)*along(1)*along(2) > maxTable && c.Weight < maxWeight; c.Weight *= 2 {
		c.shifts[0]++
	}
	n := along(0) * along(1) * along(2)
	if n > maxTable { // give up: all voxels are in one brick, which is Open
		c.shifts, c.bricks = [3]uint{31, 31, 31}, make([]atomic.Uint32, 2)
		c.bricks[0].Store(uint32(abi.Open))
		return c
	}
	c.row, c.plane = int(along(0)), int(along(0)*along(1))
	c.bricks = make([]atomic.Uint32, n+1) // one spare, since a 64-bit lane loads two entries
	return c
}

// Facts returns what vector routines need to read c.
func (c *Cull) Facts() [abi.FactsPerCull]word.Word {
	return [...]word.Word{
		abi.CullVerdicts: word.Word(uintptr(unsafe.Pointer(&c.bricks[0]))),
		abi.CullRow:      word.Pack(int32(c.row)),
		abi.CullPlane:    word.Pack(int32(c.plane)),
		abi.CullShiftX:   word.Pack(int32(c.shifts[0])),
		abi.CullShiftY:   word.Pack(int32(c.shifts[1])),
		abi.CullShiftZ:   word.Pack(int32(c.shifts[2])),
	}
}

// Brick returns the number of the brick that has the voxel (x, y, z).
func (c *Cull) Brick(x, y, z int) int {
	return x>>(c.shifts[0]&31) + y>>(c.shifts[1]&31)*c.row + z>>(c.shifts[2]&31)*c.plane
}

// Verdict returns the verdict on a brick.
func (c *Cull) Verdict(brick int) abi.Verdict { return abi.Verdict(c.bricks[brick].Load()) }

// Forget drops the verdicts. Call it when an input that the test may read has changed.
func (c *Cull) Forget() {
	if c.row > 0 { // or else it has no bricks to judge
		clear(c.bricks)
	}
}

// Judge gives a brick its verdict. Workers may do so at the same time.
func (c *Cull) Judge(brick int, withVectors bool) {
	first, size := [3]int{brick % c.row, brick % c.plane / c.row, brick / c.plane}, [3]int{}
	for axis := range first {
		first[axis] <<= c.shifts[axis]
		size[axis] = min(1<<c.shifts[axis]+c.taps-1, c.samples.Grid.Size[axis]-first[axis])
	}
	samples := c.samples.extremes(first, size, withVectors)
	c.remember(brick, samples)
	c.decide(brick, samples)
}

func (c *Cull) decide(brick int, samples bounds.Interval) {
	verdict := abi.Open
	if c.settles(samples) {
		verdict = abi.Settled
	}
	c.bricks[brick].Store(uint32(verdict))
}
