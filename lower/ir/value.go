// Package ir is the SSA form that HighIR, MidIR and LowIR share.
//
// Control flow is structured. A region (If, Scope or Loop) is a value that holds
// blocks, and each block ends by leaving or repeating a region around it, or by
// returning. Values that leave a region do so as its Results, so the
// IR needs no φ nodes.
//
// All code is made by a [Builder], which folds constants and numbers values.
//
// It is not a stable API.
package ir

import (
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
)

// A Kind is the kind of a type's components.
type Kind uint8

// The kinds. A string and a strand are each an Int, which indexes a table.
const (
	Void Kind = iota
	Bool
	Int
	Real
	Handle // an image or a grid as the running program has it: its geometry, and any samples
	ImageKind
	KernelKind
	FieldKind
)

// A Type is an array of components, or a dynamic sequence of such arrays.
type Type struct {
	Kind    Kind
	Dynamic bool
	Shape   []int // tensors and fixed sequences alike, outermost axis first
	Dim     int   // of a handle, an image or a field
}

// The scalar types.
var (
	BoolType = Type{Kind: Bool}
	IntType  = Type{Kind: Int}
	RealType = Type{Kind: Real}
)

// Tensor returns the type of an array of reals.
func Tensor(shape ...int) Type { return Type{Kind: Real, Shape: shape} }

// Width returns the number of components in t, or in one element if t is dynamic.
func (t Type) Width() int {
	n := 1
	for _, size := range t.Shape {
		n *= size
	}
	return n
}

// IsStatic reports whether t exists only in HighIR.
func (t Type) IsStatic() bool { return t.Kind >= ImageKind }

// IsScalar reports whether t is one bool, int or real.
func (t Type) IsScalar() bool {
	return t.Kind != Void && !t.IsStatic() && !t.IsReference() && len(t.Shape) == 0
}

// IsReference reports whether a value of type t stands for memory elsewhere. No lane can hold one.
func (t Type) IsReference() bool { return t.Dynamic || t.Kind == Handle }

// Elem returns the type of an element of a sequence.
func (t Type) Elem() Type {
	if !t.Dynamic {
		t.Shape = t.Shape[1:]
	}
	t.Dynamic = false
	return t
}

// Equal reports whether t and u are the same type.
func (t Type) Equal(u Type) bool {
	return t.Kind == u.Kind && t.Dynamic == u.Dynamic && t.Dim == u.Dim && slices.Equal(t.Shape, u.Shape)
}

// A Value is an operation and its result. Its Op says what N and Aux mean.
type Value struct {
	ID   int32 // unique in the program
	Op   Op
	Type Type
	Args []*Value
	N    int64
	Aux  fmt.Stringer
	Pos  source.Pos

	Partial *Partial // set if it is one
	Name    Name

	Block  *Block   // nil for a value that needs no computing, such as a constant
	Blocks []*Block // of a region
	Target *Value   // the region of an Exit, a Repeat, a Param or a Result, or the Result's Rows
	Jumps  []*Value // of a region, the Exits and Repeats that target it
}

// A Block is values in order, the last being a terminator.
type Block struct {
	Values []*Value
	Region *Value // nil for a function's body
	open   bool   // a Builder is inside it
}

// Real returns the value of a real constant.
func (v *Value) Real() float64 { return math.Float64frombits(uint64(v.N)) }

// IsReal reports whether v is the real constant x.
func (v *Value) IsReal(x float64) bool { return v.Op == Const && v.Type.Kind == Real && v.Real() == x }

// IsBool reports whether v is the bool constant x.
func (v *Value) IsBool(x bool) bool { return v.Op == Const && v.Type.Kind == Bool && (v.N == 1) == x }

// Variable returns what a Var, a Load, a Store, a Peer or an Inspect refers to.
func (v *Value) Variable() *Variable { return v.Aux.(*Variable) }

// Component returns which component of its Variable that is.
func (v *Value) Component() Component { return Component{v.Variable(), int(v.N)} }

// Visible reports whether v can be an operand where the Builder now stands.
func (v *Value) Visible() bool { return v.Block == nil || v.Block.open }

// VariesByStrand reports whether v is neither a constant nor a global.
func (v *Value) VariesByStrand() bool {
	return v.Block != nil || v.Op == Var && v.Variable().Home == InStrand
}

// Dependence returns a function that reports whether a value, or any that it is computed from, passes a test.
func Dependence(test func(*Value) bool) func(*Value) bool {
	known := map[*Value]bool{}
	var depends func(v *Value) bool
	depends = func(v *Value) bool {
		if _, isKnown := known[v]; !isKnown {
			known[v] = test(v) || slices.ContainsFunc(v.Args, depends)
		}
		return known[v]
	}
	return depends
}

// Exits returns the jumps that leave a region.
func (v *Value) Exits() []*Value {
	return slices.DeleteFunc(slices.Clone(v.Jumps), func(jump *Value) bool { return jump.Op != Exit })
}

// Within reports whether v stands inside region, at any depth.
func (v *Value) Within(region *Value) bool {
	for b := v.Block; b != nil && b.Region != nil; b = b.Region.Block {
		if b.Region == region {
			return true
		}
	}
	return false
}

// IsInLoop reports whether v stands in a Loop, at any depth.
func (v *Value) IsInLoop() bool {
	for region := v.Block.Region; region != nil; region = region.Block.Region {
		if region.Op == Loop {
			return true
		}
	}
	return false
}

// IsIn reports whether v stands in b, at any depth.
func (v *Value) IsIn(b *Block) bool {
	for v.Block != b && v.Block.Region != nil {
		v = v.Block.Region
	}
	return v.Block == b
}

// Escapes reports whether control can leave a region other than by its own Exits.
func (v *Value) Escapes() bool { return slices.ContainsFunc(v.Blocks, (*Block).Escapes) }

// Escapes reports whether control can go from b past the end of its region.
func (b *Block) Escapes() (escapes bool) {
	b.Walk(func(v *Value) {
		jumps := v.Op == Exit || v.Op == Repeat
		escapes = escapes || v.Op == Return || v.Op == Bail || jumps && v.Target != b.Region && !v.Target.Within(b.Region)
	})
	return escapes
}

// Last returns b's terminator.
func (b *Block) Last() *Value { return b.Values[len(b.Values)-1] }

// Walk visits the values in b in order, a region before what it holds.
func (b *Block) Walk(visit func(*Value)) {
	for _, v := range b.Values {
		visit(v)
		for _, inner := range v.Blocks {
			inner.Walk(visit)
		}
	}
}

// Contains reports whether one of some values, a value in their regions, or an operand of any of
// those passes a test.
func Contains(values []*Value, test func(*Value) bool) (found bool) {
	(&Block{Values: values}).Walk(func(v *Value) { found = found || test(v) || slices.ContainsFunc(v.Args, test) })
	return found
}

// FusedOperand returns which operand of a sum or a difference is a product that nothing else
// uses, or -1. The lane form makes one MulAdd of the two.
func (v *Value) FusedOperand(uses map[*Value]int) int {
	if v.Op != Add && v.Op != Sub || v.Type.Kind != Real {
		return -1
	}
	for i, arg := range slices.Backward(v.Args) {
		if arg.Op == Mul && uses[arg] == 1 {
			return i
		}
	}
	return -1
}

// UseCounts returns how often each value is an operand in b.
func (b *Block) UseCounts() map[*Value]int {
	uses := map[*Value]int{}
	b.Walk(func(v *Value) {
		for _, arg := range v.Args {
			uses[arg]++
		}
	})
	return uses
}
