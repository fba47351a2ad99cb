package strands

import (
	"cmp"
	"errors"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/reduction"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// Seq returns one of the running strand's dynamic sequences.
func (w *Worker) Seq(n int) *word.Seq { return &w.store.seqs[w.at()*w.store.Seqs+n] }

// Append returns s followed by more.
func (w *Worker) Append(s word.Seq, more ...word.Word) word.Seq { return w.extend(nil, s, more) }

// Prepend returns s after more.
func (w *Worker) Prepend(s word.Seq, more ...word.Word) word.Seq { return w.extend(more, s, nil) }

// Join returns one sequence followed by another. It extends the longer one, so that usually
// only the shorter is copied.
func (w *Worker) Join(front, back word.Seq) word.Seq {
	if front.Len() < back.Len() {
		return w.extend(word.All(front), back, nil)
	}
	return w.extend(nil, front, word.All(back))
}

func (w *Worker) extend(front []word.Word, s word.Seq, back []word.Word) word.Seq {
	w.needWords(float64(len(front) + s.Len() + len(back)))
	return word.Extend(s, front, back, func(n int) []word.Word { return allocate[word.Word](w, n) })
}

// Range returns lo..hi.
func (w *Worker) Range(lo, hi int64) word.Seq {
	if hi < lo {
		return word.Seq{}
	}
	w.needWords(float64(uint64(hi-lo)) + 1)
	words := allocate[word.Word](w, int(hi-lo+1))
	for i := range words {
		words[i] = w.run.PackInt(lo + int64(i))
	}
	return word.Of(words...)
}

func (w *Worker) needWords(n float64) {
	if n > abi.MaxSeq {
		w.must(bind.ErrLongSeq)
	}
}

// SetElement returns s with another element at an index. If the caller owns s, that is changed in place.
func SetElement[T word.Scalar](w *Worker, s word.Seq, isOwned bool, index int, element []T) word.Seq {
	if !isOwned {
		s = word.Of(w.copyOf(s)...)
	}
	words := word.All(s)[index*len(element):]
	for n, x := range element {
		words[n] = word.Pack(x)
	}
	return s
}

func (w *Worker) copyOf(s word.Seq) []word.Word {
	words := allocate[word.Word](w, s.Len())
	copy(words, word.All(s))
	return words
}

// Reverse returns the elements of s, which have width words each, in the opposite order.
func Reverse(w *Worker, s word.Seq, width int) word.Seq {
	words := w.copyOf(s)
	slices.Reverse(words)
	for element := range slices.Chunk(words, width) {
		slices.Reverse(element)
	}
	return word.Of(words...)
}

// Sort returns ints or reals in ascending order, with any NaN last.
func Sort(w *Worker, s word.Seq, areReals bool) word.Seq {
	words, r := w.copyOf(s), w.run
	if areReals {
		// Compare puts a NaN before all numbers, so turn them round.
		slices.SortFunc(words, func(a, b word.Word) int { return cmp.Compare(-r.UnpackReal(b), -r.UnpackReal(a)) })
		return word.Of(words...)
	}
	// With its sign flipped, an int sorts as a word does, which is several times as fast as through a function.
	const sign = 1 << 63
	for i, n := range words {
		words[i] = word.Word(r.UnpackInt(n)) ^ sign
	}
	slices.Sort(words)
	for i, n := range words {
		words[i] = r.PackInt(int64(n ^ sign))
	}
	return word.Of(words...)
}

// Bins returns the counts of an empty histogram.
func Bins(w *Worker, site int, lo, hi float64, n int64) word.Seq {
	w.refuse(site, reduction.CheckBins(lo, hi, n))
	return word.Of(allocate[word.Word](w, int(n))...)
}

// Tally counts x in a histogram that Bins has made, in place.
func Tally[R word.Real](w *Worker, counts word.Seq, lo, hi, x R) {
	bins := reduction.NewBins(lo, hi, counts.Len())
	if bin := bins.Find(x); bin >= 0 {
		w.count(counts, bin, 1)
	}
}

func (w *Worker) count(counts word.Seq, bin int, more int64) {
	r, words := w.run, word.All(counts)
	total := r.UnpackInt(words[bin]) + more
	if words[bin] = r.PackInt(total); r.UnpackInt(words[bin]) != total {
		w.must(errors.New("a bin of a histogram has more values than a 32-bit int can count; compile with --long-int"))
	}
}
