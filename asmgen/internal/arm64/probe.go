package arm64

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// A chunk fills a vector, so each group is one lane.

func (s *selector) Addresses(start *mach.Var, indices, strides []*mach.Var) (addresses []*mach.Var) {
	for half := range 8 / s.RealBytes() {
		address := start
		for i, index := range indices {
			if s.Double {
				index = s.vector(narrowLongs, index)
			}
			address = s.onto(umlalByFirst[half], address, index, strides[i])
		}
		addresses = append(addresses, address)
	}
	return addresses
}

// Rows keeps each multiple of the stride in a register, since a load can add two but not scale one.
func (s *selector) Rows(stride *mach.Var, count int) func(first mach.Mem) []mach.Mem {
	multiples := []*mach.Var{stride}
	for len(multiples) < count-1 {
		multiples = append(multiples, s.scalar("ADD", mach.In(stride), mach.In(multiples[len(multiples)-1])))
	}
	return func(first mach.Mem) []mach.Mem {
		rows := []mach.Mem{{Base: s.pointer(first)}}
		for _, multiple := range multiples[:count-1] {
			rows = append(rows, rows[0].Indexed(multiple, 1))
		}
		return rows
	}
}

// bias is the real whose last bit counts ones, also for small negative ints. Adding samples to its
// bits and subtracting it converts them exactly. Fewer of a core's units can do SCVTF than that.
func (s *selector) bias() *mach.Var {
	return s.Real(target.ByPrecision(s.Precision, 0x1.8p23, 0x1.8p52))
}

func (s *selector) LoadChunk(t abi.SampleType, c target.Chunk, at []mach.Mem) *mach.Var {
	z := size(target.SampleBytes(t))
	samples := s.load(c.Loaded*int(z), at[0])
	switch {
	case z == s.realSize():
		return samples
	case t == abi.Float32:
		return s.vector(fcvtl, samples)
	}
	extend, addWide := uxtl, uaddw
	if t == abi.Int16 {
		extend, addWide = sxtl, saddw
	}
	for ; 2*z < s.realSize(); z *= 2 {
		samples = s.vector(extend.extending(z, 0), samples)
	}
	return s.Binary(target.Sub, target.Real, s.vector(addWide.addingNarrow(z), s.bias(), samples), s.bias())
}

func (s *selector) HoldForChunks(t abi.SampleType, _ target.Chunk) {
	if t != abi.Float32 && t != abi.Float64 {
		s.Hold(s.bias())
	}
}

// Spreader multiplies by a lane. An instruction cannot take that from a register, so for a loop the
// weights are transposed: each group then loads vectors that are full of its own.
func (s *selector) Spreader(_ int, weights []*mach.Var, scratch func(int) mach.Mem) func(target.Group) func(int) target.Weight {
	if scratch == nil {
		return func(g target.Group) func(int) target.Weight {
			return func(n int) target.Weight { return s.weightIn(weights[n], g.Leader) }
		}
	}
	reals := s.Reals()
	squares, squareBytes := (len(weights)+reals-1)/reals, reals*s.VectorBytes
	stored := scratch(squares * squareBytes)
	for square := range squares {
		rows := make([]*mach.Var, reals)
		for n := range rows { // each needs a register of its own, also where weights are equal or run out
			rows[n] = s.CopyOf(weights[min(square*reals+n, len(weights)-1)])
		}
		s.Emit(target.ByPrecision(s.Precision, storeTransposedWords, storeTransposedLongs),
			append(mach.InOrder(mach.In, rows), mach.In(s.pointer(stored.Offset(square*squareBytes))))...)
	}
	return func(g target.Group) func(int) target.Weight {
		own := s.unindexed(s.ElementOf(g, stored, s.VectorBytes))
		loaded := target.Memo(func(square int) *mach.Var { return s.LoadVector(own.Offset(square * squareBytes)) })
		return func(n int) target.Weight { return s.weightIn(loaded(n/reals), n%reals) }
	}
}

func (s *selector) weightIn(weights *mach.Var, lane int) target.Weight {
	first, next := fmulByLane.byLane(s.realSize(), lane), fmlaByLane.byLane(s.realSize(), lane)
	return func(sum, row *mach.Var) *mach.Var {
		if sum == nil {
			return s.vector(first, row, weights)
		}
		return s.onto(next, sum, row, weights)
	}
}

// loadSeveral emits an encoding that fills some consecutive registers.
func (s *selector) loadSeveral(e encoding, count int, m mach.Mem) []*mach.Var {
	vectors := make([]*mach.Var, count)
	for n := range vectors {
		vectors[n] = mach.NewVar(mach.Vector)
	}
	s.Emit(e, append(mach.InOrder(mach.Out, vectors), mach.In(s.pointer(m)))...)
	return vectors
}

func (s *selector) LoadColumns(size int, groups mach.Mem) []*mach.Var {
	return s.loadSeveral(target.ByPrecision(s.Precision, loadTransposedWords, loadTransposedLongs), size, groups)
}

func (s *selector) LoadChoices(m mach.Mem) []*mach.Var {
	return s.loadSeveral(loadTwo, s.ChoiceVectors, m)
}

// Places gives the number of each byte, which is what TBL takes.
func (s *selector) Places(numbers *mach.Var) *mach.Var {
	const eachByte = 0x01010101
	inChoices := s.Only(numbers, s.Word(uint32(s.ChoiceVectors*s.Reals()-1)))
	withinReal := s.Fill(target.ByPrecision[uint64](s.Precision, 0x03020100_03020100, 0x07060504_03020100))
	return s.onto(mla.ofInts(4, 2), withinReal, inChoices, s.Fill(uint64(s.RealBytes())*(eachByte<<32|eachByte)))
}

func (s *selector) Pick(choices []*mach.Var, places *mach.Var) *mach.Var {
	dst := mach.NewVar(mach.Vector)
	s.Emit([...]encoding{1: tbl1, 2: tbl2}[len(choices)], slices.Concat([]mach.Arg{mach.Out(dst)}, mach.InOrder(mach.In, choices), []mach.Arg{mach.In(places)})...)
	return dst
}

func (s *selector) PickWhere(dst, mask *mach.Var, choices []*mach.Var, places *mach.Var) {
	s.Assign(dst, mask, s.Pick(choices, places))
}
