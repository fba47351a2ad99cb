package word

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExtendChangesNoOtherCopy(t *testing.T) {
	allocate := func(n int) []Word { return make([]Word, n) }
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 2))
		some := func() (words []Word) { // of few values, so that a buffer often has them already
			for range r.IntN(3) {
				words = append(words, Word(r.IntN(2)))
			}
			return words
		}
		seqs, want := []Seq{{}}, [][]Word{nil}
		for range 400 {
			from, front, back := max(0, len(seqs)-1-r.IntN(1+int(seed%4))), some(), some()
			s := seqs[from]
			if r.IntN(50) == 0 {
				s = s.Shared()
			}
			seqs, want = append(seqs, Extend(s, front, back, allocate)), append(want, slices.Concat(front, want[from], back))
		}
		for i, s := range seqs {
			var each []Word
			for at := range s.Len() {
				each = append(each, s.At(at))
			}
			if !slices.Equal(All(s), want[i]) || !slices.Equal(each, want[i]) {
				t.Fatalf("seed %d: sequence %d is %v or %v, want %v", seed, i, All(s), each, want[i])
			}
		}
	}
}

func TestGrowingCopiesEachWordAFewTimes(t *testing.T) {
	for _, ends := range [][2]int{{0, 1}, {1, 0}, {1, 1}} {
		for _, dropEvery := range []int{2, 4, 1 << 30} {
			var s Seq
			allocated := 0
			for n := 1; n <= 10000; n++ {
				element := []Word{Word(n)}
				tried := Extend(s, element[:ends[0]*(1-ends[1]*(n/8%2))], element[:ends[1]*(1-ends[0]*(1-n/8%2))], func(n int) []Word {
					allocated += n
					return make([]Word, n)
				})
				if n%dropEvery != 0 {
					s = tried
				}
			}
			if allocated > 12*s.Len() {
				t.Errorf("at the ends %v, with every %dth dropped, %d words took %d", ends, dropEvery, s.Len(), allocated)
			}
		}
	}
}
