// Package target is the seam between what a routine does, and the instructions that do it.
// Package asmgen plans a routine with a [Target]. Each architecture has a package that implements [Selector].
package target

import (
	avo "github.com/mmcloughlin/avo/ir"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/rt/abi"
)

// A Target writes one routine, for one instruction set and one precision.
type Target struct {
	*Builder
	Selector
}

// A Selector adds the instructions for each operation to its [Builder]. All give the same bits for
// every number but a NaN. A method that returns a variable makes a new one, or returns an operand.
type Selector interface {
	Scalars
	Vectors
	Masks
	Probes

	// Spell returns allocated code as Go's assembler reads it. Offset gives the text of an address's Disp.
	Spell(code []mach.Instruction, offset func(mach.Address) string) []avo.Node
}

// Scalars is the operations on general variables.
type Scalars interface {
	// Enter starts a routine, and sets dst to its argument. Leave returns from it.
	Enter(dst *mach.Var)
	Leave()

	// Compute sets dst to x op y, for an op from Add to ShiftRight. Dst may be x, but not y.
	// The y of a shift is a constant.
	Compute(dst *mach.Var, op Op, x, y *mach.Var)
	// LowestBit and HighestBit return the number of a bit of x, which is not zero.
	LowestBit(x *mach.Var) *mach.Var
	HighestBit(x *mach.Var) *mach.Var
	ClearLowestBit(x *mach.Var)

	AddressOf(m mach.Mem) *mach.Var
	// Load reads an unsigned int of 1, 2, 4 or 8 bytes, and Store writes one.
	Load(bytes int, m mach.Mem) *mach.Var
	Store(bytes int, m mach.Mem, x *mach.Var)
	// AddTo adds x to the 8 bytes at m.
	AddTo(m mach.Mem, x *mach.Var)
	Prefetch(m mach.Mem)

	// Branch sets the flags, and returns the jump that is then taken if the test holds.
	Branch(test Test) mach.Op
	// SetIf sets dst to x if the test holds.
	SetIf(dst *mach.Var, test Test, x *mach.Var)
}

// Vectors is the operations on whole vectors.
type Vectors interface {
	// Binary returns x op y. Reals have all from Div to Mul, and ints and words have Add, Sub and
	// Mul. Ints that fit in 32 bits also have Div, and elements of 32 bits Min and Max.
	Binary(op Op, of Element, x, y *mach.Var) *mach.Var
	// Unary applies a function to reals.
	Unary(f Function, x *mach.Var) *mach.Var
	// MulAdd returns ±x*y ± z, rounded once.
	MulAdd(f Fusion, x, y, z *mach.Var) *mach.Var
	// LeastOfAll returns the least real of x, which has no NaN, in every element.
	LeastOfAll(x *mach.Var) *mach.Var

	// Shift is ShiftLeft or ShiftRight, which brings in zeros.
	Shift(op Op, of Element, x *mach.Var, bits int) *mach.Var
	// ShiftWordsRight shifts each word by the same word of counts.
	ShiftWordsRight(x, counts *mach.Var) *mach.Var

	// ToReal converts ints that fit in 32 bits, and ToInt truncates reals whose ints do.
	ToReal(n *mach.Var) *mach.Var
	ToInt(x *mach.Var) *mach.Var
	// ToIndex truncates reals that are not negative to words, in the low half of 64-bit reals.
	ToIndex(x *mach.Var) *mach.Var
	// LowTwice copies the low half of each 64 bits to the high.
	LowTwice(x *mach.Var) *mach.Var
	// ToDoubles converts the float32 in the low half of each 64 bits.
	ToDoubles(x *mach.Var) *mach.Var

	LoadVector(m mach.Mem) *mach.Var
	StoreVector(m mach.Mem, x *mach.Var)
	// Broadcast repeats the 4 or 8 bytes at m.
	Broadcast(bytes int, m mach.Mem) *mach.Var
	// RepeatWord repeats the low 32 bits of a general variable.
	RepeatWord(x *mach.Var) *mach.Var
	// First returns the first 4 or 8 bytes of a vector, as a general variable.
	First(bytes int, x *mach.Var) *mach.Var
	// Gather reads a lane's bytes at m for the lanes of a mask, and gives zeros for the others. The
	// Index of m is a vector with a word in each lane. The bytes for the index 0 must be readable.
	// If a lane has more bytes than m's Scale, its others may hold anything.
	Gather(m mach.Mem, mask *mach.Var) *mach.Var
}

// Masks is the operations that make masks or use them. A mask has one element for each real of a vector.
type Masks interface {
	// Logic is And, AndNot, Or or Xor, of two masks or of two vectors.
	Logic(op Op, x, y *mach.Var) *mach.Var
	// Not may set bits beyond the lanes, which an And with the active ones removes.
	Not(mask *mach.Var) *mach.Var

	// Compare tests Equal, Less or AtMost, which are all false of a NaN. Each real's place in a
	// vector of words must hold only one number.
	Compare(r Relation, of Element, x, y *mach.Var) *mach.Var
	// CompareWhere returns the lanes of mask in which a comparison has this truth. It returns nil
	// if it has no better way to do that than Compare and Logic.
	CompareWhere(mask *mach.Var, truth bool, r Relation, of Element, x, y *mach.Var) *mach.Var

	// Choose returns x where mask is set, and y elsewhere. They are vectors or masks.
	Choose(mask, x, y *mach.Var) *mach.Var
	// Only returns the vector x where mask is set, and zeros elsewhere.
	Only(mask, x *mach.Var) *mach.Var
	// Assign sets dst to x where mask is set.
	Assign(dst, mask, x *mach.Var)
	StoreMasked(m mach.Mem, mask, x *mach.Var)

	// BitsOf returns a general variable with a bit for each element of mask.
	BitsOf(mask *mach.Var) *mach.Var
	// CountOf returns how many of those bits are set.
	CountOf(mask *mach.Var) *mach.Var
}

// Probes is what reading an image takes. docs/architecture.md explains groups and chunks.
type Probes interface {
	// Addresses returns vectors with the 64 bits of start + Σ index*stride for each real. An index
	// is as ToIndex gives it. Start and the strides repeat 64 bits, and a stride needs only 32.
	Addresses(start *mach.Var, indices, strides []*mach.Var) []*mach.Var
	// Rows returns a function that gives the addresses of up to six rows from that of the first.
	Rows(stride *mach.Var, count int) func(first mach.Mem) []mach.Mem

	// LoadChunk returns, as reals, a chunk from the address of each lane of a group.
	LoadChunk(t abi.SampleType, c Chunk, at []mach.Mem) *mach.Var
	// HoldForChunks loads the constants that LoadChunk needs, before code that calls it often.
	HoldForChunks(t abi.SampleType, c Chunk)
	// Spreader readies the weights of a probe for the groups of chunks of some size. If their
	// leaders will be variables, scratch is not nil, and gives memory that lasts for the loop.
	Spreader(size int, weights []*mach.Var, scratch func(bytes int) mach.Mem) func(g Group) func(weight int) Weight
	// LoadColumns reads a vector for each group, and returns one for each column of their chunks.
	// The vector of a group is at its leader's place in an array.
	LoadColumns(size int, groups mach.Mem) []*mach.Var

	// LoadChoices reads as many vectors as Pick chooses from.
	LoadChoices(m mach.Mem) []*mach.Var
	// Places readies the numbers of some reals for Pick. Only as many low bits count as the choices need.
	Places(numbers *mach.Var) *mach.Var
	// Pick returns a real for each of some Places, from what LoadChoices gave or from one vector.
	Pick(choices []*mach.Var, places *mach.Var) *mach.Var
	// PickWhere assigns that to dst where mask is set.
	PickWhere(dst, mask *mach.Var, choices []*mach.Var, places *mach.Var)
}
