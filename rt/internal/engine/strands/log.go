package strands

import (
	"iter"
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A logbook is where a worker's routines write their records; see [abi.Record].
//
// It is far quicker to add to a sequence once for many steps than once for each. So where nothing
// can see that, in a tile of strands that do not print, records wait until their strands are about
// to move or to run portable code.
type logbook struct {
	log      []uint32
	written  int // the cells of log that hold records
	mayWait  bool
	byVector [][]batch   // for each vector of lanes
	operands []word.Word // of one batch, in one lane
}

// waitingBytes is the room for records that wait. They should stay in the CPU's L2 cache.
const waitingBytes = 256 << 10

// openLog makes room for all that a call on some blocks can write, and returns where that starts.
func (w *Worker) openLog(s *store, blocks int) abi.Address {
	bytes := blocks * w.run.vector.Needs.LogBytes
	if w.log == nil {
		w.must(memory.Check(bytes + waitingBytes))
		w.log = raster.View[uint32](raster.Bytes(word.Aligned((bytes + waitingBytes) / 8)))
	}
	if 4*w.written > waitingBytes {
		w.carryOut(s, math.MaxInt)
	}
	return addressOf(w.log) + 4*abi.Address(w.written)
}

// A record is one in the log, with the strands that it is for.
type record struct {
	*abi.Record
	deed          *abi.Deed
	first, vector int // the first strand of its block, and which of the block's vectors it is for
}

func (w *Worker) recordAt(s *store, at int) record {
	r := (*abi.Record)(unsafe.Pointer(&w.log[at]))
	offset := int(r.Lanes - addressOf(s.cells))
	return record{r, &w.run.vector.Needs.Deeds[r.Deed], offset / (abi.SlotBytes * s.Slots) * s.lanes(), offset % abi.SlotBytes / w.run.path.VectorBytes()}
}

// records yields those from one cell of the log on, and where they are.
func (w *Worker) records(s *store, from int) iter.Seq2[int, record] {
	return func(yield func(int, record) bool) {
		for at := from; at < w.written; {
			r := w.recordAt(s, at)
			if !yield(at, r) {
				return
			}
			at += (1 + r.deed.Operands) * w.run.path.VectorBytes() / 4
		}
	}
}

// bitOf returns the bit that stands for a lane of a vector in a record's mask.
func (r *run) bitOf(lane int) uint32 {
	if r.LongInt && !r.Double { // the mask has two
		return 1 << (2 * lane)
	}
	return 1 << lane
}

// closeLog ends a call. It strikes the strands that have bailed from its records, and runs the
// portable code for them. It returns how many of those have changed their status.
func (w *Worker) closeLog(m *method, s *store, from, to int) (left int) {
	start := w.written
	w.written = int(w.call.Log-addressOf(w.log)) / 4
	if w.call.Redo == 0 {
		if !w.mayWait {
			w.carryOut(s, math.MaxInt)
		}
		return 0
	}
	for _, r := range w.records(s, start) {
		for lane := range w.run.lanesPerPass {
			if s.status(r.first+r.vector*w.run.lanesPerPass+lane) == abi.Redo {
				r.Mask &^= w.run.bitOf(lane)
			}
		}
	}
	if !w.run.Prints {
		return w.applyPortable(m, abi.Redo, s, from, to)
	}
	// If a strand fails, only those before it have printed, as it would be with no routine.
	written := w.written
	w.written = 0
	defer func() {
		if w.written = written; w.store == nil {
			w.carryOut(s, math.MaxInt)
		} else {
			w.carryOut(s, w.at())
		}
	}()
	return w.applyPortable(m, abi.Redo, s, from, to)
}
