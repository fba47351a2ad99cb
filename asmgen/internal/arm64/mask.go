package arm64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

// A mask is a vector, with all bits set in the lanes that it has.

func (s *selector) Logic(op target.Op, x, y *mach.Var) *mach.Var {
	return s.vector([...]encoding{target.And: and, target.AndNot: bic, target.Or: orr, target.Xor: eor}[op], x, y)
}

func (s *selector) Not(mask *mach.Var) *mach.Var { return s.vector(mvn, mask) }

// Compare swaps its operands, since NEON tests only for greater.
func (s *selector) Compare(r target.Relation, of target.Element, x, y *mach.Var) *mach.Var {
	isZero := func(v *mach.Var) bool {
		c, isConstant := s.ValueOf(v)
		return isConstant && c == 0
	}
	switch z := s.realSize(); {
	case of != target.Real:
		return s.vector([...]opcode{target.Equal: cmeq, target.Less: cmgt, target.AtMost: cmge}[r].ofInts(size(s.BytesOf(of)), 2), y, x)
	case isZero(y):
		return s.vector([...]opcode{target.Equal: fcmeqZero, target.Less: fcmltZero, target.AtMost: fcmleZero}[r].withZero(z), x)
	case isZero(x):
		return s.vector([...]opcode{target.Equal: fcmeqZero, target.Less: fcmgtZero, target.AtMost: fcmgeZero}[r].withZero(z), y)
	default:
		return s.vector([...]opcode{target.Equal: fcmeq, target.Less: fcmgt, target.AtMost: fcmge}[r].ofReals(z, 2), y, x)
	}
}

func (s *selector) CompareWhere(*mach.Var, bool, target.Relation, target.Element, *mach.Var, *mach.Var) *mach.Var {
	return nil
}

// choices has an instruction to overwrite each of the mask, x and y.
var choices = []mach.Form{
	{Op: bit, Operands: []mach.Role{mach.Overwrites(2), mach.Reads(1), mach.Reads(0)}},
	{Op: bif, Operands: []mach.Role{mach.Overwrites(1), mach.Reads(2), mach.Reads(0)}},
	{Op: bsl, Operands: []mach.Role{mach.Overwrites(0), mach.Reads(1), mach.Reads(2)}},
}

func (s *selector) Choose(mask, x, y *mach.Var) *mach.Var {
	dst := mach.NewVar(mach.Vector)
	s.OneOf(choices, dst, mask, x, y)
	return dst
}

func (s *selector) Only(mask, x *mach.Var) *mach.Var { return s.vector(and, mask, x) }

func (s *selector) Assign(dst, mask, x *mach.Var) {
	s.Emit(bit, mach.InOut(dst), mach.In(x), mach.In(mask))
}

func (s *selector) StoreMasked(m mach.Mem, mask, x *mach.Var) {
	s.StoreVector(m, s.Choose(mask, x, s.LoadVector(m)))
}

// addUp returns the sum of a weight for each word of a mask that is set. The four weights have 16
// bits each, with that of the first word lowest.
func (s *selector) addUp(mask *mach.Var, weights uint64) *mach.Var {
	return s.First(4, s.vector(addLowHalves, s.Only(s.vector(narrowWords, mask), s.Fill(weights))))
}

func (s *selector) BitsOf(mask *mach.Var) *mach.Var {
	return s.addUp(mask, target.ByPrecision[uint64](s.Precision, 0x0008_0004_0002_0001, 0x0000_0002_0000_0001))
}

func (s *selector) CountOf(mask *mach.Var) *mach.Var {
	return s.addUp(mask, target.ByPrecision[uint64](s.Precision, 0x0001_0001_0001_0001, 0x0000_0001_0000_0001))
}
