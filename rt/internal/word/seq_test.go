package word

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAppendChangesNoOtherCopy(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	seqs, want := []Seq{{}}, [][]Word{nil}
	for n := range Word(500) {
		from := max(0, len(seqs)-1-r.IntN(3))
		seqs, want = append(seqs, seqs[from].Append(n)), append(want, slices.Concat(want[from], []Word{n}))
	}
	for i, s := range seqs {
		if !slices.Equal(s.Words(), want[i]) {
			t.Fatalf("sequence %d is %v, want %v", i, s.Words(), want[i])
		}
	}
}
