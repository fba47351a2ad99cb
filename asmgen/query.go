package asmgen

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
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

func inQuery(query int64, field int) operand.Mem {
	return inCoroutine(coroutineQueries + int(query)*queryBytes + field)
}

func (r *routine) laneBytes() int {
	if r.IsWide() {
		return 8
	}
	return 4
}

// search starts a query at the first node.
func (r *routine) search(query int64) {
	r.scalar("MOVQ", inCall(callNodes), reg.RAX)
	r.scalar("MOVQ", reg.RAX, inQuery(query, queryNode))
	r.scalar("MOVQ", imm(0), inQuery(query, queryNear))
}

// peer reads the state of other strands. The one that a query is at is the same in all
// lanes, so it needs no gather.
func (r *routine) peer(v *ir.Value) *mach.Var {
	slot, strand := r.layout.PeerSlot(v.Variable().Offset+int(v.N)), v.Args[0]
	if strand.Op == ir.Found {
		r.scalar("MOVQ", inQuery(strand.N, queryPeer), reg.RAX)
		return r.unpack(r.vector(broadcasts[r.laneBytes()], mach.Fixed(operand.Mem{Base: reg.RAX, Disp: slot * abi.SlotBytes})), v.Type.Kind)
	}
	lanes := abi.SlotBytes / r.laneBytes()
	lane := r.and(r.value(strand), r.twice(uint32(lanes-1)))
	index := r.commutative("VPMULLD", r.xor(r.value(strand), lane), r.twice(uint32(r.layout.PeerSlots())))
	return r.unpack(r.gather(inCall(callPeers), r.commutative("VPADDD", index, lane), r.laneBytes(), slot*abi.SlotBytes, r.active), v.Type.Kind)
}

// These registers keep their meaning while a query advances.
var (
	nodeReg = reg.R8
	endReg  = reg.R9
	nearReg = reg.R10
)

func (r *routine) broadcast(m operand.Mem) *mach.Var {
	return r.vector(byPrecision(r.target, "VBROADCASTSS", "VBROADCASTSD"), mach.Fixed(m))
}

// isWithin returns the lanes in which the sum of the squares of some gaps is below reach.
func (r *routine) isWithin(reach *mach.Var, gap func(axis int) *mach.Var) *mach.Var {
	var square *mach.Var
	for axis := range r.Position.Type.Width() {
		d := gap(axis)
		square = r.accumulate(square, d, d)
	}
	return r.compare(less, square, reach)
}

// advance moves a query on to the next strand that is in the sphere of at least one lane. It
// returns the lanes whose spheres hold that strand, and none at the end.
func (r *routine) advance(v *ir.Value) *mach.Var {
	reach, centre := r.only(r.active, r.value(v.Args[0])), r.allValues(v.Args[1:])
	hits, again := r.copyOf(r.truth(false)), reg.R11
	r.scalar("MOVQ", inQuery(v.N, queryNear), nearReg)
	r.Loop("JNE", func() {
		r.scalar("TESTQ", nearReg, nearReg)
		r.Unless("JNE", func() { r.findLeaf(v.N, reach, centre) })
		r.scalar("XORL", again.As32(), again.As32())
		r.scalar("TESTQ", nearReg, nearReg)
		r.Unless("JEQ", func() {
			r.scalar("TZCNTQ", nearReg, reg.RCX)
			r.scalar("BLSRQ", nearReg, nearReg)
			if r.pairsLanes() {
				r.scalar("SHRQ", operand.U8(1), reg.RCX)
			}
			r.scalar("IMUL3Q", imm(abi.SlotBytes/r.laneBytes()), inQuery(v.N, queryLeaf), reg.RAX)
			r.scalar("ADDQ", reg.RCX, reg.RAX)
			r.scalar("MOVQ", reg.RAX, inQuery(v.N, queryFound))
			r.leafAddress(v.N)
			r.scalar("LEAQ", operand.Mem{Base: reg.RAX, Index: reg.RCX, Scale: uint8(r.laneBytes())}, reg.RAX)
			r.scalar("MOVQ", reg.RAX, inQuery(v.N, queryPeer))
			r.Copy(hits, r.isWithin(reach, func(axis int) *mach.Var {
				return r.sub(centre[axis], r.broadcast(operand.Mem{Base: reg.RAX, Disp: axis * abi.SlotBytes}))
			}))
			r.test(hits) // the lanes that were near may have left the loop
			r.scalar("SETEQ", again.As8())
		})
		r.scalar("TESTL", again.As32(), again.As32())
	})
	r.scalar("MOVQ", nearReg, inQuery(v.N, queryNear))
	return hits
}

// leafAddress puts that of a query's leaf into RAX.
func (r *routine) leafAddress(query int64) {
	r.scalar("IMUL3Q", imm(r.layout.PeerSlots()*abi.SlotBytes), inQuery(query, queryLeaf), reg.RAX)
	r.scalar("ADDQ", inCall(callPeers), reg.RAX)
}

// findLeaf walks on until nearReg has some strands of a leaf, or the index ends.
func (r *routine) findLeaf(query int64, reach *mach.Var, centre []*mach.Var) {
	node, next := byPrecision(r.target, layoutOfNode[float32](), layoutOfNode[float64]()), reg.R11
	inNode := func(offset int) operand.Mem { return operand.Mem{Base: nodeReg, Disp: offset} }
	corner := func(offset, axis int) *mach.Var { return r.broadcast(inNode(offset + axis*r.realBytes)) }

	spheres := r.shared.fresh().take((1 + len(centre)) * abi.SlotBytes)
	for n, x := range append([]*mach.Var{reach}, centre...) {
		r.store(spheres.Offset(n*abi.SlotBytes), x)
	}
	r.scalar("MOVQ", inQuery(query, queryNode), nodeReg)
	r.scalar("MOVQ", inCall(callNodesEnd), endReg)
	r.scalar("CMPQ", nodeReg, endReg)
	r.Unless("JCC", func() {
		r.Loop("JCS", func() {
			near := r.isWithin(reach, func(axis int) *mach.Var {
				return r.sub(centre[axis], r.greatest(r.least(centre[axis], corner(node.hi, axis)), corner(node.lo, axis)))
			})
			r.scalar("MOVL", inNode(node.skip), next.As32())
			r.scalar("IMUL3Q", imm(node.bytes), next, next)
			r.scalar("ADDQ", inCall(callNodes), next)
			r.ifAny(near, func() {
				r.scalar("LEAQ", inNode(node.bytes), next)
				r.scalar("MOVL", inNode(node.leaf), reg.ECX)
				r.scalar("TESTL", reg.ECX, reg.ECX)
				r.Unless("JMI", func() {
					r.scalar("MOVQ", reg.RCX, inQuery(query, queryLeaf))
					r.leafAddress(query)
					r.searchLeaf(spheres)
					r.scalar("TESTQ", nearReg, nearReg)
					r.scalar("CMOVQNE", nodeReg, endReg)
				})
			})
			r.scalar("MOVQ", next, nodeReg)
			r.scalar("CMPQ", nodeReg, endReg)
		})
	})
	r.scalar("MOVQ", nodeReg, inQuery(query, queryNode))
}

// searchLeaf sets nearReg to the strands of the leaf at RAX that are in any lane's
// sphere. For this the roles are swapped: the vector holds the leaf's strands, and the spheres
// are tried one by one. So the whole leaf is tested with no branch.
func (r *routine) searchLeaf(spheres operand.Mem) {
	for half := range abi.SlotBytes / r.bytes {
		var points []*mach.Var
		for axis := range r.Position.Type.Width() {
			points = append(points, r.vector("VMOVUPS", mach.Fixed(operand.Mem{Base: reg.RAX, Disp: axis*abi.SlotBytes + half*r.bytes})))
		}
		near := r.truth(false)
		for lane := 0; lane < r.bytes; lane += r.laneBytes() {
			sphere := func(n int) *mach.Var { return r.broadcast(spheres.Offset(n*abi.SlotBytes + lane)) }
			near = r.or(near, r.isWithin(sphere(0), func(axis int) *mach.Var { return r.sub(sphere(1+axis), points[axis]) }))
		}
		r.bitsOf(near, reg.ECX)
		if half > 0 {
			r.scalar("SHLQ", operand.U8(r.reals()), reg.RCX)
		}
		r.scalar("ORQ", reg.RCX, nearReg)
	}
	if r.pairsLanes() {
		r.scalar("ANDQ", imm(0x5555), nearReg)
	}
}
