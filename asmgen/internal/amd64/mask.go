package amd64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// maskOf returns the AVX-512 mask with these bits.
func (s *selector) maskOf(bits uint64) *mach.Var {
	if s.masks[bits] == nil {
		s.masks[bits] = mach.InMemory(mach.Mask, s.Pool.Constant(bits, target.BitsName(bits)))
	}
	return s.masks[bits]
}

func (s *selector) Logic(op target.Op, x, y *mach.Var) *mach.Var {
	name := [...]mnemonic{target.And: "AND", target.AndNot: "ANDN", target.Or: "OR", target.Xor: "XOR"}[op]
	if op == target.AndNot {
		x, y = y, x
	}
	switch {
	case x.Class() == mach.Mask:
		return s.binary("K"+name+"W", x, y)
	case op == target.AndNot:
		return s.binary("VANDNPS", x, y)
	}
	return s.commutative("V"+name+"PS", x, y)
}

func (s *selector) Not(mask *mach.Var) *mach.Var {
	if s.isAVX512() {
		return s.result(mach.Mask, "KNOTW", mach.In(mask))
	}
	return s.Logic(target.Xor, mask, s.Truth(true))
}

// The predicates of a comparison, and two bits that change them.
var predicates = [...]int{target.Equal: 0x00, target.Less: 0x11, target.AtMost: 0x12}

const (
	opposite   = 0x04 // negates it, also for a NaN
	quietsNaNs = 0x10 // ints do not have it
)

func (s *selector) Compare(r target.Relation, of target.Element, x, y *mach.Var) *mach.Var {
	if of == target.Real {
		return s.result(s.MaskClass(), s.packed("VCMP"), mach.Imm(predicates[r]), mach.Any(y), mach.In(x))
	}
	bytes := s.RealBytes() // a 32-bit int that is held twice compares rightly as 64 bits
	if of == target.Int {
		bytes = s.LaneBytes()
	}
	var mask *mach.Var
	//exhaustive:ignore // Compare tests no others
	switch r {
	case target.AtMost:
		return s.Not(s.Compare(target.Less, of, y, x))
	case target.Less:
		mask = s.result(s.MaskClass(), sized("VPCMPGT", bytes), mach.Any(x), mach.In(y))
	case target.Equal:
		mask = s.result(s.MaskClass(), sized("VPCMPEQ", bytes), mach.Any(y), mach.In(x))
	}
	if s.isAVX512() && bytes != s.RealBytes() {
		return s.result(mach.Mask, "VPMOVD2M", mach.In(s.vector("VPMOVM2Q", mach.In(mask))))
	}
	return mask
}

func (s *selector) CompareWhere(mask *mach.Var, truth bool, r target.Relation, of target.Element, x, y *mach.Var) *mach.Var {
	if !s.isAVX512() || of == target.Int && s.PairsLanes() {
		return nil
	}
	op, predicate := s.packed("VCMP"), predicates[r]
	if of != target.Real {
		op, predicate = sized("VPCMP", s.RealBytes()), predicate&^quietsNaNs
	}
	if !truth {
		predicate ^= opposite
	}
	return s.result(mach.Mask, op, mach.Imm(predicate), mach.Any(y), mach.In(x), mach.In(mask))
}

func (s *selector) Choose(mask, x, y *mach.Var) *mach.Var {
	switch {
	case x.Class() == mach.Mask:
		return s.Logic(target.Or, s.Logic(target.And, x, mask), s.Logic(target.AndNot, y, mask))
	case s.isAVX512():
		return s.vector(s.packed("VBLENDM"), mach.Any(x), mach.In(y), mach.In(mask))
	}
	return s.vector("VBLENDVPS", mach.In(mask), mach.Any(x), mach.In(y))
}

func (s *selector) Only(mask, x *mach.Var) *mach.Var {
	if s.isAVX512() {
		return s.vector(s.packed("VMOVU")+".Z", mach.Any(x), mach.In(mask))
	}
	return s.Logic(target.And, mask, x)
}

func (s *selector) Assign(dst, mask, x *mach.Var) {
	switch {
	case x.Class() == mach.Mask:
		s.Copy(dst, s.Choose(mask, x, dst))
	case s.isAVX512():
		s.emit(s.packed("VMOVU"), mach.Any(x), mach.In(mask), mach.InOut(dst))
	default:
		s.emit("VBLENDVPS", mach.In(mask), mach.Any(x), mach.In(dst), mach.Out(dst))
	}
}

func (s *selector) StoreMasked(m mach.Mem, mask, x *mach.Var) {
	if s.isAVX512() {
		s.emit(s.packed("VMOVU"), mach.In(x), mach.In(mask), mach.At(m))
		return
	}
	s.StoreVector(m, s.Choose(mask, x, s.LoadVector(m))) // VMASKMOV is slow on AMD
}

func (s *selector) BitsOf(mask *mach.Var) *mach.Var {
	return s.result(mach.General, byISA(s, s.packed("VMOVMSK"), "KMOVW"), mach.In(mask))
}

func (s *selector) CountOf(mask *mach.Var) *mach.Var {
	return s.result(mach.General, "POPCNTL", mach.In(s.BitsOf(mask)))
}
