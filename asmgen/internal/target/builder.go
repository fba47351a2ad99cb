package target

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A Pool keeps the read-only data of routines.
type Pool interface {
	// Constant returns where a vector filled with these 64 bits is. Meaning says what they are
	// for, in case they have no name yet.
	Constant(bits uint64, meaning func() string) mach.Mem
	// Table returns where some 32-bit numbers are. Only amd64 can address one.
	Table(name string, numbers []uint32) mach.Mem
}

// A Builder holds a routine's code and its constants.
type Builder struct {
	mach.Code
	Shape
	Pool  Pool
	fills map[uint64]*mach.Var
	bits  map[*mach.Var]uint64 // of those
}

// NewBuilder returns one with no code.
func NewBuilder(shape Shape, pool Pool) *Builder {
	return &Builder{Shape: shape, Pool: pool, fills: map[uint64]*mach.Var{}, bits: map[*mach.Var]uint64{}}
}

// CopyOf returns a new variable with the value of x.
func (b *Builder) CopyOf(x *mach.Var) *mach.Var {
	class := x.Class()
	if class == mach.Dedicated {
		class = mach.General
	}
	dst := mach.NewVar(class)
	b.Copy(dst, x)
	return dst
}

// Declared returns a variable that a skip or a loop may be the first to write.
func (b *Builder) Declared(class mach.Class) *mach.Var {
	v := mach.NewVar(class)
	b.Declare(v)
	return v
}

// Fill returns the vector that repeats these 64 bits.
func (b *Builder) Fill(bits uint64) *mach.Var { return b.fillAs(bits, BitsName(bits)) }

// BitsName gives the meaning of a constant that is no number.
func BitsName(bits uint64) func() string {
	return func() string { return "bits_" + strconv.FormatUint(bits, 16) }
}

func (b *Builder) fillAs(bits uint64, meaning func() string) *mach.Var {
	if b.fills[bits] == nil {
		b.fills[bits] = mach.InMemory(mach.Vector, b.Pool.Constant(bits, meaning))
		b.bits[b.fills[bits]] = bits
	}
	return b.fills[bits]
}

// numberName spells a number for a macro: -0.5 is minus_0p5.
var numberName = strings.NewReplacer("e-", "e_minus_", "-", "minus_", "+", "", ".", "p")

// number is Fill for bits that are named after the number that they are.
func number[T int32 | int64 | float32 | float64](b *Builder, kind string, x T, bits uint64) *mach.Var {
	return b.fillAs(bits, func() string {
		if bits == 0 { // of every type
			return "const_zero"
		}
		return kind + "_" + numberName.Replace(fmt.Sprint(x))
	})
}

func bothHalves(bits uint32) uint64 { return uint64(bits)<<32 | uint64(bits) }

// Word returns the vector with n in every 32 bits.
func (b *Builder) Word(n uint32) *mach.Var { return number(b, "int", int32(n), bothHalves(n)) }

// Float64 returns the vector with x in every 64 bits.
func (b *Builder) Float64(x float64) *mach.Var { return number(b, "double", x, math.Float64bits(x)) }

// Real returns the vector with x in every real.
func (b *Builder) Real(x float64) *mach.Var {
	if b.Double {
		return b.Float64(x)
	}
	return number(b, "real", float32(x), bothHalves(math.Float32bits(float32(x))))
}

// SignBit returns the vector with only that set in every real.
func (b *Builder) SignBit() *mach.Var { return b.Real(math.Copysign(0, -1)) }

// ValueOf returns that of a vector of reals, if it is a constant.
func (b *Builder) ValueOf(v *mach.Var) (x float64, isConstant bool) {
	bits, isConstant := b.bits[v]
	if b.Double {
		return math.Float64frombits(bits), isConstant
	}
	return float64(math.Float32frombits(uint32(bits))), isConstant
}

// Int returns the vector with n in every int.
func (b *Builder) Int(n int64) *mach.Var {
	if b.LongInt {
		return number(b, "long", n, uint64(n))
	}
	return b.Word(uint32(n))
}

// Truth returns the mask of all lanes, or of none.
func (b *Builder) Truth(all bool) *mach.Var {
	bits, name := uint64(0), "const_zero"
	if all {
		bits, name = math.MaxUint64, "const_ones"
	}
	return mach.InMemory(b.MaskClass(), b.Pool.Constant(bits, func() string { return name }))
}

// Memo returns f, which is called only once for each number, so that its instructions are added once.
func Memo[T any](f func(int) T) func(int) T {
	known := map[int]T{}
	return func(n int) T {
		if _, isKnown := known[n]; !isKnown {
			known[n] = f(n)
		}
		return known[n]
	}
}
