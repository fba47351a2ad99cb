package strands

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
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
