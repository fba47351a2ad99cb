package asmgen

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// row returns the address of a row of the plane that starts at first.
func row(first reg.Register, y int) operand.Mem {
	m := operand.Mem{Base: first}
	switch y {
	case 1, 2, 4:
		return m.Idx(rowBytesReg, uint8(y))
	case 3:
		return m.Idx(threeRows, 1)
	case 5:
		return m.Idx(fiveRows, 1)
	}
	return m
}

// load returns a chunk of row y for each lane of the group, as reals.
func (s *tour) load(c chunk, y int) *mach.Var {
	t := s.sampleType
	at := func(lane int) operand.Mem { return row(pointerRegs[lane], y).Offset(c.start * t.bytes) }
	raw := mach.Fixed(at(0))
	if s.lanes() > 1 || c.loaded < c.size {
		pieces := s.joinPieces(at, c.loaded*t.bytes)
		if t.bytes == s.realBytes {
			return pieces
		}
		raw = mach.In(pieces).Low(s.reals() * t.bytes)
	}
	return s.toReals(t, raw)
}

// toReals converts a vector's worth of samples.
func (t *target) toReals(of sampleType, raw mach.Arg) *mach.Var {
	switch {
	case of.bytes == t.realBytes:
		return t.vector("VMOVUPS", raw)
	case of.widen == "":
		return t.vector("VCVTPS2PD", raw)
	}
	ints := mach.NewVar(mach.Vector)
	t.Emit(of.widen, raw, mach.Out(ints).Low(4*t.reals()))
	return t.vector(t.packed("VCVTDQ2"), mach.In(ints).Low(4*t.reals()))
}

var broadcasts = map[int]string{1: "VPBROADCASTB", 2: "VPBROADCASTW", 4: "VPBROADCASTD", 8: "VPBROADCASTQ"}

// place returns where a lane's samples go in a vector, as a bit for each element of some size.
func (s *tour) place(lane, elementBytes int) int {
	elements := s.size * s.sampleType.bytes / elementBytes
	return (1<<elements - 1) << (lane * elements)
}

// joinPieces loads some bytes for each lane of the group into its place.
func (s *tour) joinPieces(at func(lane int) operand.Mem, piece int) *mach.Var {
	stride, total := s.size*s.sampleType.bytes, s.reals()*s.sampleType.bytes
	load := func(lane int) *mach.Var {
		v := mach.NewVar(mach.Vector)
		if op := broadcasts[piece]; op != "" {
			s.Emit(op, mach.Fixed(at(lane)), mach.Out(v).Low(total))
		} else {
			s.Emit("VMOVUPS", mach.Fixed(at(lane)), mach.Out(v).Low(piece))
		}
		return v
	}
	joined := load(0)
	for lane := 1; lane < s.lanes(); lane++ {
		switch next := mach.NewVar(mach.Vector); {
		case piece >= 16:
			op := byISA(s.target, "VINSERTF128", map[int]string{16: "VINSERTF32X4", 32: "VINSERTF64X4"}[piece])
			s.Emit(op, mach.Imm(lane*stride/piece), mach.Fixed(at(lane)), mach.In(joined).Low(total), mach.Out(next).Low(total))
			joined = next
		case s.isAVX512():
			s.Emit(broadcasts[piece], mach.Fixed(at(lane)), mach.In(s.maskOf(uint64(s.place(lane, piece)))), mach.InOut(joined).Low(total))
		default:
			s.Emit("VPBLENDD", mach.Imm(s.place(lane, 4)), mach.In(load(lane)).Low(total), mach.In(joined).Low(total), mach.Out(next).Low(total))
			joined = next
		}
	}
	return joined
}
