package strands

import (
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
)

// births holds the arguments of strands that have been asked for but not yet made. The stamps
// say who asked and when, which decides their order.
type births struct {
	stamps []stamp
	words  []word.Word
	seqs   []word.Seq
}

// maxBirths limits the strands that are made one by one, in one step.
const maxBirths = 1 << 28

// New asks for a strand with these arguments.
func (w *Worker) New(words []word.Word, seqs ...word.Seq) {
	b, d := &w.births, &w.run.first
	before := int64(len(b.stamps))
	if d.listing {
		d.total++
		if d.total > program.MaxStrands {
			panic(failure{d.errTooMany()})
		}
		if d.total <= d.from || d.total > d.to {
			return
		}
		b, before = &d.listed, d.total-1-d.from
	} else {
		b.stamps = append(grown(w, b.stamps, 1), w.now())
	}
	if before >= maxBirths {
		w.must(fmt.Errorf("more than the limit of %d strands are made at once", maxBirths))
	}
	b.words, b.seqs = append(grown(w, b.words, len(words)), words...), grown(w, b.seqs, len(seqs))
	for _, s := range seqs {
		b.seqs = append(b.seqs, s.Shared())
	}
}

// place gives strand i of s the arguments of birth n, and marks it Fresh.
func (b *births) place(s *store, i, n int) {
	for k, slot := range s.Params {
		s.set(i, slot, b.words[n*len(s.Params)+k])
	}
	for k, seq := range s.SeqParams {
		s.seqs[i*s.Seqs+seq] = b.seqs[n*len(s.SeqParams)+k]
	}
	s.setStatus(i, abi.Fresh)
}
