package strands

import (
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/spatial"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// neighbours is what sphere queries see: the strands as they were when the step
// began. Each block is a leaf of the spatial index.
type neighbours struct {
	// Only the index with the program's type of real is used.
	single indexOf[float32]
	double indexOf[float64]

	peers    *store // see [abi.Layout.PeerSlot]
	peerSeqs []word.Seq

	spareStore *store // holds the old order while the strands are sorted
	sorted     sorting

	// Stable strands never change, so once there are many they are settled: they move to the
	// front of the store, where later steps do not sort, copy or measure them again. Settled
	// strands form groups, each with its own root in the index. This has the number of the
	// strand after each group. See [world.settle].
	groupEnds []int
}

// settled returns the number of settled strands, which is a multiple of chunkSize.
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
	edge   float64 // the mean edge of the leaves' boxes then, or the least that it has been since
	step   int
	nextID int64
}

// isStale reports whether the strands should be sorted again, given the mean edge of the
// leaves' boxes. Boxes grow as their strands drift apart. But one distant strand can make the
// mean so large that this growth does not show, so enough steps or births also call for a sort.
func (x *world) isStale(edge float64) bool {
	const maxGrowth, maxSteps, maxBorn = 1.15, 32, 128
	return edge > maxGrowth*x.sorted.edge || x.step >= x.sorted.step+maxSteps || x.nextID > x.sorted.nextID+maxBorn
}

// index prepares the sphere queries of a step. With maySort, it also sorts the strands if they
// are stale, so that those in a block are near each other and find much the same neighbours.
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

// settle decides whether the next sort makes a new group of settled strands. It does if the
// stable strands that are not yet settled fill a chunk, and are at least as many as the active
// ones. The group takes as many whole chunks of them as there are.
//
// Every query visits every group's root, so there must be few groups. A new group therefore
// absorbs the one before it, again and again, until that one is more than twice its size. The
// number of groups is then logarithmic in the number of strands.
//
// It updates groupEnds, and returns the new group's first strand and its size, with what it has
// absorbed. The caller moves the strands. With no new group, it returns the first strand that
// is not settled, and 0.
func (x *world) settle() (first, size int) {
	first = x.settled()
	size = (x.stable - first) / chunkSize * chunkSize
	if size == 0 || x.stable-first < x.active {
		return first, 0
	}
	end := first + size
	for len(x.groupEnds) > 0 {
		// With its end dropped, the group before runs from x.settled() up to first.
		x.groupEnds = x.groupEnds[:len(x.groupEnds)-1]
		if first-x.settled() > 2*(end-first) { // it is too large to absorb, so put it back
			x.groupEnds = append(x.groupEnds, first)
			break
		}
		first = x.settled()
	}
	x.groupEnds = append(x.groupEnds, end)
	return first, end - first
}

// sort drops the dead strands, and orders the living ones that are not settled by their
// positions. If there is a new group, its stable strands come first, and are ordered among
// themselves.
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

// reorder replaces the strands from number first on with the owners of index.points, in that
// order.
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

// publish shows the strands from first up to end to sphere queries. It copies their positions
// and shared variables to the peers, and makes their blocks the leaves of the index's last
// root. It returns the mean edge of those leaves' boxes.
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

// publishBlock copies one block to the peers, and sets the box of its leaf. It also writes each
// strand's number to its Self slot, by which a query leaves out the strand that asks.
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
