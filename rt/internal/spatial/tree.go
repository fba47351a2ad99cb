// Package spatial finds the points within a sphere. Its tree is a flat list, so
// that vector code can walk it with no stack, for many spheres at once.
package spatial

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/godiderot/diderot/rt/internal/word"
)

// A Node is a point, or the box around the nodes that follow it up to Skip.
// Vector kernels know this layout.
type Node[R word.Real] struct {
	Lo, Hi [3]R
	Skip   int32
	Item   int32 // of a point, its place in the tree's Order; otherwise -1
}

// A Tree indexes points. Its memory is reused when it is built again.
type Tree[R word.Real] struct {
	Nodes []Node[R]
	Order []int32 // the points along a space-filling curve, those that are not finite last

	points      [][3]R
	keys, spare []uint64 // a place on the curve, and below it a point's number
}

// leafSize is how many points share the smallest box.
const leafSize = 8

// Build indexes points, whose unused coordinates are zero.
func (t *Tree[R]) Build(points [][3]R) {
	t.points, t.Nodes, t.keys, t.Order = points, t.Nodes[:0], t.keys[:0], t.Order[:0]
	var nowhere []int32
	for i, p := range points {
		if p[0]*0+p[1]*0+p[2]*0 == 0 {
			t.keys = append(t.keys, uint64(i))
		} else {
			nowhere = append(nowhere, int32(i))
		}
	}
	if len(t.keys) > 0 {
		t.sort(t.keys)
		t.add(t.keys)
	}
	t.Order = append(t.Order, nowhere...)
}

// add appends the nodes for some sorted keys.
func (t *Tree[R]) add(keys []uint64) {
	self := len(t.Nodes)
	t.Nodes = append(t.Nodes, Node[R]{})
	if len(keys) <= leafSize {
		for _, key := range keys {
			p := t.points[uint32(key)]
			t.Nodes = append(t.Nodes, Node[R]{p, p, int32(len(t.Nodes) + 1), int32(len(t.Order))})
			t.Order = append(t.Order, int32(uint32(key)))
		}
	} else {
		middle := t.split(keys)
		t.add(keys[:middle])
		t.add(keys[middle:])
	}
	box := t.Nodes[self+1]
	for next := int(box.Skip); next < len(t.Nodes); next = int(t.Nodes[next].Skip) {
		box.include(&t.Nodes[next].Lo, &t.Nodes[next].Hi)
	}
	box.Skip, box.Item = int32(len(t.Nodes)), -1
	t.Nodes[self] = box
}

func (n *Node[R]) include(lo, hi *[3]R) {
	for axis := range 3 {
		n.Lo[axis], n.Hi[axis] = min(n.Lo[axis], lo[axis]), max(n.Hi[axis], hi[axis])
	}
}

// split returns where the curve crosses its coarsest boundary among keys.
func (t *Tree[R]) split(keys []uint64) int {
	if (keys[0]^keys[len(keys)-1])>>32 == 0 { // one cell holds them all, so look closer
		t.sort(keys)
	}
	differ := (keys[0] ^ keys[len(keys)-1]) >> 32
	if differ == 0 {
		return len(keys) / 2
	}
	bit := uint64(1) << (31 + bits.Len64(differ))
	return sort.Search(len(keys), func(i int) bool { return keys[i]&bit != 0 })
}

const cellBits = 10 // along each axis

// sort orders keys along a Morton curve through their points' bounding box.
func (t *Tree[R]) sort(keys []uint64) {
	box := Node[R]{Lo: t.points[uint32(keys[0])], Hi: t.points[uint32(keys[0])]}
	for _, key := range keys {
		box.include(&t.points[uint32(key)], &t.points[uint32(key)])
	}
	extent := 0.0
	for axis := range 3 {
		extent = max(extent, float64(box.Hi[axis])/2-float64(box.Lo[axis])/2)
	}
	scale := (1<<cellBits - 1) / extent
	if math.IsInf(scale, 0) {
		return
	}
	for i, key := range keys {
		var cell uint64
		for axis, x := range &t.points[uint32(key)] {
			cell |= spread(uint64(int32((float64(x)/2-float64(box.Lo[axis])/2)*scale))) << axis
		}
		keys[i] = cell<<32 | uint64(uint32(key))
	}
	if len(keys) < 1<<cellBits {
		slices.Sort(keys)
		return
	}
	t.spare = slices.Grow(t.spare[:0], len(keys))[:len(keys)]
	distribute(t.spare, keys, 32)
	distribute(keys, t.spare, 32+cellBits)
	distribute(t.spare, keys, 32+2*cellBits)
	copy(keys, t.spare)
}

// spread puts two zeros after each of the low ten bits.
func spread(x uint64) uint64 {
	x = (x | x<<16) & 0x030000ff
	x = (x | x<<8) & 0x0300f00f
	x = (x | x<<4) & 0x030c30c3
	return (x | x<<2) & 0x09249249
}

// distribute is one pass of a radix sort.
func distribute(dst, src []uint64, shift uint) {
	const mask = 1<<cellBits - 1
	var next [mask + 1]int
	for _, key := range src {
		next[key>>shift&mask]++
	}
	total := 0
	for digit, n := range next {
		next[digit], total = total, total+n
	}
	for _, key := range src {
		dst[next[key>>shift&mask]] = key
		next[key>>shift&mask]++
	}
}

// Next returns the first point, from the node at on, whose squared distance from
// the centre is below reach, and the node to go on from. The item is -1 if there
// is no such point.
func (t *Tree[R]) Next(at int32, reach R, centre [3]R) (item, next int32) {
	for int(at) < len(t.Nodes) {
		n := &t.Nodes[at]
		dx, dy, dz := gap(centre[0], n.Lo[0], n.Hi[0]), gap(centre[1], n.Lo[1], n.Hi[1]), gap(centre[2], n.Lo[2], n.Hi[2])
		switch near := dx*dx+dy*dy+dz*dz < reach; {
		case !near:
			at = n.Skip
		case n.Item >= 0:
			return n.Item, at + 1
		default:
			at++
		}
	}
	return -1, at
}

func gap[R word.Real](x, lo, hi R) R { return x - max(lo, min(x, hi)) }
