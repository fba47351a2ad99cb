package target

import "github.com/godiderot/diderot/asmgen/internal/mach"

// An Op is an operation on two numbers.
type Op uint8

// The operations.
const (
	Div      Op = iota
	Min         // x if x < y, and otherwise y, so y if either is NaN
	Max         // x if x > y, and otherwise y
	CopySign    // the size of x with the sign of y
	Add
	Sub
	Mul
	And
	AndNot // x &^ y
	Or
	Xor
	ShiftLeft
	ShiftRight
)

// An Element is what a vector holds.
type Element uint8

// The elements.
const (
	Real Element = iota // in the program's precision
	Int                 // likewise
	Word                // an int of 32 bits
)

// A Function is one of a real.
type Function uint8

// The functions.
const (
	Neg Function = iota
	Abs
	Sqrt
	Floor
	Ceil
	Trunc
)

// A Fusion gives the signs of a MulAdd.
type Fusion uint8

// The fusions.
const (
	ProductPlus  Fusion = iota // x*y + z
	ProductMinus               // x*y - z
	MinusProduct               // z - x*y
)

// A Relation is one between two numbers, which have signs. Each stands beside its opposite.
type Relation uint8

// The relations.
const (
	Equal Relation = iota
	NotEqual
	Less
	AtLeast
	AtMost
	Greater
	Disjoint // x & y is 0
	Overlaps
)

// A Test is a relation between two general variables. With no Y, it compares the mask X with zero.
// The zero Test always holds.
type Test struct {
	X        *mach.Var
	Relation Relation
	Y        *mach.Var
}

// Is returns the test for a relation.
func Is(x *mach.Var, r Relation, y *mach.Var) Test { return Test{x, r, y} }

// Some tests that a mask, or a general variable, has a bit set.
func Some(x *mach.Var) Test {
	if x.Class() == mach.General {
		return Test{x, NotEqual, mach.Constant(0)}
	}
	return Test{X: x, Relation: NotEqual}
}

// None is the opposite of Some.
func None(x *mach.Var) Test { return Some(x).Not() }

// Not returns the opposite test.
func (t Test) Not() Test {
	t.Relation ^= 1
	return t
}

// If emits code that runs only if the test holds.
func (t Target) If(test Test, body func()) { t.Unless(t.Branch(test.Not()), body) }

// Repeat emits code that runs again as long as the test that it returns holds.
func (t Target) Repeat(body func() Test) { t.Loop(func() mach.Op { return t.Branch(body()) }) }

// GoTo jumps if the test holds. No variable may be needed at the label.
func (t Target) GoTo(label mach.Label, test Test) { t.Emit(t.Branch(test), mach.To(label)) }

// Scalar returns x op y, of general variables, as a new one.
func (t Target) Scalar(x *mach.Var, op Op, y *mach.Var) *mach.Var {
	if changesNothing(op, y) {
		return t.CopyOf(x)
	}
	dst := mach.NewVar(mach.General)
	t.Compute(dst, op, x, y)
	return dst
}

// Update sets the general variable x to x op y.
func (t Target) Update(x *mach.Var, op Op, y *mach.Var) {
	if !changesNothing(op, y) {
		t.Compute(x, op, x, y)
	}
}

func changesNothing(op Op, y *mach.Var) bool {
	n, isConstant := y.Value()
	return isConstant && (op == Mul && n == 1 || op != Mul && op != And && n == 0)
}

// Accumulate returns sum + x*y, of reals, where a nil sum is zero.
func Accumulate(v Vectors, sum, x, y *mach.Var) *mach.Var {
	if sum == nil {
		return v.Binary(Mul, Real, x, y)
	}
	return v.MulAdd(ProductPlus, x, y, sum)
}
