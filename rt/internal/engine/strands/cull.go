package strands

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// Judging a brick reads all of its samples, which is wasted if few strands come there. So it is
// rationed: a worker earns one credit for each step of a strand, and pays brickPrice for each
// brick that it judges. A brick that it cannot pay for stays Unjudged, and is probed as usual.
const (
	brickPrice  = 128
	firstCredit = 512 * brickPrice
)

// recall judges the bricks of input images that earlier runs have read, which costs no credit.
// The images that stages make are new in each run.
func (r *run) recall() {
	if r.Kept == nil {
		return
	}
	for n, c := range r.code.Culls {
		if slices.ContainsFunc(r.inputs, func(in bind.Value) bool { return in.Samples == r.images[c.Image] && !in.IsStandIn }) {
			r.culls[n].Recall(r.Kept)
		}
	}
}

func (w *Worker) pay(c *probe.Cull) bool {
	price := int64(brickPrice * c.Weight)
	if w.credit < price {
		return false
	}
	w.credit -= price
	return true
}

// judge judges the bricks that a routine has reported, as long as the worker's credit lasts.
// [abi.Call] says how a cell names a brick.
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

// Settles reports whether a cull's test is known to need no probe, for a probe whose first
// voxel is (x, y, z). If the brick there is not judged yet, it may judge it for later probes.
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
