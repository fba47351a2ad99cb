package strands

import (
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// cellsPerSlot is the number of 32-bit cells in the 64 bytes that a block has for each slot. A
// lane takes one cell, or two if the store is wide.
const cellsPerSlot = abi.SlotBytes / 4

// A vector is one slot of a block.
type vector [cellsPerSlot]uint32

// vectorOf returns v as its lanes.
func vectorOf[Lane uint32 | uint64 | word.Real](v *vector) []Lane {
	return unsafe.Slice((*Lane)(unsafe.Pointer(v)), unsafe.Sizeof(*v)/unsafe.Sizeof(Lane(0)))
}

// set copies another vector to v. It does so in quarters, which Go copies inline. For a whole
// vector it would call memmove, since the two might overlap.
func (v *vector) set(from *vector) {
	type quarters = [4][cellsPerSlot / 4]uint32
	dst, src := (*quarters)(unsafe.Pointer(v)), (*quarters)(unsafe.Pointer(from))
	dst[0] = src[0]
	dst[1] = src[1]
	dst[2] = src[2]
	dst[3] = src[3]
}
