package strands

import (
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Worker runs tasks, and is how generated code reaches the rest of the run.
type Worker struct {
	run       *run
	number    int // among the run's workers
	task      int64
	inSection bool // the task is a section of a reduction
	call      *abi.Call
	flags     []byte // for each site, not 0 if a probe there has been outside its domain

	// The strand whose portable code is running.
	store       *store
	block       unsafe.Pointer
	first, lane int
	stamp       stamp

	tile    *tile
	printed journal
	births  births
	queries []query
	docket
	logbook
	patch32 []float32 // the buffer of Patch, if reals have 32 bits
	patch64 []float64
}

func (r *run) newWorker(number int) *Worker {
	memory := raster.Bytes(word.Aligned(max(r.vector.Needs.CallBytes, abi.FlagsOffset+len(r.Sites))/8 + 1))
	return &Worker{
		run:     r,
		number:  number,
		call:    (*abi.Call)(unsafe.Pointer(&memory[0])),
		flags:   memory[abi.FlagsOffset:][:len(r.Sites)],
		docket:  r.newDocket(),
		queries: make([]query, r.Layout.Queries),
	}
}

// maxCall is the most blocks that a routine is given at once.
const maxCall = 64

// apply runs a method in the blocks from one number up to another, for the strands whose status
// calls for it. It returns how many of those have changed their status. Strands that the
// routine gives up on, which it marks Redo, run again in the portable code.
func (w *Worker) apply(m *method, s *store, from, to int) int {
	if m.portable == nil && m.routine == nil || from == to {
		return 0
	}
	if m.routine == nil {
		return w.applyPortable(m, m.runs, s, from, to)
	}
	// Go cannot interrupt a routine, and one with a loop may run for long before it gives up.
	// So it gets only a few blocks at a call, with a poll before each call.
	// Any other gets no more than its log should have room for.
	needs, most := &w.run.vector.Needs, maxCall
	if needs.Loops {
		most = 2
	}
	if to-from > most {
		left := 0
		for ; from < to; from += most {
			w.Poll()
			left += w.apply(m, s, from, min(to, from+most))
		}
		return left
	}
	call, blockBytes := w.call, abi.Address(abi.SlotBytes*s.Slots)
	call.Blocks = addressOf(s.cells) + abi.Address(from)*blockBytes
	call.End, call.Uniforms = call.Blocks+abi.Address(to-from)*blockBytes, addressOf(w.run.uniforms)
	if m.uniforms != nil {
		call.Uniforms = addressOf(m.uniforms)
	}
	call.Left, call.Redo = 0, 0
	start := addressOf(w.visits)
	call.Visits, call.VisitsEnd = start, start+4*abi.Address(len(w.visits))
	if needs.LogBytes > 0 {
		call.Log = w.openLog(s, most)
	}
	m.routine(call)
	w.credit += int64((to-from)*s.lanes()) * w.wage
	if call.Visits != start {
		w.judgeVisits(w.visits[:(call.Visits-start)/4])
	}
	if w.log != nil || call.Redo != 0 {
		return int(call.Left) + w.closeLog(m, s, from, to)
	}
	return int(call.Left)
}

func addressOf[T any](s []T) abi.Address {
	return abi.Address(uintptr(unsafe.Pointer(unsafe.SliceData(s))))
}

// applyPortable is apply with the portable code, for the strands whose status is due.
func (w *Worker) applyPortable(m *method, due abi.Status, s *store, from, to int) (left int) {
	w.carryOut(s, math.MaxInt)
	if s.Seqs > 0 {
		const literalBytes = 64 // for the short sequences that generated code makes itself
		w.must(memory.Check((to - from) * s.lanes() * s.Seqs * literalBytes))
	}
	w.store = s
	lanes, wide, portable := s.lanes(), s.wide&1, m.portable
	for first := from * lanes; first < to*lanes; first += lanes {
		statuses := &s.block(first)[0]
		w.block, w.first = unsafe.Pointer(statuses), first
		for pending := s.lanesWith(statuses, due); pending != 0; pending &= pending - 1 {
			w.lane = pending.first(wide)
			status := portable(w)
			if s.Lengths != nil {
				w.noteLengths()
			}
			if status != due {
				s.setStatus(w.at(), status)
				if status != m.runs {
					left++
				}
			}
		}
	}
	w.store = nil
	return left
}

// at returns the number of the running strand in its store.
func (w *Worker) at() int { return w.first + w.lane }

// Strand returns the block and the lane of the strand that is running.
func Strand[Block any](w *Worker) (*Block, int) { return (*Block)(w.block), w.lane }

// allocate returns n zeros, or ends the run.
func allocate[T any](w *Worker, n int) []T {
	s, err := memory.Make[T](n)
	w.must(err)
	return s
}

// grown returns s with room for n more elements, or ends the run.
func grown[T any](w *Worker, s []T, n int) []T {
	s, err := memory.Grow(s, n)
	w.must(err)
	return s
}

// Patch returns the voxels around a position near or beyond the edge of an image. They are
// valid until the next call. If the image has no border and the position is outside its domain,
// Patch flags the probe's site.
func Patch[R word.Real](w *Worker, samples *probe.Samples, border abi.Border, site, taps int, position ...R) []R {
	buffer := (*[]R)(unsafe.Pointer(&w.patch32))
	if unsafe.Sizeof(R(0)) == 8 {
		buffer = (*[]R)(unsafe.Pointer(&w.patch64))
	}
	patch, outside := probe.Patch((*buffer)[:0], samples, border, taps, position)
	if outside && border == abi.NoBorder {
		w.flags[site] = 1
	}
	*buffer = patch
	return patch
}
