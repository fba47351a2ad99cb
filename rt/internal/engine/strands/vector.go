package strands

import (
	"math/bits"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// cellsPerSlot is the 32-bit cells in the 64 bytes that a block has for each slot.
const cellsPerSlot = abi.SlotBytes / 4

// A vector is one slot of a block.
type vector [cellsPerSlot]uint32

// vectorOf returns v as its lanes.
func vectorOf[Lane uint32 | uint64 | word.Real](v *vector) []Lane {
	return unsafe.Slice((*Lane)(unsafe.Pointer(v)), unsafe.Sizeof(*v)/unsafe.Sizeof(Lane(0)))
}

// set copies in quarters, since Go calls a function for longer arrays that may overlap.
func (v *vector) set(from *vector) {
	type quarters = [4][cellsPerSlot / 4]uint32
	dst, src := (*quarters)(unsafe.Pointer(v)), (*quarters)(unsafe.Pointer(from))
	dst[0] = src[0]
	dst[1] = src[1]
	dst[2] = src[2]
	dst[3] = src[3]
}

// A laneSet has a bit for the first cell of each of some lanes.
type laneSet uint32

func (s *store) allLanes() laneSet { return [2]laneSet{0xffff, 0x5555}[s.wide&1] }

// lanesWith returns the lanes of a block that have a status.
func (s *store) lanesWith(statuses *vector, status abi.Status) laneSet {
	const twice, above = 1<<32 + 1, 8 // a status has three bits
	v, want := statuses, uint64(status)*twice
	same := func(first, second uint32) uint64 {
		return (above*twice - (uint64(first) | uint64(second)<<32 ^ want)) & (above * twice)
	}
	cells := same(v[0], v[1]) | same(v[2], v[3])<<2 | same(v[4], v[5])<<4 | same(v[6], v[7])<<6 |
		same(v[8], v[9])<<8 | same(v[10], v[11])<<10 | same(v[12], v[13])<<12 | same(v[14], v[15])<<14
	return laneSet((cells|cells>>31)/above) & s.allLanes()
}

// first returns the lowest lane of a set.
func (set laneSet) first(wide uint) int { return bits.TrailingZeros32(uint32(set)) >> (wide & 1) }

func (set laneSet) len() int { return bits.OnesCount32(uint32(set)) }
