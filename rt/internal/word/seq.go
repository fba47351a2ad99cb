package word

import (
	"slices"
	"unsafe"
)

// MaxSeq limits the numbers in a dynamic sequence.
const MaxSeq = 1 << 28

// A Seq is the components of a dynamic sequence's elements. It is a value: nothing
// done to a copy changes it. Appending to the longest copy reuses its memory, so
// a sequence can grow in linear time.
type Seq struct {
	words []Word
	used  *int // how much of the memory any copy uses; nil if it must not be extended
}

// Of returns the sequence of these words, which it keeps.
func Of(words ...Word) Seq { return Seq{words: words} }

// Len returns the number of words.
func (s Seq) Len() int { return len(s.words) }

// At returns word i.
func (s Seq) At(i int) Word { return s.words[i] }

// Words returns the words, which must not be changed.
func (s Seq) Words() []Word { return s.words }

// Append returns s followed by more.
func (s Seq) Append(more ...Word) Seq {
	if s.used == nil || *s.used != len(s.words) {
		s = Seq{slices.Clip(s.words), new(int)}
	}
	s.words = append(s.words, more...)
	*s.used = len(s.words)
	return s
}

// Room returns how many words can be appended to s in place.
func (s Seq) Room() int {
	if s.used == nil || *s.used != len(s.words) {
		return 0
	}
	return cap(s.words) - len(s.words)
}

// Within returns an empty sequence that can grow in place to fill this memory.
func Within(memory []Word) Seq { return Seq{memory[:0], new(int)} }

// Shared returns a copy of s that several goroutines may use.
func (s Seq) Shared() Seq { return Seq{words: s.words} }

var nothing [1]Word

// Address returns where the words are. One word there can always be read.
func (s Seq) Address() Word {
	if len(s.words) == 0 {
		return Word(uintptr(unsafe.Pointer(&nothing)))
	}
	return Word(uintptr(unsafe.Pointer(&s.words[0])))
}
