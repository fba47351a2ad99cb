package strands

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// Judging a brick reads all of its samples, which is wasted if few strands come there.
// So a worker earns a credit for each step of a strand, and pays for each brick.
const (
	brickPrice  = 128
	firstCredit = 512 * brickPrice
)

func (w *Worker) pay(c *probe.Cull) bool {
	price := int64(brickPrice * c.Weight)
	if w.credit < price {
		return false
	}
	w.credit -= price
	return true
}

// judge takes the visits that a routine has noted.
func (w *Worker) judge(cells []uint32) {
	last := uint32(math.MaxUint32)
	for _, cell := range cells {
		if cell == last || cell == math.MaxUint32 {
			continue
		}
		c, brick := w.run.culls[cell/abi.MaxBricks], int(cell%abi.MaxBricks)
		last = cell
		if c.Verdict(brick) == abi.Unjudged {
			if !w.pay(c) {
				return
			}
			c.Judge(brick, true)
		}
	}
}

// Settles reports whether the outcome of a test is known, for a probe whose first voxel is here.
func (w *Worker) Settles(cull, x, y, z int) bool {
	c := w.run.culls[cull]
	brick := c.Brick(x, y, z)
	verdict := c.Verdict(brick)
	w.credit++
	if verdict == abi.Unjudged && w.pay(c) {
		c.Judge(brick, false)
	}
	return verdict == abi.Settled
}
