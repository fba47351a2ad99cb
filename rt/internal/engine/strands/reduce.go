package strands

import (
	"math"

	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// The sets of strands that a global block can run over.
const (
	allStrands = iota
	activeStrands
	stableStrands
	inPart = 4 // added to one of those, it means only the part that Reduce is at
)

// partSize is the strands that one task of a reduction takes.
const partSize = 4096

// Member returns the strand of a set that comes after the given one, or -1. The
// first comes after -1.
func (w *Worker) Member(set, after int) int {
	x := w.run.world
	i, end := after+1, x.n
	if set >= inPart && w.inPart {
		i, end = max(i, int(w.task)*partSize), min(end, int(w.task+1)*partSize)
	}
	for set %= inPart; i < end; i++ {
		if set == activeStrands && x.chunks[i/chunkSize].active == 0 {
			i |= chunkSize - 1
			continue
		}
		if status := x.status(i); status != Dead && (set == allStrands || (status == Stable) == (set == stableStrands)) {
			return i
		}
	}
	return -1
}

// MemberWord returns a slot of a strand that Member gave.
func (w *Worker) MemberWord(strand, slot int) word.Word { return w.run.world.get(strand, slot) }

// MemberSeq returns a dynamic sequence of a strand that Member gave.
func (w *Worker) MemberSeq(strand, n int) word.Seq {
	return w.run.world.seqs[strand*w.run.Layout.Seqs+n].Shared()
}

// Reduce returns the results of a loop for each part of the strands, of which there
// is at least one.
func (w *Worker) Reduce(loop func(*Worker) []word.Word) [][]word.Word {
	parts := make([][]word.Word, max(1, divideUp(int64(w.run.world.n), partSize)))
	w.nested(func() error {
		return w.run.parallel(int64(len(parts)), func(w *Worker, part int64) {
			w.inPart = true
			parts[part] = loop(w)
			w.inPart = false
		})
	})
	return parts
}

// nested runs tasks from within a global block.
func (w *Worker) nested(tasks func() error) {
	err := tasks()
	if w.task, w.store = 0, nil; err != nil {
		panic(failure{err})
	}
}

// Merge combines result n of the parts that Reduce gave.
func Merge[T word.Scalar](parts [][]word.Word, n int, combine func(x, y T) T) T {
	result := word.Unpack[T](parts[0][n])
	for _, part := range parts[1:] {
		result = combine(result, word.Unpack[T](part[n]))
	}
	return result
}

// Total is Merge for a sum of reals. It keeps what each addition loses.
func Total[R word.Real](parts [][]word.Word, n int) R {
	var total, lost float64
	for _, part := range parts {
		x := float64(word.Unpack[R](part[n]))
		next := total + x
		added := next - total
		total, lost = next, lost+((total-(next-added))+(x-added))
	}
	if math.IsNaN(lost) { // a part is infinite
		return R(total)
	}
	return R(total + lost)
}
