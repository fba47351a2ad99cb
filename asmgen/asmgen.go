// Package asmgen writes a program's methods as AVX2 and AVX-512 kernels that run
// one strand in each lane. A call runs one step of every strand that is due, in a
// range of blocks; the blocks are independent, so the CPU overlaps their work.
//
// It is not a stable API.
package asmgen

import (
	"bytes"
	"fmt"
	"go/types"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/buildtags"
	"github.com/mmcloughlin/avo/gotypes"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"

	"github.com/godiderot/diderot/lower"
	"github.com/godiderot/diderot/lower/ir"
)

// Config says how the file names things.
type Config struct {
	Header string // the text of the first comment
	Symbol func(role ir.Role, isa lower.ISA) string
}

// A unit is what the kernels of one program share.
type unit struct {
	*ir.Program
	*lower.Kernels
	file      *avo.File
	uniforms  *lower.Uniforms
	places    map[ir.Part]int // among the globals
	constants map[uint64]int
	tables    map[string]operand.Mem
}

// File returns the assembly for methods in their lane form, and what Go must know of it.
func File(p *ir.Program, methods []*ir.Func, uniforms *lower.Uniforms, config Config) ([]byte, *lower.Kernels, error) {
	u := &unit{
		Program: p, Kernels: &lower.Kernels{Symbols: map[lower.ISA]map[ir.Role]string{}}, file: avo.NewFile(),
		uniforms: uniforms, places: map[ir.Part]int{}, constants: map[uint64]int{}, tables: map[string]operand.Mem{},
	}
	for n, part := range uniforms.Globals {
		u.places[part] = n
	}
	u.file.Includes = []string{"textflag.h"}
	u.file.Constraints = buildtags.And(buildtags.Opt("gc", buildtags.Not("purego"))).ToConstraints()
	for _, isa := range lower.ISAs {
		u.Symbols[isa] = map[ir.Role]string{}
		for _, method := range methods {
			f := avo.NewFunction(config.Symbol(method.Role, isa))
			f.Attributes = attr.NOSPLIT
			f.SetSignature(signature())
			k := newKernel(u, isa, method)
			u.Scratch = max(u.Scratch, k.assemble(f))
			u.Loops = u.Loops || k.budget.loops > 0
			u.Symbols[isa][method.Role] = f.Name
			u.file.AddSection(f)
		}
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(u.file)
	if err != nil {
		return nil, nil, fmt.Errorf("internal error in the assembly back end: %w", err)
	}
	_, text, _ = bytes.Cut(text, []byte("\n")) // avo's own first line
	return append([]byte("// "+config.Header+"\n"), text...), u.Kernels, nil
}

// signature returns that of a kernel: func(frame *engine.Frame).
func signature() *gotypes.Signature {
	engine := types.NewPackage("engine", "engine")
	frame := types.NewNamed(types.NewTypeName(0, engine, "Frame", nil), types.NewStruct(nil, nil), nil)
	params := types.NewTuple(types.NewParam(0, nil, "frame", types.NewPointer(frame)))
	return gotypes.NewSignature(nil, types.NewSignatureType(nil, nil, nil, params, nil, false))
}

func tableEntry(n int) operand.Mem { return operand.Mem{Base: uniformsReg, Disp: n * slotBytes} }

// fact returns where one of an image's facts is.
func (u *unit) fact(img *ir.Image, which int) operand.Mem {
	return tableEntry(slices.Index(u.uniforms.Images, img)*factsPerImage + which)
}

// uniform returns where a part of a global is.
func (u *unit) uniform(p ir.Part) operand.Mem {
	return tableEntry(len(u.uniforms.Images)*factsPerImage + u.places[p])
}

// cullFact returns where one of a cull's facts is. The constants follow the last cull.
func (u *unit) cullFact(cull, which int) operand.Mem {
	return tableEntry(len(u.uniforms.Images)*factsPerImage + len(u.uniforms.Globals) + cull*factsPerCull + which)
}

// constant returns where a vector filled with these 64 bits is.
func (u *unit) constant(bits uint64) operand.Mem {
	if _, listed := u.constants[bits]; !listed {
		u.constants[bits], u.Constants = len(u.Constants), append(u.Constants, bits)
	}
	return u.cullFact(len(u.Culls), u.constants[bits])
}

// table returns the address of read-only 32-bit numbers, which are made on first use.
func (u *unit) table(name string, numbers []uint32) operand.Mem {
	if _, made := u.tables[name]; !made {
		data := avo.NewStaticGlobal(name)
		data.Attributes = attr.RODATA | attr.NOPTR
		for pair := range slices.Chunk(numbers, 2) {
			data.Append(operand.U64(uint64(pair[1])<<32 | uint64(pair[0])))
		}
		u.file.AddSection(data)
		u.tables[name] = data.Base()
	}
	return u.tables[name]
}
