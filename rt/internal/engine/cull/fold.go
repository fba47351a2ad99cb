package cull

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
)

// The extremes of some rows of samples are the least and the greatest at each place.
type extremes[T probe.Sample] struct{ lo, hi []T }

func (e extremes[T]) from(n int) extremes[T] { return extremes[T]{e.lo[n:], e.hi[n:]} }

// pad repeats the voxels at the ends of a row that has only the places from one up to another.
func (e extremes[T]) pad(from, to, length, width int) {
	for x := from - 1; x >= 0; x-- {
		e.lo[x], e.hi[x] = e.lo[x+width], e.hi[x+width]
	}
	for x := to; x < length; x++ {
		e.lo[x], e.hi[x] = e.lo[x-width], e.hi[x-width]
	}
}

// twoExtremes cuts the judge's scratch memory into extremes of two lengths.
func twoExtremes[T probe.Sample](j *Judge, m, n int) (first, second extremes[T]) {
	if words := 2*(m+n)*int(unsafe.Sizeof(T(0)))/8 + 1; len(j.scratch) < words {
		j.scratch = make([]uint64, words)
	}
	all := unsafe.Slice((*T)(unsafe.Pointer(&j.scratch[0])), 2*(m+n))
	return extremes[T]{all[:m], all[m : 2*m]}, extremes[T]{all[2*m:][:n], all[2*m+n:]}
}

// rows says what to fold.
type rows struct {
	length, stride, count int
	ahead                 int  // how far beyond them the samples are that should be prefetched
	areDifferences        bool // fold lo minus hi, of reals
}

// A folding is the arguments of fold. Assembly knows this layout.
type folding struct {
	toLo, toHi, fromLo, fromHi unsafe.Pointer
	length, stride, ahead      int // in bytes
	rows                       int
}

// fold sets a row to the extremes of several.
func fold[T probe.Sample](j *Judge, to, from extremes[T], r rows) {
	lo, hi, end := to.lo[:r.length], to.hi[:r.length], (r.count-1)*r.stride+r.length
	fromLo, fromHi, bytes := from.lo[:end], from.hi[:end], int(unsafe.Sizeof(lo[0]))
	f := folding{
		unsafe.Pointer(&lo[0]), unsafe.Pointer(&hi[0]), unsafe.Pointer(&fromLo[0]), unsafe.Pointer(&fromHi[0]),
		r.length * bytes, r.stride * bytes, r.ahead * bytes, r.count,
	}
	if j.withVectors && foldVectors(j.samples.Type, r.areDifferences, &f) {
		return
	}
	for at := 0; at+r.length <= end; at += r.stride {
		for x, least := range fromLo[at:][:r.length] {
			greatest := fromHi[at+x]
			if r.areDifferences {
				least, greatest = least-greatest, least-greatest
			}
			if at > 0 {
				least, greatest = min(least, lo[x]), max(greatest, hi[x])
			}
			lo[x], hi[x] = least, greatest
		}
	}
}
