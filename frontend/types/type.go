// Package types defines Diderot's types, and the schemes that give the types of
// builtins. It is not a stable API.
package types

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Kind is a family of types.
type Kind uint8

// The kinds.
const (
	InvalidKind Kind = iota // of an expression whose error has been reported
	BoolKind
	IntKind
	StringKind
	TensorKind
	SeqKind
	ImageKind
	KernelKind
	FieldKind
	GridKind
	StrandKind
)

const (
	// Dynamic is the Len of a sequence whose length may change.
	Dynamic = -1
	// Smooth is the Continuity of a field that has every derivative.
	Smooth = 1 << 20
	// MaxNumbers limits the numbers in one tensor or fixed sequence.
	MaxNumbers = 1 << 16
)

// A Type is a Diderot type. It is never changed once made.
type Type struct {
	Kind       Kind
	Shape      []int  // of a tensor, or of an image's or a field's values
	Dim        int    // of an image, a field or a grid
	Continuity int    // of a kernel or a field
	Elem       *Type  // of a sequence or a grid; nil for {}
	Len        int    // of a sequence
	Name       string // of a strand
}

// The types without parameters.
var (
	Invalid = &Type{}
	Bool    = &Type{Kind: BoolKind}
	Int     = &Type{Kind: IntKind}
	String  = &Type{Kind: StringKind}
	Real    = Tensor()
	Empty   = Seq(nil, 0) // the type of {}
)

// Tensor returns tensor[shape].
func Tensor(shape ...int) *Type { return &Type{Kind: TensorKind, Shape: shape} }

// Position returns the type of a position in dim dimensions.
func Position(dim int) *Type {
	if dim == 1 {
		return Real
	}
	return Tensor(dim)
}

// Index returns the type of a voxel's index in dim dimensions.
func Index(dim int) *Type {
	if dim == 1 {
		return Int
	}
	return Seq(Int, dim)
}

// Grid returns the type of a grid whose elements are positions, or else indices.
func Grid(dim int, ofIndices bool) *Type {
	if ofIndices {
		return &Type{Kind: GridKind, Dim: dim, Elem: Index(dim)}
	}
	return &Type{Kind: GridKind, Dim: dim, Elem: Position(dim)}
}

// HasIndices reports whether a grid's elements are indices, and not positions.
func (t *Type) HasIndices() bool { return t.Elem.Kind != TensorKind }

// Seq returns the sequence of n elements, where n may be Dynamic.
func Seq(elem *Type, n int) *Type { return &Type{Kind: SeqKind, Elem: elem, Len: n} }

// Image returns image(dim)[shape].
func Image(dim int, shape []int) *Type { return &Type{Kind: ImageKind, Dim: dim, Shape: shape} }

// Kernel returns kernel#k.
func Kernel(k int) *Type { return &Type{Kind: KernelKind, Continuity: k} }

// Field returns field#k(dim)[shape].
func Field(k, dim int, shape []int) *Type {
	return &Type{Kind: FieldKind, Continuity: k, Dim: dim, Shape: shape}
}

// IsDynamic reports whether t is a dynamic sequence.
func (t *Type) IsDynamic() bool { return t.Kind == SeqKind && t.Len == Dynamic }

// Base returns t without its levels of sequence. That of {} is Int.
func (t *Type) Base() *Type {
	for t.Kind == SeqKind {
		if t.Elem == nil {
			return Int
		}
		t = t.Elem
	}
	return t
}

// IsValue reports whether t can be stored, printed and passed to a strand.
func (t *Type) IsValue() bool { return t.Base().Kind <= TensorKind }

// IsStatic reports whether t is an image, a kernel, a field or a grid, or a sequence of those. The
// compiler must know the structure of such a value, so a strand cannot store it.
func (t *Type) IsStatic() bool { return !t.IsValue() && t.Base().Kind != StrandKind }

// Axes returns the sizes of t's fixed sequences, outermost first, and then those
// of its tensor.
func (t *Type) Axes() []int {
	var axes []int
	for ; t.Kind == SeqKind && t.Elem != nil; t = t.Elem {
		if t.Len != Dynamic {
			axes = append(axes, t.Len)
		}
	}
	return append(axes, t.Shape...)
}

// TooLarge reports whether t has more than MaxNumbers numbers.
func (t *Type) TooLarge() bool {
	n := 1
	for _, size := range t.Axes() {
		if size > MaxNumbers/n {
			return true
		}
		n *= max(size, 1)
	}
	return false
}

// Equal reports whether t and u are the same type.
func (t *Type) Equal(u *Type) bool {
	if t == nil || u == nil {
		return t == u
	}
	return t.Kind == u.Kind && t.Dim == u.Dim && t.Continuity == u.Continuity && t.Len == u.Len &&
		slices.Equal(t.Shape, u.Shape) && t.Elem.Equal(u.Elem)
}

// Join returns the least type that both t and u convert to, or nil.
func Join(t, u *Type) *Type {
	if t.Kind > u.Kind {
		t, u = u, t
	}
	switch {
	case t.Kind == InvalidKind || t.Equal(u):
		return t
	case t.Kind == IntKind && u.Equal(Real):
		return Real
	case t.Kind != u.Kind || t.Kind == GridKind:
		return nil
	case t.Kind == SeqKind:
		return joinSeqs(t, u)
	case t.Dim == u.Dim && slices.Equal(t.Shape, u.Shape): // they differ in continuity
		if t.Continuity < u.Continuity {
			return t
		}
		return u
	}
	return nil
}

func joinSeqs(t, u *Type) *Type {
	n := t.Len
	if n != u.Len {
		n = Dynamic
	}
	switch {
	case t.Elem == nil:
		return Seq(u.Elem, n)
	case u.Elem == nil:
		return Seq(t.Elem, n)
	}
	elem := Join(t.Elem, u.Elem)
	if elem == nil || elem.IsDynamic() || n == Dynamic && elem.IsStatic() {
		return nil
	}
	return Seq(elem, n)
}

// ConvertsTo reports whether a t may stand where a u is needed.
func (t *Type) ConvertsTo(u *Type) bool {
	return t.Kind == InvalidKind || u.Kind == InvalidKind || u.Equal(Join(t, u))
}

// String returns t as version 2.0 writes it.
func (t *Type) String() string {
	switch t.Kind {
	case BoolKind:
		return "bool"
	case IntKind:
		return "int"
	case StringKind:
		return "string"
	case TensorKind:
		if len(t.Shape) == 0 {
			return "real"
		}
		if len(t.Shape) == 1 && t.Shape[0] <= 4 {
			return fmt.Sprintf("vec%d", t.Shape[0])
		}
		return "tensor" + FormatShape(t.Shape)
	case SeqKind:
		if t.Elem == nil {
			return "{}"
		}
		if t.Len == Dynamic {
			return t.Elem.String() + "[]"
		}
		return fmt.Sprintf("%s[%d]", t.Elem, t.Len)
	case ImageKind:
		return fmt.Sprintf("image(%d)%s", t.Dim, FormatShape(t.Shape))
	case KernelKind:
		return fmt.Sprintf("kernel#%d", t.Continuity)
	case FieldKind:
		if t.Continuity == Smooth {
			return fmt.Sprintf("field(%d)%s", t.Dim, FormatShape(t.Shape))
		}
		return fmt.Sprintf("field#%d(%d)%s", t.Continuity, t.Dim, FormatShape(t.Shape))
	case GridKind:
		if t.HasIndices() {
			return fmt.Sprintf("voxels(%d)", t.Dim)
		}
		return fmt.Sprintf("grid(%d)", t.Dim)
	case StrandKind:
		return t.Name
	case InvalidKind:
		return "invalid"
	}
	panic("types: unknown kind")
}

// FormatShape returns a shape in the form [3,3].
func FormatShape(shape []int) string {
	sizes := make([]string, len(shape))
	for i, n := range shape {
		sizes[i] = strconv.Itoa(n)
	}
	return "[" + strings.Join(sizes, ",") + "]"
}
