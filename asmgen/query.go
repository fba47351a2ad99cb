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

func (k *routine) laneBytes() int {
	if k.IsWide() {
		return 8
	}
	return 4
}

// search starts a query at the first node.
func (k *routine) search(query int64) {
	k.scalar("MOVQ", inCall(callNodes), reg.RAX)
	k.scalar("MOVQ", reg.RAX, inQuery(query, queryNode))
	k.scalar("MOVQ", imm(0), inQuery(query, queryNear))
}

// peer reads the state of other strands. The one that a query is at is the same in all
// lanes, so it needs no gather.
func (k *routine) peer(v *ir.Value) *mach.Var {
	slot, strand := k.layout.PeerSlot(v.Variable().Offset+int(v.N)), v.Args[0]
	if strand.Op == ir.Found {
		k.scalar("MOVQ", inQuery(strand.N, queryPeer), reg.RAX)
		return k.unpack(k.vector(broadcasts[k.laneBytes()], mach.Fixed(operand.Mem{Base: reg.RAX, Disp: slot * abi.SlotBytes})), v.Type.Kind)
	}
	lanes := abi.SlotBytes / k.laneBytes()
	lane := k.and(k.value(strand), k.twice(uint32(lanes-1)))
	index := k.commutative("VPMULLD", k.xor(k.value(strand), lane), k.twice(uint32(k.layout.PeerSlots())))
	return k.unpack(k.gather(inCall(callPeers), k.commutative("VPADDD", index, lane), k.laneBytes(), slot*abi.SlotBytes, k.active), v.Type.Kind)
}

// These registers keep their meaning while a query advances.
var (
	nodeReg = reg.R8
	endReg  = reg.R9
	nearReg = reg.R10
)

func (k *routine) broadcast(m operand.Mem) *mach.Var {
	return k.vector(byPrecision(k.target, "VBROADCASTSS", "VBROADCASTSD"), mach.Fixed(m))
}

// isWithin returns the lanes in which the sum of the squares of some gaps is below reach.
func (k *routine) isWithin(reach *mach.Var, gap func(axis int) *mach.Var) *mach.Var {
	var square *mach.Var
	for axis := range k.Position.Type.Width() {
		d := gap(axis)
		square = k.accumulate(square, d, d)
	}
	return k.compare(less, square, reach)
}

// advance returns the lanes that are near the next strand that any is near.
func (k *routine) advance(v *ir.Value) *mach.Var {
	reach, centre := k.only(k.active, k.value(v.Args[0])), k.allValues(v.Args[1:])
	hits, again := k.copyOf(k.truth(false)), reg.R11
	k.scalar("MOVQ", inQuery(v.N, queryNear), nearReg)
	k.Loop("JNE", func() {
		k.scalar("TESTQ", nearReg, nearReg)
		k.Unless("JNE", func() { k.findLeaf(v.N, reach, centre) })
		k.scalar("XORL", again.As32(), again.As32())
		k.scalar("TESTQ", nearReg, nearReg)
		k.Unless("JEQ", func() {
			k.scalar("TZCNTQ", nearReg, reg.RCX)
			k.scalar("BLSRQ", nearReg, nearReg)
			if k.pairsLanes() {
				k.scalar("SHRQ", operand.U8(1), reg.RCX)
			}
			k.scalar("IMUL3Q", imm(abi.SlotBytes/k.laneBytes()), inQuery(v.N, queryLeaf), reg.RAX)
			k.scalar("ADDQ", reg.RCX, reg.RAX)
			k.scalar("MOVQ", reg.RAX, inQuery(v.N, queryFound))
			k.leafAddress(v.N)
			k.scalar("LEAQ", operand.Mem{Base: reg.RAX, Index: reg.RCX, Scale: uint8(k.laneBytes())}, reg.RAX)
			k.scalar("MOVQ", reg.RAX, inQuery(v.N, queryPeer))
			k.Copy(hits, k.isWithin(reach, func(axis int) *mach.Var {
				return k.sub(centre[axis], k.broadcast(operand.Mem{Base: reg.RAX, Disp: axis * abi.SlotBytes}))
			}))
			k.test(hits) // the lanes that were near may have left the loop
			k.scalar("SETEQ", again.As8())
		})
		k.scalar("TESTL", again.As32(), again.As32())
	})
	k.scalar("MOVQ", nearReg, inQuery(v.N, queryNear))
	return hits
}

// leafAddress puts that of a query's leaf into RAX.
func (k *routine) leafAddress(query int64) {
	k.scalar("IMUL3Q", imm(k.layout.PeerSlots()*abi.SlotBytes), inQuery(query, queryLeaf), reg.RAX)
	k.scalar("ADDQ", inCall(callPeers), reg.RAX)
}

// findLeaf walks on until nearReg has some strands of a leaf, or the index ends.
func (k *routine) findLeaf(query int64, reach *mach.Var, centre []*mach.Var) {
	node, next := byPrecision(k.target, layoutOfNode[float32](), layoutOfNode[float64]()), reg.R11
	inNode := func(offset int) operand.Mem { return operand.Mem{Base: nodeReg, Disp: offset} }
	corner := func(offset, axis int) *mach.Var { return k.broadcast(inNode(offset + axis*k.realBytes)) }

	spheres := k.shared.fresh().take((1 + len(centre)) * abi.SlotBytes)
	for n, x := range append([]*mach.Var{reach}, centre...) {
		k.store(spheres.Offset(n*abi.SlotBytes), x)
	}
	k.scalar("MOVQ", inQuery(query, queryNode), nodeReg)
	k.scalar("MOVQ", inCall(callNodesEnd), endReg)
	k.scalar("CMPQ", nodeReg, endReg)
	k.Unless("JCC", func() {
		k.Loop("JCS", func() {
			near := k.isWithin(reach, func(axis int) *mach.Var {
				return k.sub(centre[axis], k.greatest(k.least(centre[axis], corner(node.hi, axis)), corner(node.lo, axis)))
			})
			k.scalar("MOVL", inNode(node.skip), next.As32())
			k.scalar("IMUL3Q", imm(node.bytes), next, next)
			k.scalar("ADDQ", inCall(callNodes), next)
			k.ifAny(near, func() {
				k.scalar("LEAQ", inNode(node.bytes), next)
				k.scalar("MOVL", inNode(node.leaf), reg.ECX)
				k.scalar("TESTL", reg.ECX, reg.ECX)
				k.Unless("JMI", func() {
					k.scalar("MOVQ", reg.RCX, inQuery(query, queryLeaf))
					k.leafAddress(query)
					k.searchLeaf(spheres)
					k.scalar("TESTQ", nearReg, nearReg)
					k.scalar("CMOVQNE", nodeReg, endReg)
				})
			})
			k.scalar("MOVQ", next, nodeReg)
			k.scalar("CMPQ", nodeReg, endReg)
		})
	})
	k.scalar("MOVQ", nodeReg, inQuery(query, queryNode))
}

// searchLeaf sets nearReg to the strands of the leaf at RAX that are in any lane's
// sphere. For this the roles are swapped: the vector holds the leaf's strands, and the spheres
// are tried one by one. So the whole leaf is tested with no branch.
func (k *routine) searchLeaf(spheres operand.Mem) {
	for half := range abi.SlotBytes / k.bytes {
		var points []*mach.Var
		for axis := range k.Position.Type.Width() {
			points = append(points, k.vector("VMOVUPS", mach.Fixed(operand.Mem{Base: reg.RAX, Disp: axis*abi.SlotBytes + half*k.bytes})))
		}
		near := k.truth(false)
		for lane := 0; lane < k.bytes; lane += k.laneBytes() {
			sphere := func(n int) *mach.Var { return k.broadcast(spheres.Offset(n*abi.SlotBytes + lane)) }
			near = k.or(near, k.isWithin(sphere(0), func(axis int) *mach.Var { return k.sub(sphere(1+axis), points[axis]) }))
		}
		k.bitsOf(near, reg.ECX)
		if half > 0 {
			k.scalar("SHLQ", operand.U8(k.reals()), reg.RCX)
		}
		k.scalar("ORQ", reg.RCX, nearReg)
	}
	if k.pairsLanes() {
		k.scalar("ANDQ", imm(0x5555), nearReg)
	}
}
