package asmgen

import (
	"fmt"
	"math"
	"strconv"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// A target selects instructions for one instruction set and one precision.
//
// If a program has any 64-bit numbers, a lane has 64 bits and holds a 32-bit number
// twice. A mask has one element for each real of a vector, so with 64-bit ints and
// 32-bit reals it has two for each lane.
type target struct {
	*unit
	mach.Code
	bytes        int // in a vector
	realBytes    int
	fills, masks map[uint64]*mach.Var
}

func newTarget(u *unit, isa abi.ISA) *target {
	t := &target{unit: u, bytes: isa.VectorBytes(), realBytes: 4, fills: map[uint64]*mach.Var{}, masks: map[uint64]*mach.Var{}}
	if u.Double {
		t.realBytes = 8
	}
	return t
}

func (t *target) isAVX512() bool { return t.bytes == 64 }

// pairsLanes reports whether a mask has two elements for each lane.
func (t *target) pairsLanes() bool { return t.LongInt && !t.Double }

// reals returns the number of reals in a vector.
func (t *target) reals() int { return t.bytes / t.realBytes }

// registers returns the number of vector registers.
func (t *target) registers() int { return byISA(t, 16, 32) }

// byPrecision returns the first of two choices for 32-bit reals, and the second for 64.
func byPrecision[T any](t *target, single, double T) T {
	if t.Double {
		return double
	}
	return single
}

// byISA returns the first of two choices for AVX2, and the second for AVX-512.
func byISA[T any](t *target, avx2, avx512 T) T {
	if t.isAVX512() {
		return avx512
	}
	return avx2
}

// packed returns the name of an instruction on reals.
func (t *target) packed(name string) string { return name + byPrecision(t, "PS", "PD") }

// sized returns the name of an instruction on ints of the size of a real.
func (t *target) sized(name string) string { return name + byPrecision(t, "D", "Q") }

// An imm is an immediate operand, written in decimal.
type imm int

func (n imm) Asm() string { return "$" + strconv.Itoa(int(n)) }

// scalar emits an instruction that has no variable.
func (t *target) scalar(op string, operands ...operand.Op) {
	args := make([]mach.Arg, len(operands))
	for i, o := range operands {
		args[i] = mach.Fixed(o)
	}
	t.Emit(op, args...)
}

// result emits an instruction that gives a new variable.
func (t *target) result(class mach.Class, op string, args ...mach.Arg) *mach.Var {
	dst := mach.NewVar(class)
	t.Emit(op, append(args, mach.Out(dst))...)
	return dst
}

func (t *target) vector(op string, args ...mach.Arg) *mach.Var {
	return t.result(mach.Vector, op, args...)
}

// binary returns x op y.
func (t *target) binary(op string, x, y *mach.Var) *mach.Var {
	return t.result(x.Class(), op, mach.Any(y), mach.In(x))
}

func (t *target) commutative(op string, x, y *mach.Var) *mach.Var {
	dst := mach.NewVar(x.Class())
	t.Commutative(op, mach.Any(y), mach.In(x), mach.Out(dst))
	return dst
}

func (t *target) shift(op string, x *mach.Var, bits int) *mach.Var {
	return t.vector(op, mach.Imm(bits), mach.In(x))
}

func (t *target) copyOf(x *mach.Var) *mach.Var {
	dst := mach.NewVar(x.Class())
	t.Copy(dst, x)
	return dst
}

func (t *target) store(m operand.Mem, x *mach.Var) { t.Emit("VMOVUPS", mach.In(x), mach.Fixed(m)) }

// fill returns the vector that repeats these 64 bits.
func (t *target) fill(bits uint64) *mach.Var { return t.fillAs(bits, bitsName(bits)) }

func bitsName(bits uint64) func() string {
	return func() string { return "bits_" + strconv.FormatUint(bits, 16) }
}

func (t *target) fillAs(bits uint64, meaning func() string) *mach.Var {
	if t.fills[bits] == nil {
		t.fills[bits] = mach.InMemory(mach.Vector, t.constant(bits, meaning))
	}
	return t.fills[bits]
}

// number is fill for bits that are named after the number that they are.
func number[T int32 | int64 | float32 | float64](t *target, kind string, x T, bits uint64) *mach.Var {
	return t.fillAs(bits, func() string {
		if bits == 0 { // of every type
			return "const_zero"
		}
		return kind + "_" + numberName.Replace(fmt.Sprint(x))
	})
}

func bothHalves(bits uint32) uint64 { return uint64(bits)<<32 | uint64(bits) }

// twice returns the vector with a 32-bit int in every 32 bits.
func (t *target) twice(bits uint32) *mach.Var { return number(t, "int", int32(bits), bothHalves(bits)) }

func (t *target) double(x float64) *mach.Var { return number(t, "double", x, math.Float64bits(x)) }

func (t *target) real(x float64) *mach.Var {
	if t.Double {
		return t.double(x)
	}
	return number(t, "real", float32(x), bothHalves(math.Float32bits(float32(x))))
}

func (t *target) integer(n int64) *mach.Var {
	if t.LongInt {
		return number(t, "long", n, uint64(n))
	}
	return t.twice(uint32(n))
}

func (t *target) maskClass() mach.Class { return byISA(t, mach.Vector, mach.Mask) }

// maskOf returns the AVX-512 mask with these bits.
func (t *target) maskOf(bits uint64) *mach.Var {
	if t.masks[bits] == nil {
		t.masks[bits] = mach.InMemory(mach.Mask, t.constant(bits, bitsName(bits)))
	}
	return t.masks[bits]
}

func (t *target) truth(all bool) *mach.Var {
	bits, name := uint64(0), "const_zero"
	if all {
		bits, name = math.MaxUint64, "const_ones"
	}
	return mach.InMemory(t.maskClass(), t.constant(bits, func() string { return name }))
}

func (t *target) and(x, y *mach.Var) *mach.Var { return t.logic("AND", x, y) }

func (t *target) or(x, y *mach.Var) *mach.Var { return t.logic("OR", x, y) }

func (t *target) xor(x, y *mach.Var) *mach.Var { return t.logic("XOR", x, y) }

func (t *target) logic(name string, x, y *mach.Var) *mach.Var {
	if x.Class() == mach.Mask {
		return t.binary("K"+name+"W", x, y)
	}
	return t.commutative("V"+name+"PS", x, y)
}

// without returns x &^ y.
func (t *target) without(x, y *mach.Var) *mach.Var {
	if x.Class() == mach.Mask {
		return t.binary("KANDNW", y, x)
	}
	return t.binary("VANDNPS", y, x)
}

// not may set bits beyond the lanes, which an "and" with the active ones removes.
func (t *target) not(x *mach.Var) *mach.Var {
	if t.isAVX512() {
		return t.result(mach.Mask, "KNOTW", mach.In(x))
	}
	return t.xor(x, t.truth(true))
}

// Predicates of compare.
const (
	equal      = 0x00
	notEqual   = 0x04 // true of a NaN
	less       = 0x11
	lessEq     = 0x12
	notLessEq  = 0x16 // true of a NaN
	notAtLeast = 0x19 // true of a NaN
)

func (t *target) compare(predicate int, x, y *mach.Var) *mach.Var {
	return t.result(t.maskClass(), t.packed("VCMP"), mach.Imm(predicate), mach.Any(y), mach.In(x))
}

// sameBits compares vectors whose lanes each hold one 32-bit number.
func (t *target) sameBits(x, y *mach.Var) *mach.Var {
	return t.result(t.maskClass(), t.sized("VPCMPEQ"), mach.Any(y), mach.In(x))
}

// isSet returns the mask for a stored bool.
func (t *target) isSet(x *mach.Var) *mach.Var { return t.sameBits(x, t.twice(1)) }

// choose returns x where mask is set, and y elsewhere.
func (t *target) choose(mask, x, y *mach.Var) *mach.Var {
	switch {
	case x.Class() == mach.Mask:
		return t.or(t.and(x, mask), t.without(y, mask))
	case t.isAVX512():
		return t.vector(t.packed("VBLENDM"), mach.Any(x), mach.In(y), mach.In(mask))
	}
	return t.vector("VBLENDVPS", mach.In(mask), mach.Any(x), mach.In(y))
}

// only returns x where mask is set, and zeros elsewhere.
func (t *target) only(mask, x *mach.Var) *mach.Var {
	if t.isAVX512() {
		return t.vector(t.packed("VMOVU")+".Z", mach.Any(x), mach.In(mask))
	}
	return t.and(mask, x)
}

// assign sets dst to x where mask is set.
func (t *target) assign(dst, mask, x *mach.Var) {
	switch {
	case x.Class() == mach.Mask:
		t.Copy(dst, t.choose(mask, x, dst))
	case t.isAVX512():
		t.Emit(t.packed("VMOVU"), mach.Any(x), mach.In(mask), mach.InOut(dst))
	default:
		t.Emit("VBLENDVPS", mach.In(mask), mach.Any(x), mach.In(dst), mach.Out(dst))
	}
}

func (t *target) storeMasked(m operand.Mem, mask, x *mach.Var) {
	if t.isAVX512() {
		t.Emit(t.packed("VMOVU"), mach.In(x), mach.In(mask), mach.Fixed(m))
		return
	}
	t.store(m, t.choose(mask, x, mach.InMemory(mach.Vector, m))) // VMASKMOV is slow on AMD
}

// test sets the zero flag if no element of mask is set.
func (t *target) test(mask *mach.Var) {
	t.Emit(byISA(t, "VTESTPS", "KORTESTW"), mach.In(mask), mach.In(mask))
}

// ifAny emits code that runs only if an element of mask is set.
func (t *target) ifAny(mask *mach.Var, body func()) {
	t.test(mask)
	t.Unless("JEQ", body)
}

// bitsOf puts a bit for each element of mask into a 32-bit register.
func (t *target) bitsOf(mask *mach.Var, dst reg.Register) {
	t.Emit(byISA(t, t.packed("VMOVMSK"), "KMOVW"), mach.In(mask), mach.Fixed(dst))
}
