// Package strands runs a compiled program: it stores the strands, schedules their
// methods over the workers, and collects their outputs and what they print.
//
// Strands that cannot see each other run to their end in tiles, and exist only
// while their tile runs. Others run in steps, with a barrier after each. Either
// way the work is cut up alike for any number of workers, so results are too.
package strands

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Program describes generated code.
type Program struct {
	Source          string // the name of the source file
	Strand          string
	Double, LongInt bool
	Array           bool
	Inputs          []Input
	Outputs         []Output
	Strings         []string // a string is an index into these and those of the inputs
	Sites           []Site
	Layout          Layout

	Digest      string // of the portable code, which tells one program's parts from another's
	Interaction string // how strands depend on each other, if they do
	Prints      bool   // in a method
	Cost        int    // of an update, in operations

	// New returns the code with globals of its own.
	New    func(inputs []Value) Code
	Vector Vector
}

// Code is a program's portable functions. Those that it lacks are nil.
type Code struct {
	Setup, Domain, GlobalStart, GlobalUpdate, Prepare func(*Worker)
	Place, Initialize, Start, Update, Stabilize       func(*Worker) Status

	// Set gives the input with this number a value.
	Set func(n int, v Value)

	// Uniforms returns the globals that vector kernels read.
	Uniforms func(*Worker) []word.Word

	Culls []*probe.Cull
}

// Vector is a program's vector kernels.
type Vector struct {
	Constants    []word.Word // kernels find them after the Uniforms
	Scratch      int         // bytes that a Frame needs
	Loops        bool        // some kernel has a loop
	AVX2, AVX512 Kernels
}

// Kernels holds the methods for one instruction set. One that is nil runs in Go.
type Kernels struct {
	Place, Initialize, Start, Update, Stabilize func(*Frame)
}

// A Frame is a kernel's arguments and results. A flag for each Site follows it at
// FlagsOffset, and then the kernel's scratch memory.
type Frame struct {
	Blocks, End uintptr // the blocks to run
	Uniforms    uintptr // each fills 64 bytes
	Nodes, Last uintptr // the spatial index
	Peers       uintptr

	Passes uint64 // counts the groups of lanes that had a strand to run
	Left   uint64 // counts the strands whose status changed
	Redo   uint64 // not zero if a strand's status became Redo

	// Kernels note here the bricks of Culls that they visit and that have no verdict,
	// while there is room: a cell for each lane, with the Cull's number in its top byte.
	Visits, VisitsEnd uintptr
}

// FlagsOffset is where, from the start of a Frame, probes mark their sites.
const FlagsOffset = 128

// A Layout says where a strand's variables are. A slot holds one number, and slot
// 0 the status. Dynamic sequences are numbered apart.
type Layout struct {
	Slots, Lasting     int // in all, and those that outlast a step
	Seqs               int
	Iterators          []Iterator // if the first strands fill a box
	Params, SeqParams  []int      // what New fills
	Shared, SharedSeqs []int      // what other strands read
	Pos                []int      // if spheres are queried
	Self               int
	Queries            int
}

// An Iterator is an axis of the first strands.
type Iterator struct {
	Name string
	Slot int
}

// A Status is where a strand is in its life.
type Status uint32

// The statuses.
const (
	Dead Status = iota
	Fresh
	Starting
	Active
	Stabilizing
	Stable
	Redo // a kernel has left this step to the portable code
)

// A Kind is the type of a value's components.
type Kind uint8

// The kinds.
const (
	Bool Kind = iota
	Int
	Real
	String
)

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
	text := [...]string{"bool", "int", "real", "string"}[t.Kind]
	switch shape := strings.ReplaceAll(fmt.Sprint(t.Shape), " ", ","); {
	case t.Dim > 0:
		text = fmt.Sprintf("image(%d)%s", t.Dim, shape)
	case len(t.Shape) == 1 && t.Shape[0] <= 4:
		text = fmt.Sprint("vec", t.Shape[0])
	case len(t.Shape) > 0:
		text = "tensor" + shape
	}
	for i := range t.Lists {
		text += fmt.Sprintf("[%d]", t.Lists[len(t.Lists)-1-i])
	}
	if t.Dynamic {
		text += "[]"
	}
	return text
}

// An Input is a value that the caller gives, or a file that the program loads.
type Input struct {
	Name, Doc string
	Type      Type
	File      string // loaded if the input is not set
	Required  bool   // it has no default
	Hidden    bool   // it cannot be set
	Fixed     bool   // Setup or GlobalStart reads it, so it cannot change later
}

// An Output is a state variable that a run returns.
type Output struct {
	Name string
	Type Type
	Slot int
}

// A Value is an input as generated code reads it.
type Value struct {
	Words []word.Word
	Grid  *probe.Grid
}

// A Fault is a way in which a run can go wrong.
type Fault uint8

// The faults.
const (
	DivideByZero Fault = iota
	BadIndex
	OutsideImage
)

// A Site is a place in the source where a fault can happen.
type Site struct {
	Fault     Fault
	Line, Col int
}

// mayFail reports whether any strand can end the run.
func (p *Program) mayFail() bool {
	return slices.ContainsFunc(p.Sites, func(s Site) bool { return s.Fault != OutsideImage })
}

func (p *Program) place(site int) string {
	return fmt.Sprintf("%s:%d:%d", p.Source, p.Sites[site].Line, p.Sites[site].Col)
}

// SampleType returns how a file or a Go value holds a component.
func (p *Program) SampleType(k Kind) raster.Type {
	switch {
	case k == Bool:
		return raster.Uint8
	case k == Real && p.Double:
		return raster.Float64
	case k == Real:
		return raster.Float32
	case p.LongInt:
		return raster.Int64
	}
	return raster.Int32
}
