package asmgen

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// All lanes walk the spatial index together, into each box that any of them is near.
// A leaf is a block of peers; see [abi.Layout.PeerSlot].

// The fields of a query, in a coroutine.
const (
	queryNode  = 8 * iota // the next to visit
	queryLeaf             // the number of the present one
	queryNear             // a bit for each of its reals that is still to come
	queryPeer             // the address of the strand that was found
	queryFound            // its number
	queryBytes
)

var queryFields = []field{{queryNode, "node"}, {queryLeaf, "leaf"}, {queryNear, "near"}, {queryPeer, "peer"}, {queryFound, "found"}}

func inQuery(query int64, field int) mach.Mem {
	return inCoroutine(coroutineQueries + int(query)*queryBytes + field)
}

// search starts a query at the first node.
func (r *routine) search(query int64) {
	r.Store(8, inQuery(query, queryNode), r.Load(8, inCall(callNodes)))
	r.Store(8, inQuery(query, queryNear), mach.Constant(0))
}

// peer reads the state of other strands. The one that a query is at is the same in all
// lanes, so it needs no gather.
func (r *routine) peer(v *ir.Value) *mach.Var {
	offset, strand := r.layout.PeerSlot(v.Variable().Offset+int(v.N))*abi.SlotBytes, v.Args[0]
	if strand.Op == ir.Found {
		return r.unpack(r.Broadcast(r.LaneBytes(), r.pointee(inQuery(strand.N, queryPeer)).Offset(offset)), v.Type.Kind)
	}
	lane := r.and(r.value(strand), r.Word(uint32(r.blockLanes()-1)))
	index := r.addWords(r.mulWords(r.xor(r.value(strand), lane), r.Word(uint32(r.layout.PeerSlots()))), lane)
	return r.unpack(r.Gather(r.pointee(inCall(callPeers)).Indexed(index, r.LaneBytes()).Offset(offset), r.active), v.Type.Kind)
}

// blockLanes returns the number of strands in a block.
func (r *routine) blockLanes() int { return abi.SlotBytes / r.LaneBytes() }

// isWithin returns the lanes in which the sum of the squares of some gaps is below reach.
func (r *routine) isWithin(reach *mach.Var, gap func(axis int) *mach.Var) *mach.Var {
	var square *mach.Var
	for axis := range r.program.Position.Type.Width() {
		d := gap(axis)
		square = target.Accumulate(r, square, d, d)
	}
	return r.less(square, reach)
}

// A walk is a query while it advances.
type walk struct {
	*routine
	query  int64
	reach  *mach.Var // the square of each lane's radius
	centre []*mach.Var
	near   *mach.Var // see queryNear
}

// advance moves a query on to the next strand that is in the sphere of at least one lane. It
// returns the lanes whose spheres hold that strand, and none at the end.
func (r *routine) advance(v *ir.Value) *mach.Var {
	w := walk{r, v.N, r.Only(r.active, r.value(v.Args[0])), r.allValues(v.Args[1:]), r.Load(8, inQuery(v.N, queryNear))}
	hits := r.CopyOf(r.Truth(false))
	r.Repeat(func() target.Test {
		r.If(target.None(w.near), w.findLeaf)
		again := r.CopyOf(mach.Constant(0))
		r.If(target.Some(w.near), func() {
			peer := w.takePeer()
			r.Copy(hits, r.isWithin(w.reach, func(axis int) *mach.Var {
				return r.sub(w.centre[axis], r.Broadcast(r.RealBytes(), peer.Offset(axis*abi.SlotBytes)))
			}))
			r.SetIf(again, target.None(hits), mach.Constant(1)) // the lanes that were near may have left the loop
		})
		return target.Some(again)
	})
	r.Store(8, inQuery(v.N, queryNear), w.near)
	return hits
}

// takePeer makes the next of the near strands the one that is found, and returns where it is.
func (w walk) takePeer() mach.Mem {
	lane, leaf := w.LowestBit(w.near), w.Load(8, inQuery(w.query, queryLeaf))
	w.ClearLowestBit(w.near)
	if w.PairsLanes() {
		w.Update(lane, target.ShiftRight, mach.Constant(1))
	}
	w.Store(8, inQuery(w.query, queryFound), w.Scalar(w.Scalar(leaf, target.Mul, mach.Constant(w.blockLanes())), target.Add, lane))
	peer := w.AddressOf(w.peersOf(leaf).Indexed(lane, w.LaneBytes()))
	w.Store(8, inQuery(w.query, queryPeer), peer)
	return mach.Mem{Base: peer}
}

// peersOf returns the block of a leaf.
func (w walk) peersOf(leaf *mach.Var) mach.Mem {
	offset := w.Scalar(leaf, target.Mul, mach.Constant(w.layout.PeerSlots()*abi.SlotBytes))
	return mach.Mem{Base: w.Scalar(offset, target.Add, scalarAt(inCall(callPeers)))}
}

// findLeaf walks on until some strands of a leaf are near, or the index ends.
func (w walk) findLeaf() {
	layout := target.ByPrecision(w.Precision, layoutOfNode[float32](), layoutOfNode[float64]())
	spheres := w.shared.fresh().take((1 + len(w.centre)) * abi.SlotBytes)
	for n, x := range append([]*mach.Var{w.reach}, w.centre...) {
		w.StoreVector(spheres.Offset(n*abi.SlotBytes), x)
	}
	node, end := w.pointee(inQuery(w.query, queryNode)), w.Load(8, inCall(callNodesEnd))
	corner := func(offset, axis int) *mach.Var {
		return w.Broadcast(w.RealBytes(), node.Offset(offset+axis*w.RealBytes()))
	}
	hasMore := target.Is(node.Base, target.Less, end)
	w.If(hasMore, func() {
		w.Repeat(func() target.Test {
			isNear := w.isWithin(w.reach, func(axis int) *mach.Var {
				return w.sub(w.centre[axis], w.greatest(w.least(w.centre[axis], corner(layout.hi, axis)), corner(layout.lo, axis)))
			})
			next := w.Scalar(w.Load(4, node.Offset(layout.skip)), target.Mul, mach.Constant(layout.bytes))
			w.Update(next, target.Add, scalarAt(inCall(callNodes)))
			w.If(target.Some(isNear), func() {
				w.Compute(next, target.Add, node.Base, mach.Constant(layout.bytes))
				leaf := w.Load(4, node.Offset(layout.leaf))
				w.If(target.Is(leaf, target.AtMost, mach.Constant(math.MaxInt32)), func() { // it is not -1
					w.Store(8, inQuery(w.query, queryLeaf), leaf)
					w.searchLeaf(w.peersOf(leaf), spheres)
					w.SetIf(end, target.Some(w.near), node.Base)
				})
			})
			w.Copy(node.Base, next)
			return hasMore
		})
	})
	w.Store(8, inQuery(w.query, queryNode), node.Base)
}

// searchLeaf finds the strands of a leaf that are in any lane's sphere. For this the roles are
// swapped: vectors hold the leaf's strands, and the spheres are tried one by one. So the whole
// leaf is tested with no branch.
func (w walk) searchLeaf(peers, spheres mach.Mem) {
	points := make([][]*mach.Var, abi.SlotBytes/w.VectorBytes)
	for n := range points {
		for axis := range w.centre {
			points[n] = append(points[n], w.LoadVector(peers.Offset(axis*abi.SlotBytes+n*w.VectorBytes)))
		}
	}
	isNear := make([]*mach.Var, len(points))
	for lane := 0; lane < w.VectorBytes; lane += w.LaneBytes() {
		sphere := target.Memo(func(n int) *mach.Var { return w.Broadcast(w.RealBytes(), spheres.Offset(n*abi.SlotBytes+lane)) })
		for n, point := range points {
			isNear[n] = w.orMaybe(isNear[n], w.isWithin(sphere(0), func(axis int) *mach.Var { return w.sub(sphere(1+axis), point[axis]) }))
		}
	}
	for n, lanes := range isNear {
		w.Update(w.near, target.Or, w.Scalar(w.BitsOf(lanes), target.ShiftLeft, mach.Constant(n*w.Reals())))
	}
	if w.PairsLanes() {
		w.Update(w.near, target.And, mach.Constant(0x5555))
	}
}
