// Package arm64 selects instructions for NEON. Go's assembler knows the scalar ones, and plain
// loads and stores. It lacks most on vectors, so each of those has an [encoding] here.
package arm64

import (
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/rt/abi"
)

// A mnemonic is an instruction's name in Go's assembler. Its destination is its last operand.
type mnemonic string

func (m mnemonic) String() string { return string(m) }

type selector struct {
	*target.Builder
	forms    map[encoding][]mach.Form
	computed map[*mach.Var]bool // the results of arithmetic, which are never a signalling NaN
}

// New returns the target for one routine.
func New(isa abi.ISA, precision target.Precision, pool target.Pool) target.Target {
	shape := target.Shape{Precision: precision, VectorBytes: isa.VectorBytes(), ChoiceVectors: 2, ShortLoads: 32, MultipliesByLane: true}
	shape.Registers[mach.General], shape.Registers[mach.Vector] = len(generals), 32
	s := &selector{target.NewBuilder(shape, pool), map[encoding][]mach.Form{}, map[*mach.Var]bool{}}
	return target.Target{Builder: s.Builder, Selector: s}
}

func (s *selector) emit(op mnemonic, args ...mach.Arg) { s.Emit(op, args...) }

// scalar emits an instruction that gives a new general variable.
func (s *selector) scalar(op mnemonic, args ...mach.Arg) *mach.Var {
	dst := mach.NewVar(mach.General)
	s.emit(op, append(args, mach.Out(dst))...)
	return dst
}

// result emits an encoding that gives a new variable.
func (s *selector) result(class mach.Class, e encoding, sources ...*mach.Var) *mach.Var {
	dst := mach.NewVar(class)
	args := append(make([]mach.Arg, 0, 1+len(sources)), mach.Out(dst))
	for _, x := range sources {
		args = append(args, mach.In(x))
	}
	s.Emit(e, args...)
	return dst
}

func (s *selector) vector(e encoding, sources ...*mach.Var) *mach.Var {
	return s.result(mach.Vector, e, sources...)
}

// onto is vector for an encoding that also reads its destination, which starts as a copy of sum.
func (s *selector) onto(e encoding, sum, x, y *mach.Var) *mach.Var {
	if s.forms[e] == nil {
		s.forms[e] = []mach.Form{{Op: e, Operands: []mach.Role{mach.Overwrites(0), mach.Reads(1), mach.Reads(2)}}}
	}
	dst := mach.NewVar(mach.Vector)
	s.OneOf(s.forms[e], dst, sum, x, y)
	return dst
}
