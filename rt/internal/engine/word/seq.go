package word

import (
	"slices"
	"unsafe"
)

// A Seq is the components of a dynamic sequence's elements. It is a value: nothing done to a
// copy changes it.
//
// Copies share a buffer, which has spare room at its ends. A word of the buffer is written only
// once, when some sequence first grows over it, so no other sequence can see the change. Adding
// n words one by one, at either end, therefore takes time in proportion to n.
type Seq struct {
	words []Word
	ends  *ends // nil if it must be copied to grow
}

// The ends of a sequence are what it needs in order to grow.
type ends struct {
	*buffer // that holds its words, or nil

	// If the buffer is contested, the words that were last added before and after the
	// sequence's own. They are not in the buffer yet.
	head, tail []Word
}

type buffer struct {
	all    []Word
	lo, hi int  // all[lo:hi] has been written, and may belong to some sequence
	plain  ends // is shared by the sequences that have no head and no tail

	// isContested means that one sequence was once extended in two ways, as when a program
	// tries an element and then drops it. The first extension took the spare room, so the
	// second had to copy everything. To keep that from happening again and again, an addition
	// now waits in head or tail, and moves into the buffer only when the result is itself
	// extended.
	isContested bool
}

// Of returns the sequence of these words, which it keeps.
func Of(words ...Word) Seq { return Seq{words: words} }

// Len returns the number of words.
func (s Seq) Len() int {
	if s.ends == nil {
		return len(s.words)
	}
	return len(s.ends.head) + len(s.words) + len(s.ends.tail)
}

// At returns word i.
func (s Seq) At(i int) Word {
	if e := s.ends; e != nil {
		if i < len(e.head) {
			return e.head[i]
		}
		if i -= len(e.head); i >= len(s.words) {
			return e.tail[i-len(s.words)]
		}
	}
	return s.words[i]
}

func (s Seq) isWhole() bool { return s.Len() == len(s.words) }

// All returns the words of s, which must not be changed.
func All(s Seq) []Word {
	if s.isWhole() {
		return s.words
	}
	return slices.Concat(s.ends.head, s.words, s.ends.tail)
}

// minContested is the length below which a sequence is simply copied, and never counts as
// contested.
const minContested = 64

// Extend returns s with front before it and back after it. If there is no room around s, it
// copies all to memory from allocate.
func Extend(s Seq, front, back []Word, allocate func(n int) []Word) Seq {
	old := s.ends
	if old == nil || old.buffer == nil {
		return s.copied(front, back, false, allocate)
	}
	if !old.isContested {
		if words, ok := old.claim(front, s.words, back); ok {
			return Seq{words, old}
		}
		return s.copied(front, back, old.isTaken(front, s.words, back), allocate)
	}
	words, ok := old.claim(old.head, s.words, old.tail)
	if !ok || len(front)+len(back) > len(words) {
		return s.copied(front, back, true, allocate)
	}
	return Seq{words, &ends{old.buffer, slices.Clone(front), slices.Clone(back)}}
}

func (b *buffer) span(words []Word) (lo, hi int) {
	lo = cap(b.all) - cap(words)
	return lo, lo + len(words)
}

// isTaken reports whether another sequence has grown from these words at an end where they are to grow.
func (b *buffer) isTaken(front, words, back []Word) bool {
	lo, hi := b.span(words)
	return len(words) >= minContested && (len(front) > 0 && lo > b.lo || len(back) > 0 && hi < b.hi)
}

// claim extends a slice of b by front and back. It succeeds if, at each end, the room is free
// or already holds just those words.
func (b *buffer) claim(front, words, back []Word) (_ []Word, ok bool) {
	lo, hi := b.span(words)
	start, end := lo-len(front), hi+len(back)
	switch {
	case start < 0 || end > len(b.all):
		return nil, false
	case lo > b.lo && (start < b.lo || !slices.Equal(b.all[start:lo], front)):
		return nil, false
	case hi < b.hi && (end > b.hi || !slices.Equal(b.all[hi:end], back)):
		return nil, false
	}
	if start < b.lo {
		b.lo = start
		copyWords(b.all[start:], front)
	}
	if end > b.hi {
		b.hi = end
		copyWords(b.all[hi:], back)
	}
	return b.all[start:end], true
}

// copied is Extend into a new buffer. It leaves spare room at each end that is growing now, or
// that had spare room before.
func (s Seq) copied(front, back []Word, isContested bool, allocate func(n int) []Word) Seq {
	var old ends
	var before, after int
	if s.ends != nil {
		old = *s.ends
	}
	n := len(front) + s.Len() + len(back)
	if old.buffer != nil {
		before, after = min(old.lo, n/2), min(len(old.all)-old.hi, n/2)
	}
	if len(front)+len(old.head) > 0 {
		before = n/2 + 2
	}
	if len(back)+len(old.tail) > 0 {
		after = max(n/2+2, min(n-len(back), 3*len(back))) // many words at once are likely to be followed by as many
	}
	b := &buffer{all: allocate(before + n + after), lo: before, hi: before, isContested: isContested}
	b.plain.buffer = b
	for _, run := range [...][]Word{front, old.head, s.words, old.tail, back} {
		copyWords(b.all[b.hi:], run)
		b.hi += len(run)
	}
	return Seq{b.all[b.lo:b.hi], &b.plain}
}

// copyWords copies in pieces, since Go cannot interrupt a copy.
func copyWords(dst, src []Word) {
	const piece = 1 << 20
	for ; len(src) > piece; dst, src = dst[piece:], src[piece:] {
		copy(dst, src[:piece])
	}
	copy(dst, src)
}

// Shared returns a copy of s that several goroutines may use.
func (s Seq) Shared() Seq {
	if s.isWhole() {
		return Seq{words: s.words}
	}
	return Seq{s.words, &ends{head: s.ends.head, tail: s.ends.tail}}
}

var nothing [1]Word

// Address returns where the words are, for as long as s is not assigned to. One word there can always be read.
func (s *Seq) Address() Word {
	if !s.isWhole() {
		*s = Of(All(*s)...)
	}
	if len(s.words) == 0 {
		return Word(uintptr(unsafe.Pointer(&nothing)))
	}
	return Word(uintptr(unsafe.Pointer(&s.words[0])))
}
