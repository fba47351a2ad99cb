// Package spatial finds the points within a sphere. The points lie in leaves of equal size, and
// the shape of the tree over the leaves depends only on their number. So when points move, only
// the boxes change. The tree is a flat list in depth-first order, which a vector routine can
// walk with no stack, for many spheres at once.
package spatial

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A Tree is the boxes around some leaves. It may have several roots, one after another.
type Tree[R word.Real] struct {
	Nodes  []abi.Node[R]
	leaves []int32 // the index in Nodes of each leaf
}

// firstHalf returns how many of a node's leaves its first child has.
func firstHalf(leaves int) int { return (leaves + 1) / 2 }

// Regrow keeps the roots over the first kept leaves, and replaces all others with one root over
// the rest, so that t has this many leaves in all. The caller must then set the new leaves'
// boxes, and call Fit.
func (t *Tree[R]) Regrow(kept, leaves int) {
	root := t.nodesOver(kept)
	if leaves == len(t.leaves) && root < len(t.Nodes) && int(t.Nodes[root].Skip) == len(t.Nodes) {
		return
	}
	t.Nodes, t.leaves = t.Nodes[:root], t.leaves[:kept]
	t.add(leaves - kept)
}

// nodesOver returns the number of nodes in the roots over the first leaves.
func (t *Tree[R]) nodesOver(leaves int) int {
	if leaves == 0 {
		return 0
	}
	return int(t.leaves[leaves-1]) + 1
}

func (t *Tree[R]) add(leaves int) {
	self := int32(len(t.Nodes))
	switch {
	case leaves == 1:
		t.Nodes, t.leaves = append(t.Nodes, abi.Node[R]{Skip: self + 1, Leaf: int32(len(t.leaves))}), append(t.leaves, self)
	case leaves > 1:
		t.Nodes = append(t.Nodes, abi.Node[R]{Skip: self + int32(2*leaves-1), Leaf: -1})
		t.add(firstHalf(leaves))
		t.add(leaves - firstHalf(leaves))
	}
}

// Leaf returns the box of a leaf.
func (t *Tree[R]) Leaf(n int) *abi.Box[R] { return &t.Nodes[t.leaves[n]].Box }

// Fit computes the boxes of the inner nodes from those of the leaves. It skips the first kept
// leaves and the roots over them. It returns a measure of the mean edge of the other leaves'
// boxes, which grows as their points mingle.
func (t *Tree[R]) Fit(kept int) (edge float64) {
	for at, root := len(t.Nodes)-1, t.nodesOver(kept); at >= root; at-- {
		n := &t.Nodes[at]
		if n.Leaf >= 0 {
			for axis := range 3 {
				edge += max(0, float64(n.Hi[axis]/4)-float64(n.Lo[axis]/4)) / float64(len(t.leaves)-kept)
			}
			continue
		}
		first := &t.Nodes[at+1]
		second := &t.Nodes[first.Skip]
		for axis := range 3 {
			n.Lo[axis], n.Hi[axis] = min(first.Lo[axis], second.Lo[axis]), max(first.Hi[axis], second.Hi[axis])
		}
	}
	return edge
}

// Extent returns the least and the greatest of those coordinates that are finite.
func Extent[R word.Real](coordinates []R) (lo, hi R) {
	// Flipping all but the sign of a negative real gives an int that sorts as the real does, and
	// flipping that gives the real again. Go finds the least of ints several times as fast.
	flip := func(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }
	ordered := func(x float64) int64 { return flip(int64(math.Float64bits(x))) }
	least, greatest := ordered(math.Inf(1)), ordered(math.Inf(-1))
	for _, x := range coordinates {
		if n := ordered(float64(x)); x*0 == 0 {
			least, greatest = min(least, n), max(greatest, n)
		}
	}
	return R(math.Float64frombits(uint64(flip(least)))), R(math.Float64frombits(uint64(flip(greatest))))
}

// Around returns a box that holds all points whose squared distance from the centre
// is below reach, however that is rounded.
func Around[R word.Real](centre [3]R, reach R) (b abi.Box[R]) {
	radius := R(math.Sqrt(float64(reach)) * (1 + 1e-6))
	for axis, x := range centre {
		b.Lo[axis], b.Hi[axis] = x-radius, x+radius
	}
	return b
}

// Next returns the first leaf, from the node at on, that meets a box, and the node
// to go on from. The leaf is -1 if there is none.
func (t *Tree[R]) Next(at int32, b *abi.Box[R]) (leaf, next int32) {
	for nodes := t.Nodes; int(at) < len(nodes); {
		switch n := &nodes[at]; {
		case Bit(n.Lo[0] <= b.Hi[0])&Bit(n.Lo[1] <= b.Hi[1])&Bit(n.Lo[2] <= b.Hi[2])&
			Bit(n.Hi[0] >= b.Lo[0])&Bit(n.Hi[1] >= b.Lo[1])&Bit(n.Hi[2] >= b.Lo[2]) == 0:
			at = n.Skip
		case n.Leaf >= 0:
			return n.Leaf, at + 1
		default:
			at++
		}
	}
	return -1, at
}

// Bit returns 1 for true and 0 for false. Go compiles it without a branch, which matters since
// the CPU could not predict the comparisons that it is used for.
func Bit(truth bool) uint32 {
	if truth {
		return 1
	}
	return 0
}
