package strands

import (
	"math/bits"

	"github.com/godiderot/diderot/rt/internal/engine/spatial"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A query is a sphere query in progress.
type query struct {
	next, leaf, found int32
	near              uint32 // the lanes of the leaf that are still to come
}

// Search starts sphere query n.
func (w *Worker) Search(n int) { w.queries[n] = query{} }

// Advance moves query n to the next strand whose squared distance from the centre
// is below reach, and reports whether there was one.
func Advance[R word.Real](w *Worker, n int, reach R, centre [3]R) bool {
	x, q := w.run.world, &w.queries[n]
	if q.near == 0 {
		box := spatial.Around(centre, reach)
		for q.near == 0 {
			q.leaf, q.next = treeOf[R](x).Next(q.next, &box)
			if q.leaf < 0 {
				return false
			}
			q.near = within(x.peers, int(q.leaf), len(x.Pos), reach, &centre)
		}
	}
	q.found = q.leaf*int32(x.lanes()) + int32(bits.TrailingZeros32(q.near))
	q.near &= q.near - 1
	return true
}

// within returns a bit for each strand of a leaf whose squared distance from the centre is
// below reach. Bit n stands for lane n, even in a wide store.
func within[R word.Real](peers *store, leaf, axes int, reach R, centre *[3]R) (near uint32) {
	var none vector
	block, coordinates := peers.block(leaf*peers.lanes()), [3]*vector{&none, &none, &none}
	for axis := range axes {
		coordinates[axis] = &block[axis]
	}
	xs, ys, zs := vectorOf[R](coordinates[0]), vectorOf[R](coordinates[1]), vectorOf[R](coordinates[2])
	x, y, z := centre[0], centre[1], centre[2]
	for i, step := uint(len(xs)-1), uint(len(xs)/peers.lanes()); i < uint(len(xs)); i -= step {
		dx, dy, dz := x-xs[i], y-ys[i], z-zs[i]
		near = 2*near + spatial.Bit(R(dx*dx)+R(dy*dy)+R(dz*dz) < reach) //nolint:unconvert // the conversions keep Go from fusing
	}
	return near
}

// Found returns the strand that query n is at.
func (w *Worker) Found(n int) int { return int(w.queries[n].found) }

// PeerWord returns one of the shared slots of a strand that Found gave.
func (w *Worker) PeerWord(strand, n int) word.Word {
	x := w.run.world
	return x.peers.get(strand, x.PeerSlot(n))
}

// PeerSeq returns one of the shared sequences of a strand that Found gave.
func (w *Worker) PeerSeq(strand, n int) word.Seq {
	return w.run.world.peerSeqs[strand*len(w.run.Layout.SharedSeqs)+n]
}
