package strands

import (
	"slices"

	"github.com/godiderot/diderot/rt/abi"
)

// counts says which chunks of a world have active strands, so that a step need not look at the
// others. A chunk is chunkSize strands in a row. One that is full and has no active strand
// cannot change, so it is closed, and is not counted again.
type counts struct {
	chunks []census // one for each chunk
	open   []int    // in order, the chunks that have an active strand or room for one
	closed int      // the number of stable strands in the closed chunks
}

// A census counts the strands of one chunk. Any that is neither dead nor stable counts as
// active.
type census struct {
	active, stable int
	isClosed       bool
}

func (x *world) count(chunk int) {
	var c census
	for first := chunk * chunkSize; first < min((chunk+1)*chunkSize, x.n); first += x.lanes() {
		statuses := &x.block(first)[0]
		dead, stable := x.lanesWith(statuses, abi.Dead).len(), x.lanesWith(statuses, abi.Stable).len()
		c.active, c.stable = c.active+x.lanes()-dead-stable, c.stable+stable
	}
	x.chunks[chunk] = c
}

// reopen forgets the counts of all chunks from the one that has strand first. The caller must
// then count those chunks.
func (x *world) reopen(first int) {
	kept := first / chunkSize
	for _, c := range x.chunks[kept:] {
		if c.isClosed {
			x.closed -= c.stable
		}
	}
	stillOpen, _ := slices.BinarySearch(x.open, kept)
	x.chunks, x.open = x.chunks[:kept], x.open[:stillOpen]
	for chunk := kept; chunk*chunkSize < x.n; chunk++ {
		x.chunks, x.open = append(x.chunks, census{}), append(x.open, chunk)
	}
}

// recount counts the strands from number first on again.
func (x *world) recount(first int) {
	x.reopen(first)
	for chunk := first / chunkSize; chunk < len(x.chunks); chunk++ {
		x.count(chunk)
	}
}

// tally adds up the chunks' counts, and closes the chunks that it can. Once more than a quarter
// of the strands that are not settled are dead, it removes the dead ones.
func (x *world) tally() {
	x.active, x.stable = 0, x.closed
	x.open = slices.DeleteFunc(x.open, func(chunk int) bool {
		c := &x.chunks[chunk]
		x.active, x.stable = x.active+c.active, x.stable+c.stable
		c.isClosed = c.active == 0 && (chunk+1)*chunkSize <= x.n
		if c.isClosed {
			x.closed += c.stable
		}
		return c.isClosed
	})
	if settled := x.settled(); 4*(x.active+x.stable-settled) < 3*(x.n-settled) {
		x.keep(settled)
		x.recount(settled)
	}
}
