// Package asmgen writes a program's methods as vector routines that run one strand in each lane.
// A call runs one step of every strand that is due, in a range of blocks; the blocks are
// independent, so the CPU overlaps their work.
//
// This package plans the routines, and knows no instruction set. The packages for the
// architectures select their instructions, through the interface in package target.
//
// It is not a stable API.
package asmgen

import (
	"bytes"
	"fmt"
	"go/types"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/gotypes"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"

	"github.com/godiderot/diderot/asmgen/internal/amd64"
	"github.com/godiderot/diderot/asmgen/internal/arm64"
	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Config says what the file is for, and how it names things.
type Config struct {
	Arch   abi.Arch
	Header string // the text of the first comment
	Symbol func(stage int, role ir.Role, isa abi.ISA) string
	Quote  func(source.Pos) string // returns a comment's text for a line of the source
}

// backEnds has what the package of each architecture offers.
var backEnds = map[abi.Arch]struct {
	newTarget func(abi.ISA, target.Precision, target.Pool) target.Target
	dedicated []string // the names of the registers of the class mach.Dedicated
}{
	abi.AMD64: {amd64.New, amd64.Dedicated},
	abi.ARM64: {arm64.New, arm64.Dedicated},
}

// A unit is what the routines of one program, or of one stage, share.
type unit struct {
	program   *ir.Program
	config    Config
	needs     abi.Needs
	layout    abi.Layout
	order     abi.Table
	file      *avo.File
	names     *names
	globals   map[ir.Component]int // their numbers among the uniforms
	constants map[uint64]int
	deeds     map[*ir.Value]int
	tables    map[string]bool // of the whole file
}

// File returns the assembly for the routines of a program and its stages, and what each of
// those needs of the runtime.
func File(p *ir.Program, config Config) (text []byte, needs []abi.Needs, err error) {
	text = []byte("// " + config.Header + "\n\n//go:build gc && !purego\n\n#include \"textflag.h\"\n")
	tables := map[string]bool{}
	var last *unit
	for stage, p := range p.WithStages() {
		if len(p.Routines) == 0 {
			needs = append(needs, abi.Needs{})
			continue
		}
		u := newUnit(p, config, tables)
		code, err := u.routines(stage)
		if err != nil {
			return nil, nil, fmt.Errorf("internal error in the assembly back end: %w", err)
		}
		if last != nil {
			text = append(text, last.names.removals()...)
		}
		text, needs, last = slices.Concat(text, u.names.definitions(backEnds[config.Arch].dedicated), code), append(needs, u.needs), u
	}
	return text, needs, nil
}

func newUnit(p *ir.Program, config Config, tables map[string]bool) *unit {
	u := &unit{
		program: p, config: config, layout: p.Layout(), order: abi.Table{Images: len(p.Images), Globals: len(p.Uniforms), Culls: len(p.Culls)},
		needs: abi.Needs{LeapAfter: p.LeapAfter, LeapEvery: p.LeapEvery}, file: avo.NewFile(), globals: map[ir.Component]int{}, constants: map[uint64]int{}, deeds: map[*ir.Value]int{}, tables: tables,
	}
	for n, c := range p.Uniforms {
		u.globals[c] = n
	}
	for _, image := range p.Packed {
		u.needs.Packed = append(u.needs.Packed, slices.Index(p.Images, image))
	}
	u.names = namesOf(u)
	return u
}

// routines returns the assembly for u's routines, with no header.
func (u *unit) routines(stage int) ([]byte, error) {
	precision := target.Precision{Double: u.program.Double, LongInt: u.program.LongInt}
	for _, isa := range u.config.Arch.ISAs() {
		for _, method := range u.program.Routines {
			r := newRoutine(u, backEnds[u.config.Arch].newTarget(isa, precision, u), method)
			code, callBytes := r.assemble()
			u.needs.CallBytes = max(u.needs.CallBytes, callBytes)
			u.needs.LogBytes = max(u.needs.LogBytes, r.logBytes())
			u.needs.Loops = u.needs.Loops || r.budget.loops > 0

			f := avo.NewFunction(u.config.Symbol(stage, method.Role, isa))
			f.Attributes, f.Nodes = attr.NOSPLIT, r.Spell(code, u.names.offset)
			f.SetSignature(signature())
			u.file.AddSection(f)
		}
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(u.file)
	_, text, _ = bytes.Cut(text, []byte("\n")) // avo's own first line
	return text, err
}

// signature returns that of a routine: func(call *abi.Call).
func signature() *gotypes.Signature {
	call := types.NewNamed(types.NewTypeName(0, types.NewPackage("abi", "abi"), "Call", nil), types.NewStruct(nil, nil), nil)
	params := types.NewTuple(types.NewParam(0, nil, "call", types.NewPointer(call)))
	return gotypes.NewSignature(nil, types.NewSignatureType(nil, nil, nil, params, nil, false))
}

func tableEntry(n int) mach.Mem { return mach.Mem{Base: uniformsReg, Disp: n * abi.SlotBytes} }

// fact returns where one of an image's facts is.
func (u *unit) fact(img *ir.Image, which abi.ImageFact) mach.Mem {
	return tableEntry(u.order.Image(slices.Index(u.program.Images, img), which))
}

// uniform returns where a component of a global is.
func (u *unit) uniform(c ir.Component) mach.Mem {
	n, listed := u.globals[c]
	if !listed {
		panic(c.String() + " is not among the uniforms")
	}
	return tableEntry(u.order.Global(n))
}

// Constant puts one among the uniforms; see [target.Pool].
func (u *unit) Constant(bits uint64, meaning func() string) mach.Mem {
	if _, listed := u.constants[bits]; !listed {
		u.constants[bits], u.needs.Constants = len(u.constants), append(u.needs.Constants, bits)
		u.names.add(tableEntry(u.order.Constant(u.constants[bits])), meaning())
	}
	return tableEntry(u.order.Constant(u.constants[bits]))
}

// Table puts one into the file, on first use; see [target.Pool].
func (u *unit) Table(name string, numbers []uint32) mach.Mem {
	if !u.tables[name] {
		data := avo.NewStaticGlobal(name)
		data.Attributes = attr.RODATA | attr.NOPTR
		for pair := range slices.Chunk(numbers, 2) {
			data.Append(operand.U64(uint64(pair[1])<<32 | uint64(pair[0])))
		}
		u.file.AddSection(data)
		u.tables[name] = true
	}
	return mach.Mem{Table: name}
}
