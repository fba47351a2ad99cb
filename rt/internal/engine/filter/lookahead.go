package filter

import "unsafe"

// A lookahead is what the next piece of work will read and write. A routine prefetches it while
// it computes, or else the CPU would do nothing but wait for memory, and then nothing but compute.
type lookahead struct{ source, target stream }

// A stream is rows in memory that are prefetched in step with those that a routine makes.
// The zero value asks for nothing. All numbers are in bytes.
type stream struct {
	first  uintptr // may lie outside the image, where a prefetch does no harm
	pitch  int
	stride int // how far it moves with each result
}

func (s samples) stream(offset, pitch int) stream {
	size := s.kind.Size()
	return stream{uintptr(unsafe.Pointer(&s.data[0])) + uintptr(offset*size), pitch * size, size}
}

// after returns where the tile after this one lies.
func (p *pass[R]) after(i int, target []R, from samples) lookahead {
	next := p.tile(i + 1)
	first := p.offset(next, next.first.size)
	ahead := lookahead{source: from.stream(first, p.pitch())}
	if next.first.size > 0 { // an earlier tile has reached into it
		ahead.source = from.stream(first+p.reach*p.inner, p.pitch())
	}
	if to := samplesOf(target); &to.data[0] != &from.data[0] {
		ahead.target = to.stream(first, p.pitch())
	}
	return ahead
}
