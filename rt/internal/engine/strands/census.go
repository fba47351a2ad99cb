package strands

import (
	"slices"

	"github.com/godiderot/diderot/rt/abi"
)

// counts says where a world's active strands are, so that a step need not look at all the others.
type counts struct {
	chunks []census // of each chunkSize strands
	open   []int    // in order, the chunks that have an active strand or room for one
	closed int      // the stable strands of all other chunks
}

// A census counts some strands.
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

// reopen forgets the counts of the strands from number first on, whose chunks must then be counted.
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

// tally brings the totals up to date, and drops dead strands once they are many.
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
