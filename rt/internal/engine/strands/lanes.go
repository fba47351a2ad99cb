package strands

import (
	"math/bits"

	"github.com/godiderot/diderot/rt/abi"
)

// A laneSet is some of the lanes of a block. Bit n stands for the lane that starts at cell n,
// so a wide store uses only the even bits.
type laneSet uint32

func (s *store) allLanes() laneSet { return [2]laneSet{0xffff, 0x5555}[s.wide&1] }

// lanesWith returns the lanes of a block that have this status.
//
// It compares two cells at a time, in the halves of a uint64, and takes no branch. A status is
// below 8, so its XOR with the wanted one is from 0 to 7, and is 0 only if they are equal.
// Subtracting that from 8 borrows nothing from the other half, and leaves bit 3 set only if it
// was 0. So same sets bit 3 if its first cell matches, and bit 35 if its second does.
//
// The result for cells 2k and 2k+1 is shifted left by 2k. Then cells>>31 brings each upper bit
// down beside its lower one, so that cell n has bit n+3, and dividing by 8 makes that bit n.
func (s *store) lanesWith(statuses *vector, status abi.Status) laneSet {
	const (
		twice = 1<<32 + 1 // multiplying by it repeats a number in both halves
		above = 8         // is above every status
	)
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
