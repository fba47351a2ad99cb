package probe

import (
	"sync"
	"sync/atomic"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
)

// A brickMemory is the range of a brick's samples, once some run has read them. A verdict depends
// on the run's inputs, but the range does not.
type brickMemory struct {
	isClaimed, isKnown atomic.Bool // one worker may write samples, and has done so
	samples            bounds.Interval
}

// A memoryKey names the bricks of one image for probes of one size.
type memoryKey struct {
	first *byte // of the samples
	as    abi.SampleType
	size  [3]int
	taps  int
}

// maxRemembered limits the bricks that Recall looks at before any strand runs, to a few
// milliseconds' worth. A volume of 512³ reals has so many.
const maxRemembered = 1 << 18

// Recall judges the bricks whose samples earlier runs have read, and has c leave in kept what it
// learns of the others. The samples must be the same in all those runs.
func (c *Cull) Recall(kept *sync.Map) {
	if c.row == 0 || len(c.bricks)-1 > maxRemembered {
		return
	}
	key := memoryKey{&c.samples.original.Data[0], c.samples.Type, c.samples.Grid.Size, c.taps}
	memory, isThere := kept.Load(key)
	if !isThere {
		memory, _ = kept.LoadOrStore(key, make([]brickMemory, len(c.bricks)-1))
	}
	c.memory = memory.([]brickMemory)
	for brick := range c.memory {
		if m := &c.memory[brick]; m.isKnown.Load() {
			c.decide(brick, m.samples)
		}
	}
}

func (c *Cull) remember(brick int, samples bounds.Interval) {
	if c.memory == nil {
		return
	}
	if m := &c.memory[brick]; m.isClaimed.CompareAndSwap(false, true) {
		m.samples = samples
		m.isKnown.Store(true)
	}
}
