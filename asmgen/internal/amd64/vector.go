package amd64

import (
	"math"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

var arithmetic = [...]mnemonic{target.Add: "ADD", target.Sub: "SUB", target.Mul: "MUL", target.Div: "DIV", target.Min: "MIN", target.Max: "MAX"}

func (s *selector) Binary(op target.Op, of target.Element, x, y *mach.Var) *mach.Var {
	switch bytes := s.BytesOf(of); {
	case op == target.CopySign:
		return s.Logic(target.Or, s.Unary(target.Abs, x), s.Logic(target.And, y, s.SignBit()))
	case of == target.Real && (op == target.Add || op == target.Mul):
		return s.commutative(s.packed("V"+arithmetic[op]), x, y)
	case of == target.Real:
		return s.binary(s.packed("V"+arithmetic[op]), x, y)
	case op == target.Div:
		return s.divInts(x, y)
	case op == target.Mul:
		return s.mulInts(bytes, x, y)
	case op == target.Sub:
		return s.binary(sized("VPSUB", bytes), x, y)
	case op == target.Add:
		return s.commutative(sized("VPADD", bytes), x, y)
	}
	return s.commutative("VP"+arithmetic[op]+"SD", x, y)
}

// The modes of rounding.
const (
	roundDown   = 9
	roundUpward = 10
	roundInward = 11
)

func (s *selector) Unary(f target.Function, x *mach.Var) *mach.Var {
	switch f {
	case target.Neg:
		return s.Logic(target.Xor, x, s.SignBit())
	case target.Abs:
		return s.Logic(target.And, x, s.Fill(target.ByPrecision[uint64](s.Precision, 0x7fffffff7fffffff, math.MaxInt64)))
	case target.Sqrt:
		return s.vector(s.packed("VSQRT"), mach.Any(x))
	case target.Floor, target.Ceil, target.Trunc:
	}
	mode := [...]int{target.Floor: roundDown, target.Ceil: roundUpward, target.Trunc: roundInward}[f]
	return s.vector(s.packed(byISA[mnemonic](s, "VROUND", "VRNDSCALE")), mach.Imm(mode), mach.Any(x))
}

// MulAdd has three instructions, each of which overwrites one operand and can read another from memory.
func (s *selector) MulAdd(f target.Fusion, x, y, z *mach.Var) *mach.Var {
	op := [...]mnemonic{target.ProductPlus: "VFMADD", target.ProductMinus: "VFMSUB", target.MinusProduct: "VFNMADD"}[f]
	if s.forms[op] == nil {
		const x, y, z = 0, 1, 2
		form := func(order mnemonic, anywhere, inRegister, overwritten int) mach.Form {
			return mach.Form{Op: s.packed(op + order), Operands: []mach.Role{mach.ReadsAny(anywhere), mach.Reads(inRegister), mach.Overwrites(overwritten)}}
		}
		s.forms[op] = []mach.Form{
			form("231", y, x, z), form("231", x, y, z), form("213", z, y, x), form("213", z, x, y), form("132", y, z, x), form("132", x, z, y),
		}
	}
	dst := mach.NewVar(mach.Vector)
	s.OneOf(s.forms[op], dst, x, y, z)
	return dst
}

func (s *selector) LeastOfAll(x *mach.Var) *mach.Var {
	meet := func(op mnemonic, pattern int) {
		x = s.Binary(target.Min, target.Real, x, s.vector(op, mach.Imm(pattern), mach.In(x), mach.In(x)))
	}
	if !s.Double {
		meet("VSHUFPS", 0xb1)
	}
	meet("VSHUFPS", 0x4e)
	if s.isAVX512() {
		meet("VSHUFF64X2", 0xb1)
		meet("VSHUFF64X2", 0x4e)
	} else {
		meet("VPERM2F128", 0x01)
	}
	return x
}

func (s *selector) Shift(op target.Op, of target.Element, x *mach.Var, bits int) *mach.Var {
	return s.shift(sized([...]mnemonic{target.ShiftLeft: "VPSLL", target.ShiftRight: "VPSRL"}[op], s.BytesOf(of)), x, bits)
}

func (s *selector) shift(op mnemonic, x *mach.Var, bits int) *mach.Var {
	return s.vector(op, mach.Imm(bits), mach.In(x))
}

func (s *selector) ShiftWordsRight(x, counts *mach.Var) *mach.Var {
	return s.binary("VPSRLVD", x, counts)
}

func (s *selector) mulInts(bytes int, x, y *mach.Var) *mach.Var {
	if s.isAVX512() || bytes == 4 {
		return s.commutative(sized("VPMULL", bytes), x, y)
	}
	low := func(x, y *mach.Var) *mach.Var { return s.commutative("VPMULUDQ", x, y) }
	crossed := s.commutative("VPADDQ", low(s.shift("VPSRLQ", x, 32), y), low(x, s.shift("VPSRLQ", y, 32)))
	return s.commutative("VPADDQ", low(x, y), s.shift("VPSLLQ", crossed, 32))
}

func (s *selector) LoadVector(m mach.Mem) *mach.Var { return s.vector("VMOVUPS", mach.At(m)) }

func (s *selector) StoreVector(m mach.Mem, x *mach.Var) { s.emit("VMOVUPS", mach.In(x), mach.At(m)) }

var broadcasts = [...]mnemonic{1: "VPBROADCASTB", 2: "VPBROADCASTW", 4: "VPBROADCASTD", 8: "VPBROADCASTQ"}

func (s *selector) Broadcast(bytes int, m mach.Mem) *mach.Var {
	return s.vector([...]mnemonic{4: "VBROADCASTSS", 8: "VBROADCASTSD"}[bytes], mach.At(m))
}

func (s *selector) RepeatWord(x *mach.Var) *mach.Var {
	if s.isAVX512() {
		return s.vector("VPBROADCASTD", mach.In(x))
	}
	return s.vector("VPBROADCASTD", mach.In(s.narrow(4, "VMOVD", mach.In(x))).Low(4))
}

func (s *selector) First(bytes int, x *mach.Var) *mach.Var {
	return s.result(mach.General, sized("VMOV", bytes), mach.In(x).Low(bytes))
}

func (s *selector) Gather(m mach.Mem, mask *mach.Var) *mach.Var {
	op, wanted := mnemonic("VGATHERDPS"), s.CopyOf(mask) // the instruction clears it
	if s.IsWide() {
		m.Index, op = s.lowHalves(m.Index), "VGATHERQPD"
	}
	if s.isAVX512() && s.PairsLanes() {
		wanted = s.result(mach.Mask, "VPMOVQ2M", mach.In(s.vector("VPMOVM2D", mach.In(wanted))))
	}
	words := s.CopyOf(s.Word(0))
	if s.isAVX512() {
		s.emit(op, mach.At(m), mach.InOut(wanted), mach.InOut(words))
	} else {
		s.emit(op, mach.InOut(wanted), mach.At(m), mach.InOut(words))
	}
	return words
}
