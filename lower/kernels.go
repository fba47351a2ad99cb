package lower

import "github.com/godiderot/diderot/lower/ir"

// An ISA is an instruction set that kernels are made for, as their names spell it.
type ISA string

// The instruction sets.
const (
	AVX2   ISA = "AVX2"
	AVX512 ISA = "AVX512"
)

// ISAs lists the instruction sets.
var ISAs = []ISA{AVX2, AVX512}

// Kernels is what the Go side of a package must know of its assembly.
//
// Kernels read a table of words that are the same for all strands: the facts of
// each of Images, then Globals, then Constants.
type Kernels struct {
	Symbols   map[ISA]map[ir.Role]string
	Images    []*ir.Image
	Globals   []ir.Part // for a dynamic sequence, part 0 is its address and part 1 its length
	Constants []uint64
	Scratch   int // bytes that a frame needs
}
