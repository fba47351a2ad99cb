package cull

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// A memoryKey names the cubes of one image for probes of one size.
type memoryKey struct {
	first                 *byte // of the samples
	as                    abi.SampleType
	size                  [3]int
	taps, apron, channels int
}

// maxRemembered limits the bricks whose ranges are kept, to 16 MiB. A scalar volume of 512³ has so many.
const maxRemembered = 2048

// Recall has t use the ranges of samples that earlier runs have left in kept, and leave there
// those that it reads. A verdict depends on the run's inputs, but a range does not. The samples
// must be the same in all those runs.
func (t *Table) Recall(kept *sync.Map) {
	if t.marks == nil || len(t.marks)*t.channels() > maxRemembered {
		return
	}
	key := memoryKey{probe.Identity(t.samples), t.samples.Type, t.samples.Grid.Size, t.Taps, t.apron(), t.channels()}
	memory, _ := kept.LoadOrStore(key, make([]atomic.Pointer[ranges], len(t.marks)))
	t.memory = memory.([]atomic.Pointer[ranges])
}

func (t *Table) recalled(b brick) ranges {
	if t.memory == nil || t.memory[t.number(b)].Load() == nil {
		return nil
	}
	return *t.memory[t.number(b)].Load()
}

func (j *Judge) remember(b brick) {
	if j.memory != nil {
		j.memory[j.number(b)].Store(new(slices.Clone(j.ranges)))
	}
}
