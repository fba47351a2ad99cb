package arm64

import (
	"fmt"
	"math/bits"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
)

func (s *selector) Enter(dst *mach.Var) { s.Emit(template{"MOVD", "call+0(FP), %s"}, mach.Out(dst)) }

func (s *selector) Leave() { s.emit("RET") }

// second reads a constant from the instruction. If it is too large for that, Go's assembler loads it.
func second(x *mach.Var) mach.Arg {
	if n, isConstant := x.Value(); isConstant {
		return mach.Imm(n)
	}
	return mach.In(x)
}

var scalarOps = [...]mnemonic{
	target.Add: "ADD", target.Sub: "SUB", target.And: "AND", target.AndNot: "BIC", target.Or: "ORR", target.Xor: "EOR",
	target.ShiftLeft: "LSL", target.ShiftRight: "LSR",
}

func (s *selector) Compute(dst *mach.Var, op target.Op, x, y *mach.Var) {
	switch n, isConstant := y.Value(); {
	case op == target.Mul && isConstant && bits.OnesCount(uint(n)) == 1:
		s.emit("LSL", mach.Imm(bits.TrailingZeros(uint(n))), mach.In(x), mach.Out(dst))
	case op == target.Mul:
		s.emit("MUL", mach.In(y), mach.In(x), mach.Out(dst))
	default:
		s.emit(scalarOps[op], second(y), mach.In(x), mach.Out(dst))
	}
}

func (s *selector) LowestBit(x *mach.Var) *mach.Var {
	return s.scalar("CLZ", mach.In(s.scalar("RBIT", mach.In(x))))
}

func (s *selector) HighestBit(x *mach.Var) *mach.Var {
	return s.scalar("EOR", mach.Imm(63), mach.In(s.scalar("CLZ", mach.In(x))))
}

func (s *selector) ClearLowestBit(x *mach.Var) {
	s.Compute(x, target.And, x, s.scalar("SUB", mach.Imm(1), mach.In(x)))
}

func (s *selector) AddressOf(m mach.Mem) *mach.Var {
	dst := mach.NewVar(mach.General)
	if m = s.unindexed(m); m.Disp == 0 {
		s.Copy(dst, m.Base)
	} else {
		s.Emit(template{"MOVD", "$%s, %s"}, mach.At(m), mach.Out(dst))
	}
	return dst
}

// unindexed adds the index of an address to its base.
func (s *selector) unindexed(m mach.Mem) mach.Mem {
	if m.Index == nil {
		return m
	}
	sum := mach.NewVar(mach.General)
	s.Emit(template{"ADD", fmt.Sprintf("%%s<<%d, %%s, %%s", size(m.Scale).code())}, mach.In(m.Index), mach.In(m.Base), mach.Out(sum))
	return mach.Mem{Base: sum, Disp: m.Disp}
}

// pointer returns a variable with an address, which must not be changed.
func (s *selector) pointer(m mach.Mem) *mach.Var {
	if m = s.unindexed(m); m.Disp == 0 {
		return m.Base
	}
	return s.AddressOf(m)
}

// at returns an address that a scalar of some bytes can have. That has an offset or an index, but not both.
func (s *selector) at(bytes int, m mach.Mem) mach.Arg {
	if m.Disp != 0 || m.Scale != 1 && m.Scale != bytes {
		m = s.unindexed(m)
	}
	return mach.At(m)
}

func (s *selector) Load(bytes int, m mach.Mem) *mach.Var {
	return s.scalar([...]mnemonic{1: "MOVBU", 2: "MOVHU", 4: "MOVWU", 8: "MOVD"}[bytes], s.at(bytes, m))
}

func (s *selector) Store(bytes int, m mach.Mem, x *mach.Var) {
	op := [...]mnemonic{1: "MOVB", 2: "MOVH", 4: "MOVW", 8: "MOVD"}[bytes]
	if n, isConstant := x.Value(); isConstant && n == 0 {
		s.Emit(template{op, "ZR, %s"}, s.at(bytes, m))
		return
	}
	s.emit(op, mach.In(x), s.at(bytes, m))
}

func (s *selector) AddTo(m mach.Mem, x *mach.Var) {
	s.Store(8, m, s.scalar("ADD", second(x), mach.In(s.Load(8, m))))
}

func (s *selector) Prefetch(m mach.Mem) {
	if isTwoRegisters(m) {
		s.Emit(prefetchIndexed, mach.In(m.Base), mach.In(m.Index))
		return
	}
	s.Emit(template{"PRFM", "(%s), PLDL1KEEP"}, mach.In(s.pointer(m)))
}

var conditions = [...]mnemonic{
	target.Equal: "EQ", target.NotEqual: "NE", target.Less: "LT", target.AtLeast: "GE", target.AtMost: "LE", target.Greater: "GT",
	target.Disjoint: "EQ", target.Overlaps: "NE",
}

// setFlags returns the condition that then says whether the test holds.
func (s *selector) setFlags(test target.Test) mnemonic {
	switch {
	case test.Y == nil:
		s.emit("CMP", mach.Imm(0), mach.In(s.First(8, s.vector(umaxp.ofInts(4, 2), test.X, test.X))))
	case test.Relation == target.Disjoint || test.Relation == target.Overlaps:
		s.emit("TST", second(test.Y), mach.In(test.X))
	default:
		s.emit("CMP", second(test.Y), mach.In(test.X))
	}
	return conditions[test.Relation]
}

func (s *selector) Branch(test target.Test) mach.Op {
	if test.X == nil {
		return mnemonic("JMP")
	}
	return "B" + s.setFlags(test)
}

func (s *selector) SetIf(dst *mach.Var, test target.Test, x *mach.Var) {
	s.Emit(template{"CSEL", string(s.setFlags(test)) + ", %s, %s, %s"}, mach.In(x), mach.In(dst), mach.Out(dst))
}
