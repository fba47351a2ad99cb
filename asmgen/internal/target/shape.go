package target

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// A Precision says which of a program's numbers have 64 bits.
//
// If any do, a lane has 64 bits, and holds a 32-bit number twice. So with 64-bit ints and 32-bit
// reals, a mask has two elements for each lane.
type Precision struct{ Double, LongInt bool }

// ByPrecision returns the first of two choices for 32-bit reals, and the second for 64.
func ByPrecision[T any](p Precision, single, double T) T {
	if p.Double {
		return double
	}
	return single
}

// IsWide reports whether a lane has 64 bits.
func (p Precision) IsWide() bool { return p.Double || p.LongInt }

// PairsLanes reports whether a mask has two elements for each lane.
func (p Precision) PairsLanes() bool { return p.LongInt && !p.Double }

// BytesOf returns the size of an element.
func (p Precision) BytesOf(e Element) int {
	if e == Real && p.Double || e == Int && p.LongInt {
		return 8
	}
	return 4
}

// RealBytes returns the size of a real.
func (p Precision) RealBytes() int { return p.BytesOf(Real) }

// LaneBytes returns the size of a lane.
func (p Precision) LaneBytes() int { return max(p.BytesOf(Real), p.BytesOf(Int)) }

// A Shape is all that the plan of a routine knows of an instruction set.
type Shape struct {
	Precision
	VectorBytes   int
	Registers     [mach.Dedicated]int // of each class
	ChoiceVectors int                 // that [Probes.Pick] chooses from

	// A probe with at most ShortLoads loads sums all groups, since skipping some would not pay.
	ShortLoads int
	// MultipliesByLane is set if a weight need not be spread, provided that the leader is a constant.
	MultipliesByLane bool
}

// MaskClass returns the class of the registers that hold masks.
func (s Shape) MaskClass() mach.Class {
	if s.Registers[mach.Mask] > 0 {
		return mach.Mask
	}
	return mach.Vector
}

// Reals returns the number of reals in a vector.
func (s Shape) Reals() int { return s.VectorBytes / s.RealBytes() }

// LaneSpacing returns how far apart the lanes of a group are. That is 128 bits, which takes the
// fewest shuffles to undo.
func (s Shape) LaneSpacing() int { return 16 / s.RealBytes() }

// Leader returns the first lane of a group, for chunks of some size.
func (s Shape) Leader(size, group int) int {
	return group/s.LaneSpacing()*s.LaneSpacing()*(s.Reals()/size) + group%s.LaneSpacing()
}

// A Chunk is some samples that lie side by side. It takes Size reals of a vector, of which only
// the first Loaded are read. Both are powers of two.
type Chunk struct{ Size, Loaded int }

// SampleBytes returns the size of a sample.
func SampleBytes(t abi.SampleType) int {
	return [...]int{abi.Uint8: 1, abi.Int16: 2, abi.Uint16: 2, abi.Float32: 4, abi.Float64: 8}[t]
}

// A Group is the lanes whose chunks share a vector. It is known by the first, its leader.
type Group struct {
	Leader int       // if it is a constant
	Scaled *mach.Var // otherwise, the leader times an eighth of a vector's bytes, so that it can index vectors
}

// ElementOf returns the leader's element of an array that has some bytes for each lane.
func (s Shape) ElementOf(g Group, array mach.Mem, bytes int) mach.Mem {
	if g.Scaled == nil {
		return array.Offset(g.Leader * bytes)
	}
	return array.Indexed(g.Scaled, 8*bytes/s.VectorBytes)
}

// A Weight returns sum + row*weight, rounded once, for one weight of a group. A nil sum is zero.
type Weight func(sum, row *mach.Var) *mach.Var
