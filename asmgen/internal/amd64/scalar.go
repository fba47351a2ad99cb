package amd64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

func (s *selector) Enter(dst *mach.Var) { s.emit(loadArgument, mach.Out(dst)) }

func (s *selector) Leave() {
	s.emit("VZEROUPPER")
	s.emit("RET")
}

// inRegister is In for a variable that may be a constant. The allocator must not be the one to load
// that: it might do so after a comparison, and Go's assembler moves a zero with an XOR, which sets the flags.
func (s *selector) inRegister(x *mach.Var) mach.Arg {
	if _, isConstant := x.Value(); isConstant {
		x = s.CopyOf(x)
	}
	return mach.In(x)
}

// notInMemory reads a constant from the instruction, and any other variable from a register.
func notInMemory(x *mach.Var) mach.Arg {
	if n, isConstant := x.Value(); isConstant {
		return mach.Imm(n)
	}
	return mach.In(x)
}

var scalarOps = map[target.Op]mnemonic{
	target.Add: "ADDQ", target.Sub: "SUBQ", target.Mul: "IMULQ", target.And: "ANDQ", target.Or: "ORQ", target.Xor: "XORQ",
	target.ShiftLeft: "SHLQ", target.ShiftRight: "SHRQ",
}

func (s *selector) Compute(dst *mach.Var, op target.Op, x, y *mach.Var) {
	switch n, isConstant := y.Value(); {
	case op == target.AndNot:
		s.emit("ANDNQ", s.inRegister(x), s.inRegister(y), mach.Out(dst))
	case op == target.Mul && isConstant:
		s.emit("IMUL3Q", mach.Imm(n), s.inRegister(x), mach.Out(dst))
	default:
		if dst != x {
			s.Copy(dst, x)
		}
		s.emit(scalarOps[op], mach.Any(y), mach.InOut(dst))
	}
}

func (s *selector) LowestBit(x *mach.Var) *mach.Var {
	return s.result(mach.General, "TZCNTQ", mach.Any(x))
}

func (s *selector) HighestBit(x *mach.Var) *mach.Var {
	return s.result(mach.General, "BSRQ", mach.Any(x))
}

func (s *selector) ClearLowestBit(x *mach.Var) { s.emit("BLSRQ", mach.In(x), mach.Out(x)) }

func (s *selector) AddressOf(m mach.Mem) *mach.Var { return s.result(mach.General, "LEAQ", mach.At(m)) }

func (s *selector) Load(bytes int, m mach.Mem) *mach.Var {
	return s.result(mach.General, [...]mnemonic{1: "MOVBLZX", 2: "MOVWLZX", 4: "MOVL", 8: "MOVQ"}[bytes], mach.At(m))
}

func (s *selector) Store(bytes int, m mach.Mem, x *mach.Var) {
	s.emit([...]mnemonic{1: "MOVB", 2: "MOVW", 4: "MOVL", 8: "MOVQ"}[bytes], notInMemory(x), mach.At(m))
}

func (s *selector) AddTo(m mach.Mem, x *mach.Var) { s.emit("ADDQ", notInMemory(x), mach.At(m)) }

func (s *selector) Prefetch(m mach.Mem) { s.emit("PREFETCHT0", mach.At(m)) }

var conditions = [...]mnemonic{
	target.Equal: "EQ", target.NotEqual: "NE", target.Less: "LT", target.AtLeast: "GE", target.AtMost: "LE", target.Greater: "GT",
	target.Disjoint: "EQ", target.Overlaps: "NE",
}

var comparisons = []mach.Form{
	{Op: mnemonic("CMPQ"), Operands: []mach.Role{mach.Reads(0), mach.ReadsAny(1)}},
	{Op: mnemonic("CMPQ"), Operands: []mach.Role{mach.ReadsAny(0), mach.Reads(1)}},
}

// setFlags returns the condition that then says whether the test holds.
func (s *selector) setFlags(test target.Test) mnemonic {
	if test.Y == nil {
		s.emit(byISA[mnemonic](s, "VTESTPS", "KORTESTW"), mach.In(test.X), mach.In(test.X))
		return conditions[test.Relation]
	}
	switch _, isConstant := test.Y.Value(); {
	case test.Relation == target.Disjoint || test.Relation == target.Overlaps:
		s.emit("TESTQ", notInMemory(test.Y), mach.Any(test.X))
	case isConstant:
		s.emit("CMPQ", mach.Any(test.X), mach.Any(test.Y))
	default:
		s.OneOf(comparisons, nil, test.X, test.Y)
	}
	return conditions[test.Relation]
}

func (s *selector) Branch(test target.Test) mach.Op {
	if test.X == nil {
		return mnemonic("JMP")
	}
	return "J" + s.setFlags(test)
}

func (s *selector) SetIf(dst *mach.Var, test target.Test, x *mach.Var) {
	source := s.inRegister(x)
	s.emit("CMOVQ"+s.setFlags(test), source, mach.InOut(dst))
}
