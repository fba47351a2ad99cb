package mach_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A processor runs allocated code over registers and memory. It panics at an operand
// that the instruction or the machine does not allow.
type processor struct {
	mach.Machine
	code                   []mach.Instruction
	spillsBytes, keptBytes int

	cells    map[mach.Operand]uint64 // a whole register, or a vector in memory
	counters map[mach.Operand]mach.Immediate
	flag     bool
	junk     uint64
	stored   []uint64
}

func isAt(op mach.Operand, base *mach.Var) bool {
	address, isMemory := op.(mach.Address)
	return isMemory && address.Base == mach.Mem{Base: base}.Address().Base
}

func (p *processor) cell(op mach.Operand) mach.Operand {
	switch op := op.(type) {
	case mach.Register:
		if op.Bytes = 0; op.Number >= 0 && op.Number < p.Registers[op.Class] {
			return op
		}
	case mach.Address:
		isIn := func(area mach.Mem, bytes int) bool {
			at := op.Disp - area.Disp
			return isAt(op, area.Base) && 0 <= at && at < bytes && at%p.VectorBytes == 0
		}
		if isIn(p.Spills, p.spillsBytes) || isIn(p.Kept, p.keptBytes) {
			return op
		}
	case mach.Immediate, mach.Label, mach.Remark:
	}
	panic(fmt.Sprint(op, " is not the code's to use"))
}

// read gives a different value each time for a cell that holds none.
func (p *processor) read(op mach.Operand) uint64 {
	if n, isConstant := op.(mach.Immediate); isConstant {
		return inputValue(int(n))
	}
	if isAt(op, inputsBase) {
		return inputValue(op.(mach.Address).Disp)
	}
	if value, ok := p.cells[p.cell(op)]; ok {
		return value
	}
	p.junk++
	return hash(p.junk)
}

func (p *processor) write(op mach.Operand, value uint64) { p.cells[p.cell(op)] = value }

func checkUse(op mach.Operand, u use) {
	r, isRegister := op.(mach.Register)
	if !isRegister && u != anywhere || isRegister && (r.Bytes != 0) != (u == inLow) {
		panic(fmt.Sprintf("%v does not suit the use %c", op, u))
	}
}

func checkOrder(list []mach.Operand) {
	for n, op := range list {
		if op.(mach.Register).Number != list[0].(mach.Register).Number+n {
			panic(fmt.Sprint(list, " are not consecutive"))
		}
	}
}

func (p *processor) run() {
	p.cells, p.counters = map[mach.Operand]uint64{}, map[mach.Operand]mach.Immediate{}
	const maxSteps = 1_000_000
	for at, steps := 0, 0; at < len(p.code); at, steps = at+1, steps+1 {
		if steps == maxSteps {
			panic("the code does not end")
		}
		switch i := p.code[at]; {
		case i.Op != jumpIf:
			p.execute(i)
		case p.flag:
			at = slices.IndexFunc(p.code, func(other mach.Instruction) bool { return other.Op == mach.Mark && other.Operands[0] == i.Operands[0] })
		}
	}
}

func (p *processor) execute(i mach.Instruction) {
	name, uses, _ := strings.Cut(i.Op.String(), ".")
	ops := i.Operands
	var x []uint64
	for k, u := range []use(uses) {
		if checkUse(ops[k], u); u != out {
			x = append(x, p.read(ops[k]))
		}
	}
	switch name {
	case "SPLIT":
		checkOrder(ops[1:])
		p.mix(ops, uses, x)
	case "JOIN":
		checkOrder(ops[:2])
		p.mix(ops, uses, x)
	case "MIX":
		p.mix(ops, uses, x)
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
		p.gather(ops[0].(mach.Address), ops[1], ops[2])
	case mach.Move.String():
		p.move(ops[0], ops[1])
	case "CLOBBER":
		for c := range p.cells {
			if !isAt(c, p.Kept.Base) {
				delete(p.cells, c)
			}
		}
	case "ODD":
		p.flag = x[0]%2 == 1
	case "COUNT":
		p.counters[ops[0]] = ops[1].(mach.Immediate)
	case "AGAIN":
		p.counters[ops[0]]--
		p.flag = p.counters[ops[0]] > 0
	case mach.Mark.String(), mach.Note.String():
	default:
		panic("unknown instruction " + name)
	}
}

// mix writes a hash of x to each destination. The order of two writes to one register is not
// defined, so each order is tried.
func (p *processor) mix(ops []mach.Operand, uses string, x []uint64) {
	for k := range ops {
		if k = (k + len(p.stored)) % len(ops); use(uses[k]) == out || use(uses[k]) == inOut {
			p.write(ops[k], hash(hash(x...), uint64(k)))
		}
	}
}

func (p *processor) move(src, dst mach.Operand) {
	from, fromRegister := src.(mach.Register)
	to, toRegister := dst.(mach.Register)
	if !fromRegister && !toRegister || fromRegister && toRegister && from.Class != to.Class {
		panic(fmt.Sprint("no instruction moves ", src, " to ", dst))
	}
	p.write(dst, p.read(src))
}

func (p *processor) gather(address mach.Address, mask, dst mach.Operand) {
	if address.Index == mask || address.Index == dst || mask == dst {
		panic("a gather's registers must differ")
	}
	checkUse(mask, in)
	checkUse(dst, in)
	p.write(dst, hash(p.read(address.Index), p.read(mask), p.read(dst), p.read(address.Base)))
	p.write(mask, 0)
}
