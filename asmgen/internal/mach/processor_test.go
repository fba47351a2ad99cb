package mach_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A processor runs allocated code over registers and memory. It panics at an operand
// that the instruction or the machine does not allow.
type processor struct {
	mach.Machine
	spillsBytes, keptBytes int

	cells    map[cell]uint64
	counters map[string]uint64
	flag     bool
	junk     uint64
	stored   []uint64
}

// A cell is a register, or a vector in memory.
type cell struct {
	kind reg.Kind     // of a register
	base reg.Register // of memory
	n    int
}

func (p *processor) cell(op operand.Op) cell {
	switch op := op.(type) {
	case reg.Physical:
		n := int(op.PhysicalIndex())
		if op.Kind() == reg.KindVector && n < p.Vectors || op.Kind() == reg.KindOpmask && n > 0 {
			return cell{kind: op.Kind(), n: n}
		}
	case operand.Mem:
		isIn := func(area operand.Mem, bytes int) bool {
			at := op.Disp - area.Disp
			return op.Base == area.Base && 0 <= at && at < bytes && at%p.VectorBytes == 0
		}
		if isIn(p.Spills, p.spillsBytes) || isIn(p.Kept, p.keptBytes) {
			return cell{base: op.Base, n: op.Disp}
		}
	}
	panic(op.Asm() + " is not the code's to use")
}

// read gives a different value each time for a cell that holds none.
func (p *processor) read(op operand.Op) uint64 {
	if m, ok := op.(operand.Mem); ok && m.Base == inputsBase {
		return inputValue(m.Disp)
	}
	if value, ok := p.cells[p.cell(op)]; ok {
		return value
	}
	p.junk++
	return hash(p.junk)
}

func (p *processor) write(op operand.Op, value uint64) { p.cells[p.cell(op)] = value }

func (p *processor) checkUse(op operand.Op, u use) {
	bytes := p.VectorBytes
	if u == inLow {
		bytes = 16
	}
	r, isRegister := op.(reg.Physical)
	if !isRegister && u != anywhere || isRegister && r.Kind() == reg.KindVector && int(r.Size()) != bytes {
		panic(fmt.Sprintf("%s does not suit the use %c", op.Asm(), u))
	}
}

func (p *processor) run(nodes []ir.Node) {
	p.cells, p.counters = map[cell]uint64{}, map[string]uint64{}
	const maxSteps = 1_000_000
	for at, steps := 0, 0; at < len(nodes); at, steps = at+1, steps+1 {
		if steps == maxSteps {
			panic("the code does not end")
		}
		switch i, ok := nodes[at].(*ir.Instruction); {
		case !ok:
		case i.Opcode != "JUMPIF":
			p.execute(i)
		case p.flag:
			at = slices.Index(nodes, ir.Node(ir.Label(i.Operands[0].(operand.LabelRef))))
		}
	}
}

func (p *processor) execute(i *ir.Instruction) {
	name, uses, _ := strings.Cut(i.Opcode, ".")
	ops := i.Operands
	var x []uint64
	for k, u := range []use(uses) {
		if p.checkUse(ops[k], u); u != out {
			x = append(x, p.read(ops[k]))
		}
	}
	switch name {
	case "MIX":
		// The order of two writes to one register is not defined, so each order is tried.
		for k := range ops {
			if k = (k + len(p.stored)) % len(ops); use(uses[k]) == out || use(uses[k]) == inOut {
				p.write(ops[k], hash(hash(x...), uint64(k)))
			}
		}
	case "ADD":
		p.write(ops[2], x[0]+x[1])
	case "STORE":
		p.stored = append(p.stored, hash(x...))
	case "FMA132":
		p.write(ops[2], x[2]*x[0]+x[1])
	case "FMA213":
		p.write(ops[2], x[1]*x[2]+x[0])
	case "FMA231":
		p.write(ops[2], x[1]*x[0]+x[2])
	case "GATHER":
		p.gather(ops)
	case "VMOVUPS":
		p.move(reg.KindVector, ops[0], ops[1])
	case "KMOVW":
		p.move(reg.KindOpmask, ops[0], ops[1])
	case "CLOBBER":
		for c := range p.cells {
			if c.base != p.Kept.Base {
				delete(p.cells, c)
			}
		}
	case "ODD":
		p.flag = x[0]%2 == 1
	case "COUNT":
		p.counters[ops[0].Asm()] = uint64(ops[1].(operand.U8))
	case "AGAIN":
		p.counters[ops[0].Asm()]--
		p.flag = p.counters[ops[0].Asm()] > 0
	default:
		panic("unknown instruction " + i.Opcode)
	}
}

func (p *processor) move(kind reg.Kind, src, dst operand.Op) {
	if operand.IsMem(src) && operand.IsMem(dst) {
		panic("a move from memory to memory")
	}
	for _, op := range []operand.Op{src, dst} {
		if r, ok := op.(reg.Physical); ok && r.Kind() != kind {
			panic("the wrong move for " + op.Asm())
		}
		p.checkUse(op, anywhere)
	}
	p.write(dst, p.read(src))
}

func (p *processor) gather(ops []operand.Op) {
	address, mask, dst := ops[0], ops[1], ops[2]
	if !operand.IsK(mask) { // AVX2 has the mask first
		address, mask = mask, address
	}
	index := address.(operand.Mem).Index
	for _, op := range []operand.Op{index, mask, dst} {
		p.checkUse(op, in)
	}
	if index == mask || index == dst || mask == dst {
		panic("a gather's registers must differ")
	}
	p.write(dst, hash(p.read(index), p.read(mask), p.read(dst)))
	p.write(mask, 0)
}
