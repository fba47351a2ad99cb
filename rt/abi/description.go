package abi

import (
	"fmt"
	"slices"
	"strings"
)

// A Description is what the runtime is told about a compiled program.
type Description struct {
	Source          string // the name of the source file
	Strand          string // "" if the program has none
	Double, LongInt bool   // reals, and ints, have 64 bits
	Array           bool   // the strands form an array, and not a collection
	Axes            int    // of that array
	Inputs          []Input
	Outputs         []Output // those of the strands, and then the global ones
	Strings         []string // a string is an index into these, followed by those of the inputs
	Sites           []Site
	Layout          Layout

	Digest        string // of the portable code, which tells one program's parts from another's
	Interaction   string // how strands depend on each other, if they do
	Prints        bool   // a method prints
	OneStep       bool   // every strand is stable after at most one update, in which it does much the same as any other
	UpdateIsEmpty bool   // that update only stabilizes
	Cost          int    // of an update, in operations
}

// An Input is a value that the caller gives, or a file that the program loads.
type Input struct {
	Name, Doc string
	Type      Type
	File      string // loaded if the input is not set
	Formula   string // the source text of a default that the run computes if the input is not set
	Follows   []int  // the numbers of the inputs that the Formula depends on
	Required  bool   // it has no default
	Hidden    bool   // it cannot be set
	Serves    []int  // if it is hidden and only computed defaults need it, the numbers of their inputs
	Fixed     bool   // globals are computed from it, so it cannot change during a run
}

// IsSpared reports whether in is not needed, since all the inputs whose defaults it serves are given.
func (in Input) IsSpared(isGiven func(input int) bool) bool {
	return in.Serves != nil && !slices.ContainsFunc(in.Serves, func(input int) bool { return !isGiven(input) })
}

// An Output is a state variable or a global that a run returns.
type Output struct {
	Name   string
	Type   Type
	Global bool
	Slot   int // of a state variable
}

// A Kind is the type of a value's components.
type Kind uint8

// The kinds.
const (
	Bool Kind = iota
	Int
	Real
	String
)

func (k Kind) String() string { return [...]string{"Bool", "Int", "Real", "String"}[k] }

// A Type is the type of an input or an output.
type Type struct {
	Kind    Kind
	Lists   []int // the lengths of fixed sequences, outermost first
	Shape   []int // of a tensor, or of an image's voxel
	Dynamic bool  // it is a dynamic sequence of the above
	Dim     int   // of an image, and otherwise 0
}

// Width returns the number of components of a value, or of an element of a
// dynamic sequence.
func (t Type) Width() int {
	n := 1
	for _, sizes := range [][]int{t.Lists, t.Shape} {
		for _, size := range sizes {
			n *= size
		}
	}
	return n
}

// String returns t in source syntax.
func (t Type) String() string {
	text := strings.ToLower(t.Kind.String())
	switch shape := strings.ReplaceAll(fmt.Sprint(t.Shape), " ", ","); {
	case t.Dim > 0:
		text = fmt.Sprintf("image(%d)%s", t.Dim, shape)
	case len(t.Shape) == 1 && t.Shape[0] <= 4:
		text = fmt.Sprint("vec", t.Shape[0])
	case len(t.Shape) > 0:
		text = "tensor" + shape
	}
	for _, length := range slices.Backward(t.Lists) {
		text += fmt.Sprintf("[%d]", length)
	}
	if t.Dynamic {
		text += "[]"
	}
	return text
}

// MaxSeq limits the numbers in a dynamic sequence.
const MaxSeq = 1 << 28

// A Fault is a way in which a run can go wrong.
type Fault uint8

// The faults.
const (
	DivideByZero Fault = iota
	BadIndex           // of a sequence
	OutsideImage
	BadComponent // a tensor's index is out of range
	BadInt       // a real has no int
	Refused      // the runtime cannot do what is asked, and says why
)

func (f Fault) String() string {
	return [...]string{"DivideByZero", "BadIndex", "OutsideImage", "BadComponent", "BadInt", "Refused"}[f]
}

// A Site is a place in the source where a fault can happen.
type Site struct {
	Fault     Fault
	File      string // the name of an imported file, or "" for the Source
	Line, Col int
}

// A Reduction is a way to make one value of the values at all elements of a grid.
type Reduction uint8

// The reductions.
const (
	Sum Reduction = iota
	Mean
	Variance
	Product
	Min
	Max
	All
	Exists
)

func (r Reduction) String() string {
	return [...]string{"Sum", "Mean", "Variance", "Product", "Min", "Max", "All", "Exists"}[r]
}
