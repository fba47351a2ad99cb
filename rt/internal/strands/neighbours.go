package strands

import (
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/spatial"
	"github.com/godiderot/diderot/rt/internal/word"
)

// neighbours is what sphere queries see: the strands as they were when the step
// began, numbered in the order of a spatial index.
type neighbours struct {
	single     indexOf[float32]
	double     indexOf[float64]
	living     []int32 // the strands that the index holds
	peers      []word.Word
	peerSeqs   []word.Seq
	spareStore *store
}

type indexOf[R word.Real] struct {
	spatial.Tree[R]
	points [][3]R
}

// A query is a sphere query in progress.
type query struct{ next, found int32 }

// sortEvery is the steps between sortings of the strands. Sorted, those in a block
// are near each other, and so find much the same neighbours.
const sortEvery = 8

// index readies the sphere queries of a step.
func (x *world) index(w *Worker) {
	if x.Pos == nil {
		return
	}
	order := x.locate()
	if x.step%sortEvery == 1 {
		if x.spareStore == nil {
			x.spareStore = x.newStore()
		}
		w.must(x.spareStore.resize(len(order)))
		for i, point := range order {
			x.spareStore.copyStrand(i, x.store, int(x.living[point]))
			x.living[point] = int32(i)
		}
		x.store, x.spareStore = x.spareStore, x.store
		x.recount(0)
	}
	x.publish(order)
}

// share is index, but leaves the strands where they are.
func (x *world) share() {
	if x.Pos != nil {
		x.publish(x.locate())
	}
}

// locate builds the spatial index, and returns its order of x.living.
func (x *world) locate() []int32 {
	x.living = x.living[:0]
	for i := range x.n {
		if x.status(i) != Dead {
			x.living = append(x.living, int32(i))
		}
	}
	if x.Double {
		return x.double.build(x)
	}
	return x.single.build(x)
}

func (index *indexOf[R]) build(x *world) []int32 {
	index.points = slices.Grow(index.points[:0], len(x.living))[:len(x.living)]
	for k, i := range x.living {
		for axis, slot := range x.Pos {
			index.points[k][axis] = word.Unpack[R](x.get(int(i), slot))
		}
	}
	index.Build(index.points)
	return index.Order
}

// publish copies what strands read of each other, and tells each its number.
func (x *world) publish(order []int32) {
	x.peers, x.peerSeqs = x.peers[:0], x.peerSeqs[:0]
	for item, point := range order {
		i := int(x.living[point])
		x.set(i, x.Self, x.PackInt(int64(item)))
		for _, slot := range x.Shared {
			x.peers = append(x.peers, x.get(i, slot))
		}
		for _, n := range x.SharedSeqs {
			x.peerSeqs = append(x.peerSeqs, x.seqs[i*x.Seqs+n].Shared())
		}
	}
}

// show tells vector kernels where the neighbours are.
func (x *world) show(f *Frame) {
	f.Peers = uintptr(word.Of(x.peers...).Address())
	if f.Nodes, f.Last = x.single.span(); x.Double {
		f.Nodes, f.Last = x.double.span()
	}
}

func (index *indexOf[R]) span() (start, end uintptr) {
	start = uintptr(unsafe.Pointer(unsafe.SliceData(index.Nodes)))
	return start, start + uintptr(len(index.Nodes))*unsafe.Sizeof(spatial.Node[R]{})
}

// Search starts sphere query n.
func (w *Worker) Search(n int) { w.queries[n] = query{} }

// Advance moves query n to the next strand whose squared distance from the centre
// is below reach, and reports whether there was one.
func Advance[R word.Real](w *Worker, n int, reach R, centre [3]R) bool {
	x, q := w.run.world, &w.queries[n]
	index := (*indexOf[R])(unsafe.Pointer(&x.single))
	if unsafe.Sizeof(reach) == 8 {
		index = (*indexOf[R])(unsafe.Pointer(&x.double))
	}
	q.found, q.next = index.Next(q.next, reach, centre)
	return q.found >= 0
}

// Found returns the strand that query n is at.
func (w *Worker) Found(n int) int { return int(w.queries[n].found) }

// PeerWord returns one of the shared slots of a strand that Found gave.
func (w *Worker) PeerWord(strand, n int) word.Word {
	return w.run.world.peers[strand*len(w.run.Layout.Shared)+n]
}

// PeerSeq returns one of the shared sequences of a strand that Found gave.
func (w *Worker) PeerSeq(strand, n int) word.Seq {
	return w.run.world.peerSeqs[strand*len(w.run.Layout.SharedSeqs)+n]
}
