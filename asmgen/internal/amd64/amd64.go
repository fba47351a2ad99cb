// Package amd64 selects instructions for AVX2 and AVX-512. Their operands are in the order of
// Go's assembler, with the destination last.
package amd64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// A mnemonic is an instruction's name in Go's assembler.
type mnemonic string

func (m mnemonic) String() string { return string(m) }

type selector struct {
	*target.Builder
	masks map[uint64]*mach.Var
	forms map[mnemonic][]mach.Form
}

// New returns the target for one routine.
func New(isa abi.ISA, precision target.Precision, pool target.Pool) target.Target {
	shape := target.Shape{Precision: precision, VectorBytes: isa.VectorBytes(), ChoiceVectors: 1, ShortLoads: 64}
	shape.Registers[mach.General], shape.Registers[mach.Vector] = len(generals), 16
	if isa == abi.AVX512 {
		shape.Registers[mach.Vector], shape.Registers[mach.Mask] = 32, len(maskRegisters)
	}
	s := &selector{target.NewBuilder(shape, pool), map[uint64]*mach.Var{}, map[mnemonic][]mach.Form{}}
	return target.Target{Builder: s.Builder, Selector: s}
}

func (s *selector) isAVX512() bool { return s.VectorBytes == 64 }

// byISA returns the first of two choices for AVX2, and the second for AVX-512.
func byISA[T mnemonic | int](s *selector, avx2, avx512 T) T {
	if s.isAVX512() {
		return avx512
	}
	return avx2
}

// packed returns the name of an instruction on reals.
func (s *selector) packed(name mnemonic) mnemonic {
	return name + target.ByPrecision[mnemonic](s.Precision, "PS", "PD")
}

// sized returns the name of an instruction on ints of 4 or 8 bytes.
func sized(name mnemonic, bytes int) mnemonic {
	if bytes == 8 {
		return name + "Q"
	}
	return name + "D"
}

func (s *selector) emit(op mnemonic, args ...mach.Arg) { s.Emit(op, args...) }

// result emits an instruction that gives a new variable.
func (s *selector) result(class mach.Class, op mnemonic, args ...mach.Arg) *mach.Var {
	dst := mach.NewVar(class)
	s.emit(op, append(args, mach.Out(dst))...)
	return dst
}

func (s *selector) vector(op mnemonic, args ...mach.Arg) *mach.Var {
	return s.result(mach.Vector, op, args...)
}

// narrow is vector for a result that has only some low bytes.
func (s *selector) narrow(bytes int, op mnemonic, args ...mach.Arg) *mach.Var {
	dst := mach.NewVar(mach.Vector)
	s.emit(op, append(args, mach.Out(dst).Low(bytes))...)
	return dst
}

// binary returns x op y.
func (s *selector) binary(op mnemonic, x, y *mach.Var) *mach.Var {
	return s.result(x.Class(), op, mach.Any(y), mach.In(x))
}

// commutative is binary, where either operand can be the one that is in memory.
func (s *selector) commutative(op mnemonic, x, y *mach.Var) *mach.Var {
	if s.forms[op] == nil {
		s.forms[op] = []mach.Form{
			{Op: op, Operands: []mach.Role{mach.ReadsAny(1), mach.Reads(0), mach.Writes()}},
			{Op: op, Operands: []mach.Role{mach.ReadsAny(0), mach.Reads(1), mach.Writes()}},
		}
	}
	dst := mach.NewVar(mach.Vector)
	s.OneOf(s.forms[op], dst, x, y)
	return dst
}
