package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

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
type Kernels struct {
	Symbols   map[ISA]map[ir.Role]string
	Constants []uint64 // which follow the Uniforms in their table
	Scratch   int      // bytes that a frame needs
	Loops     bool     // some kernel has one
}

// Uniforms lists the table of words that kernels read, which are the same for all
// strands: the facts of each of Images, then Globals, and then the facts of each of
// the program's Culls.
type Uniforms struct {
	Images  []*ir.Image
	Globals []ir.Part // for a dynamic sequence, part 0 is its address and part 1 its length
}

// UniformsOf returns the images and globals that methods in their lane form read.
func UniformsOf(methods []*ir.Func) *Uniforms {
	u, listed := &Uniforms{}, map[ir.Part]bool{}
	add := func(p ir.Part) {
		if !listed[p] {
			listed[p], u.Globals = true, append(u.Globals, p)
		}
	}
	for _, method := range methods {
		method.Body.Walk(func(v *ir.Value) {
			if p, ok := v.Aux.(*ir.Probe); ok && !slices.Contains(u.Images, p.Image) {
				u.Images = append(u.Images, p.Image)
			}
			for _, arg := range v.Args {
				if arg.Op != ir.Var || arg.Variable().Home == ir.InStrand {
					continue
				}
				if add(arg.Part()); arg.Type.Dynamic {
					add(ir.Part{Var: arg.Variable(), N: 1})
				}
			}
		})
	}
	return u
}
