package strands

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/spatial"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// neighbours is what sphere queries see: the strands as they were when the step
// began. Each block is a leaf of the spatial index.
type neighbours struct {
	single indexOf[float32]
	double indexOf[float64]

	peers    *store // see [abi.Layout.PeerSlot]
	peerSeqs []word.Seq

	spareStore *store
	sorted     sorting

	// Stable strands never change, so once they are many they are settled: moved to the
	// front, in groups that each have a root in the index, where no step touches them again.
	// A group joins the one before it unless that is much larger, so there are few.
	groupEnds []int
}

// settled returns how many strands are. They fill whole chunks.
func (n *neighbours) settled() int {
	if len(n.groupEnds) == 0 {
		return 0
	}
	return n.groupEnds[len(n.groupEnds)-1]
}

type indexOf[R word.Real] struct {
	spatial.Tree[R]
	points []spatial.Point[R]
}

func treeOf[R word.Real](x *world) *indexOf[R] {
	if unsafe.Sizeof(R(0)) == 8 {
		return (*indexOf[R])(unsafe.Pointer(&x.double))
	}
	return (*indexOf[R])(unsafe.Pointer(&x.single))
}

// A sorting is how things stood when the strands were last sorted.
type sorting struct {
	edge   float64 // what the index's Fit gave, or the least since
	step   int
	nextID int64
}

// isStale reports whether to sort again. The boxes' growth alone would not do, since
// one far strand can hide it.
func (x *world) isStale(edge float64) bool {
	const maxGrowth, maxSteps, maxBorn = 1.15, 32, 128
	return edge > maxGrowth*x.sorted.edge || x.step >= x.sorted.step+maxSteps || x.nextID > x.sorted.nextID+maxBorn
}

// index readies the sphere queries of a step. If it may, it sorts the strands so that
// those in a block are near each other, and find much the same neighbours.
func (x *world) index(maySort bool) error {
	switch {
	case x.Pos == nil:
		return nil
	case x.Double:
		return x.double.update(x, maySort)
	}
	return x.single.update(x, maySort)
}

func (index *indexOf[R]) update(x *world, maySort bool) error {
	edge, err := index.publish(x, x.settled(), x.n)
	if err != nil || !maySort || !x.isStale(edge) {
		x.sorted.edge = min(x.sorted.edge, edge)
		return err
	}
	if err := index.sort(x); err != nil {
		return err
	}
	edge, err = index.publish(x, x.settled(), x.n)
	x.sorted = sorting{edge, x.step, x.nextID}
	return err
}

// settle adds a group if half of the strands that are not settled are stable. It returns
// the first strand of that group and its size, which are otherwise the first that is not settled and 0.
func (x *world) settle() (first, size int) {
	first = x.settled()
	size = (x.stable - first) / chunkSize * chunkSize
	if size == 0 || x.stable-first < x.active {
		return first, 0
	}
	end := first + size
	for len(x.groupEnds) > 0 {
		x.groupEnds = x.groupEnds[:len(x.groupEnds)-1]
		if first-x.settled() > 2*(end-first) { // the group before stays as it is
			x.groupEnds = append(x.groupEnds, first)
			break
		}
		first = x.settled()
	}
	x.groupEnds = append(x.groupEnds, end)
	return first, end - first
}

func (index *indexOf[R]) sort(x *world) error {
	first, group := x.settle()
	points, err := memory.Grow(index.points[:0], x.n-first)
	if err != nil {
		return err
	}
	grouped := 0
	for i := first; i < x.n; i++ {
		status := x.status(i)
		if status == abi.Dead {
			continue
		}
		p := spatial.Point[R]{Owner: int32(i)}
		for axis, slot := range x.Pos {
			p.At[axis] = word.Unpack[R](x.get(i, slot))
		}
		points = append(points, p)
		if status == abi.Stable && grouped < group {
			points[grouped], points[len(points)-1] = p, points[grouped]
			grouped++
		}
	}
	index.points = points
	spatial.Arrange(points[:group], x.lanes(), x.Workers)
	spatial.Arrange(points[group:], x.lanes(), x.Workers)
	if err := index.reorder(x, first); err != nil || group == 0 {
		return err
	}
	_, err = index.publish(x, first, first+group)
	return err
}

// reorder makes the strands from first on those of the points.
func (index *indexOf[R]) reorder(x *world, first int) error {
	points := index.points
	if x.spareStore == nil {
		x.spareStore = x.newStore()
	}
	old := x.spareStore
	if first == 0 {
		x.store, x.spareStore, old = old, x.store, x.store
	} else if err := old.copyFrom(x.store, first); err != nil {
		return err
	}
	if err := x.resize(first + len(points)); err != nil {
		return err
	}
	x.reopen(first)
	return x.parallel(divideUp(int64(len(points)), chunkSize), func(_ *Worker, task int64) {
		for i := int(task) * chunkSize; i < min(int(task+1)*chunkSize, len(points)); i++ {
			x.copyStrand(first+i, old, int(points[i].Owner)-first)
		}
		x.count(first/chunkSize + int(task))
	})
}

// publish copies what strands read of some others, tells each its number, and makes them the index's last root.
func (index *indexOf[R]) publish(x *world, first, end int) (edge float64, err error) {
	if x.peers == nil {
		x.peers = &store{Layout: &abi.Layout{Slots: x.PeerSlots()}, wide: x.wide}
	}
	if err := x.peers.resize(x.blocks() * x.lanes()); err != nil {
		return 0, err
	}
	if x.peerSeqs, err = memory.Grow(x.peerSeqs[:first*len(x.SharedSeqs)], (x.n-first)*len(x.SharedSeqs)); err != nil {
		return 0, err
	}
	x.peerSeqs = x.peerSeqs[:x.n*len(x.SharedSeqs)]
	from, to := first/x.lanes(), int(divideUp(int64(end), int64(x.lanes())))
	index.Regrow(from, to)
	const perTask = 64
	err = x.parallel(divideUp(int64(to-from), perTask), func(_ *Worker, task int64) {
		for leaf := from + int(task)*perTask; leaf < min(from+int(task+1)*perTask, to); leaf++ {
			index.publishBlock(x, leaf)
		}
	})
	return index.Fit(from), err
}

func (index *indexOf[R]) publishBlock(x *world, leaf int) {
	first := leaf * x.lanes()
	own, seen, box := x.block(first), x.peers.block(first), index.Leaf(leaf)
	for axis, slot := range x.Pos {
		seen[axis].set(&own[slot])
	}
	for n, slot := range x.Shared {
		seen[x.PeerSlot(n)].set(&own[slot])
	}
	for cell, self := 0, &own[x.Self]; cell < cellsPerSlot; cell++ {
		self[cell] = uint32(first + cell>>(x.wide&1))
	}
	for dead := x.lanesWith(&own[0], abi.Dead); dead != 0; dead &= dead - 1 {
		for axis := range x.Pos {
			x.peers.set(first+dead.first(x.wide), axis, math.MaxUint64) // a NaN of either size
		}
	}
	for i := first; (x.LongInt || x.SharedSeqs != nil) && i < min(first+x.lanes(), x.n); i++ {
		x.set(i, x.Self, x.PackInt(int64(i)))
		for k, n := range x.SharedSeqs {
			x.peerSeqs[i*len(x.SharedSeqs)+k] = x.seqs[i*x.Seqs+n].Shared()
		}
	}
	for axis := range x.Pos {
		box.Lo[axis], box.Hi[axis] = spatial.Extent(vectorOf[R](&seen[axis]))
	}
}

// show tells vector routines where the neighbours are.
func (x *world) show(call *abi.Call) {
	if x.peers == nil {
		return
	}
	call.Peers = addressOf(x.peers.cells)
	call.Nodes, call.NodesEnd = x.single.span()
	if x.Double {
		call.Nodes, call.NodesEnd = x.double.span()
	}
}

func (index *indexOf[R]) span() (start, end abi.Address) {
	start = addressOf(index.Nodes)
	return start, start + abi.Address(len(index.Nodes))*abi.Address(unsafe.Sizeof(abi.Node[R]{}))
}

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

// within returns a bit for each lane of a leaf that is in a sphere.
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
		near = 2*near + spatial.Bit(dx*dx+dy*dy+dz*dz < reach)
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
