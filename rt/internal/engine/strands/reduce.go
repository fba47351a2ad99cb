package strands

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// sectionSize is the number of strands in a section, which is what one task of a reduction
// takes. It does not depend on the number of workers, so neither does the rounding of the
// result.
const sectionSize = 4096

// Member returns the next strand of a set after the given one, or -1 if there is none. To get
// the first, pass -1.
func (w *Worker) Member(set abi.StrandSet, after int) int {
	return w.run.world.member(set, after+1, w.run.world.n)
}

// MemberOfSection is Member for a loop that may be given to Reduce. Within Reduce, it returns
// only strands of the worker's section.
func (w *Worker) MemberOfSection(set abi.StrandSet, after int) int {
	if !w.inSection {
		return w.Member(set, after)
	}
	x, first := w.run.world, int(w.task)*sectionSize
	return x.member(set, max(after+1, first), min(x.n, first+sectionSize))
}

// member returns the first strand of a set from i up to end, or -1.
func (x *world) member(set abi.StrandSet, i, end int) int {
	for ; i < end; i++ {
		if set == abi.ActiveStrands && x.chunks[i/chunkSize].active == 0 {
			i |= chunkSize - 1 // the last of this chunk
			continue
		}
		if status := x.status(i); status != abi.Dead && (set == abi.AllStrands || (status == abi.Stable) == (set == abi.StableStrands)) {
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

// Reduce runs a loop over each section of the strands, in parallel, and returns each section's
// results. There is always at least one section.
func (w *Worker) Reduce(loop func(*Worker) []word.Word) [][]word.Word {
	sections := make([][]word.Word, max(1, divideUp(int64(w.run.world.n), sectionSize)))
	w.nested(func() error {
		return w.run.parallel(int64(len(sections)), func(w *Worker, section int64) {
			w.inSection = true
			sections[section] = loop(w)
			w.inSection = false
		})
	})
	return sections
}

// nested runs parallel tasks from within a global block. The block's own worker takes some of
// them, so afterwards its state is set back to that of global code.
func (w *Worker) nested(tasks func() error) {
	err := tasks()
	w.task, w.store = 0, nil
	if err != nil {
		panic(failure{err})
	}
}

// Merge combines result n of the sections that Reduce gave.
func Merge[T word.Scalar](sections [][]word.Word, n int, combine func(x, y T) T) T {
	result := word.Unpack[T](sections[0][n])
	for _, section := range sections[1:] {
		result = combine(result, word.Unpack[T](section[n]))
	}
	return result
}

// Total is Merge for a sum of reals. It adds up the rounding errors of its additions
// separately, and corrects the total by them (compensated summation).
func Total[R word.Real](sections [][]word.Word, n int) R {
	var total, lost float64
	for _, section := range sections {
		x := float64(word.Unpack[R](section[n]))
		next := total + x
		added := next - total
		total, lost = next, lost+((total-(next-added))+(x-added))
	}
	if math.IsNaN(lost) { // a section is infinite
		return R(total)
	}
	return R(total + lost)
}
