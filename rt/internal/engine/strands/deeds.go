package strands

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// carryOut empties the log. It does what the records say for the strands below some number, a
// strand at a time.
func (w *Worker) carryOut(s *store, below int) {
	if w.written == 0 {
		return
	}
	perPass, first := w.run.lanesPerPass, math.MaxInt
	for _, r := range w.records(s, 0) {
		first = min(first, r.first)
	}
	for at, r := range w.records(s, 0) {
		n := (r.first-first)/perPass + r.vector
		for len(w.byVector) <= n {
			w.byVector = append(w.byVector, nil)
		}
		w.byVector[n] = addToBatches(w.byVector[n], r, at, w.run.path.VectorBytes()/4)
	}
	w.store, w.written = s, 0
	defer func() {
		for n := range w.byVector {
			w.byVector[n] = w.byVector[n][:0]
		}
	}()
	for n, batches := range w.byVector {
		for lane := 0; len(batches) > 0 && lane < perPass && first+n*perPass+lane < below; lane++ {
			w.first, w.lane = first, n*perPass+lane
			w.carryOutLane(batches, lane)
		}
	}
	w.store = nil
}

// A batch is one record, or several that append to one sequence for the same lanes.
type batch struct {
	*abi.Deed
	mask     uint32
	operands []int32 // where in the log the vector of each operand starts, for all the records
}

// carryOutLane does what some batches say for the running strand, which has a lane of their vectors.
func (w *Worker) carryOutLane(batches []batch, lane int) {
	for _, b := range batches {
		if b.mask&w.run.bitOf(lane) == 0 {
			continue
		}
		w.operands = slices.Grow(w.operands[:0], len(b.operands))[:len(b.operands)]
		readLane(w.operands, w.log[lane<<w.store.wide:], b.operands, w.store.wide == 1)
		switch b.Kind {
		case abi.Print:
			w.Write(b.Format, w.operands...)
		case abi.New:
			w.New(w.operands)
		case abi.Append:
			*w.Seq(b.Seq) = w.Append(*w.Seq(b.Seq), w.operands...)
		case abi.Prepend:
			*w.Seq(b.Seq) = w.Prepend(*w.Seq(b.Seq), w.operands...)
		case abi.Replace:
			*w.Seq(b.Seq) = word.Of(w.copyOf(word.Of(w.operands...))...)
		}
	}
}

func readLane(words []word.Word, cells []uint32, places []int32, isWide bool) {
	words = words[:len(places)]
	for n := 0; isWide && n < len(places); n++ {
		words[n] = word.Word(cells[places[n]]) | word.Word(cells[places[n]+1])<<32
	}
	for n := 0; !isWide && n < len(places); n++ {
		words[n] = word.Pack(int32(cells[places[n]]))
	}
}

// addToBatches puts a record, which starts at some cell, into the batches of its vector. It joins
// the last that appends to the same sequence, if it can.
func addToBatches(batches []batch, r record, at, perVector int) []batch {
	n := len(batches) - 1
	for n >= max(0, len(batches)-maxInterleaved) && batches[n].Kind == abi.Append && batches[n].Seq != r.deed.Seq {
		n--
	}
	if n < 0 || r.deed.Kind != abi.Append || batches[n].Kind != abi.Append || batches[n].Seq != r.deed.Seq || batches[n].mask != r.Mask {
		n, batches = len(batches), slices.Grow(batches, 1)[:len(batches)+1]
		batches[n] = batch{r.deed, r.Mask, batches[n].operands[:0]}
	}
	for range r.deed.Operands {
		at += perVector
		batches[n].operands = append(batches[n].operands, int32(at))
	}
	return batches
}

// maxInterleaved is how many sequences may grow in turns, and still each in one batch.
const maxInterleaved = 8

// noteLengths brings the slots up to date in which routines read the lengths of the running strand's sequences.
func (w *Worker) noteLengths() {
	for _, l := range w.store.Lengths {
		w.store.set(w.at(), l.Slot, w.run.PackInt(int64(w.Seq(l.Seq).Len()/l.Width)))
	}
}
