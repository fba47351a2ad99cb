package mach_test

import (
	"fmt"
	"strings"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A variable is a test program's name for a [mach.Var].
type variable struct {
	id    int
	class mach.Class
	input bool // it is made by InMemory, or by Constant
}

const classLetters = "vkrd"

func (v variable) String() string {
	name := fmt.Sprintf("%c%d", classLetters[v.class], v.id)
	if v.input {
		return "input." + name
	}
	return name
}

// A use is how an instruction treats an operand. The opcode of a made-up instruction
// ends with these letters, which tell the processor what to do with each operand.
type use byte

const (
	in       use = 'i'
	inLow    use = 'l' // reads 4 bytes
	anywhere use = 'a'
	out      use = 'o'
	inOut    use = 'x'
)

// An action is a kind of statement.
type action string

const (
	mix     action = "MIX"   // writes a hash of all that it reads
	add     action = "ADD"   // commutative
	store   action = "STORE" // adds a hash of all that it reads to the program's results
	fuse    action = "FMA"
	gather  action = "GATHER" // its last variable is the base of its address
	split   action = "SPLIT"  // is a mix whose results are in consecutive registers
	join    action = "JOIN"   // and one whose first two sources are
	copyTo  action = "copy"
	declare action = "declare"
	load    action = "load"
	reserve action = "reserve"
	flush   action = "flush"
	unless  action = "unless" // skips its body if its operand is odd
	loop    action = "loop"   // runs its body n times
)

// An opcode is that of a made-up instruction.
type opcode string

func (o opcode) String() string { return string(o) }

const jumpIf opcode = "JUMPIF"

// A statement is a step of a test program. A value stands for the whole of a register.
type statement struct {
	action action
	vars   []variable // in the order of Go's assembler, with the destination last
	uses   []use      // of mix, split, join and store
	n      int        // the passes of a loop, the registers to reserve, or the first of the fusions that may be taken
	class  mach.Class // of those registers
	body   []statement
}

func listing(program []statement, indent string) string {
	var b strings.Builder
	for _, s := range program {
		fmt.Fprintf(&b, "%s%s %s %v", indent, s.action, s.uses, s.vars)
		if s.n > 0 {
			fmt.Fprint(&b, " ", s.n)
		}
		b.WriteString("\n" + listing(s.body, indent+"\t"))
	}
	return b.String()
}

func hash(values ...uint64) uint64 {
	h := uint64(len(values))
	for _, v := range values {
		h = (h ^ v) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}

func inputValue(id int) uint64 { return hash(uint64(id), 1) }

// An evaluator runs a program over its variables, with no help from package mach.
type evaluator struct {
	values map[variable]uint64
	stored []uint64
}

func evaluate(program []statement) []uint64 {
	e := evaluator{values: map[variable]uint64{}}
	e.run(program)
	return e.stored
}

func (e *evaluator) run(program []statement) {
	for _, s := range program {
		var x, read []uint64
		for k, v := range s.vars {
			if v.input {
				e.values[v] = inputValue(v.id)
			}
			if x = append(x, e.values[v]); k < len(s.uses) && s.uses[k] != out {
				read = append(read, x[k])
			}
		}
		switch s.action {
		case mix, split, join:
			for k, v := range s.vars {
				if s.uses[k] == out || s.uses[k] == inOut {
					e.values[v] = hash(hash(read...), uint64(k))
				}
			}
		case add:
			e.values[s.vars[2]] = x[0] + x[1]
		case store:
			e.stored = append(e.stored, hash(read...))
		case fuse:
			e.values[s.vars[3]] = x[0]*x[1] + x[2]
		case gather:
			e.values[s.vars[1]], e.values[s.vars[2]] = 0, hash(x...)
		case copyTo:
			e.values[s.vars[1]] = x[0]
		case declare, load, reserve, flush: // these change no value that the program reads
		case unless:
			if x[0]%2 == 0 {
				e.run(s.body)
			}
		case loop:
			for range s.n {
				e.run(s.body)
			}
		}
	}
}

// The base registers of the processor's memory.
var (
	spillsBase = mach.NewDedicated(0)
	keptBase   = mach.NewDedicated(1)
	inputsBase = mach.NewDedicated(2)
)

// A translator turns a program into calls of [mach.Code].
type translator struct {
	mach.Code
	vars   map[variable]*mach.Var
	serial int // numbers the labels and the loops' counters
}

func translate(program []statement) *mach.Code {
	t := translator{vars: map[variable]*mach.Var{}}
	t.statements(program)
	return &t.Code
}

func (t *translator) variable(v variable) *mach.Var {
	switch {
	case t.vars[v] != nil:
	case v.input && v.class == mach.General && v.id%2 == 0:
		t.vars[v] = mach.Constant(v.id)
	case v.input:
		t.vars[v] = mach.InMemory(v.class, mach.Mem{Base: inputsBase, Disp: v.id})
	default:
		t.vars[v] = mach.NewVar(v.class)
	}
	return t.vars[v]
}

func (u use) arg(v *mach.Var) mach.Arg {
	switch u {
	case in:
		return mach.In(v)
	case inLow:
		return mach.In(v).Low(4)
	case anywhere:
		return mach.Any(v)
	case out:
		return mach.Out(v)
	case inOut:
		return mach.InOut(v)
	}
	panic("unknown use " + string(u))
}

var additions = []mach.Form{
	{Op: opcode("ADD.aio"), Operands: []mach.Role{mach.ReadsAny(0), mach.Reads(1), mach.Writes()}},
	{Op: opcode("ADD.aio"), Operands: []mach.Role{mach.ReadsAny(1), mach.Reads(0), mach.Writes()}},
}

var fusions = []mach.Form{
	{Op: opcode("FMA132.aix"), Operands: []mach.Role{mach.ReadsAny(1), mach.Reads(2), mach.Overwrites(0)}},
	{Op: opcode("FMA213.aix"), Operands: []mach.Role{mach.ReadsAny(2), mach.Reads(1), mach.Overwrites(0)}},
	{Op: opcode("FMA231.aix"), Operands: []mach.Role{mach.ReadsAny(0), mach.Reads(1), mach.Overwrites(2)}},
}

func (t *translator) statements(program []statement) {
	for _, s := range program {
		var v []*mach.Var
		var args []mach.Arg
		for k, name := range s.vars {
			if v = append(v, t.variable(name)); k < len(s.uses) {
				args = append(args, s.uses[k].arg(v[k]))
			}
		}
		t.serial++
		switch op := opcode(fmt.Sprintf("%s.%s", s.action, s.uses)); s.action {
		case mix, store:
			t.Emit(op, args...)
		case split:
			t.Emit(op, append(args[:1], mach.InOrder(mach.Out, v[1:])...)...)
		case join:
			t.Emit(op, append(mach.InOrder(mach.In, v[:2]), args[2:]...)...)
		case add:
			t.OneOf(additions, v[2], v[0], v[1])
		case fuse:
			t.OneOf(fusions[s.n:], v[3], v[0], v[1], v[2])
		case gather:
			t.Emit(opcode(gather), mach.At(mach.Mem{Base: v[3]}.Indexed(v[0], 4)), mach.InOut(v[1]), mach.InOut(v[2]))
		case copyTo:
			t.Copy(v[1], v[0])
		case declare:
			t.Declare(v[0])
		case load:
			t.Hold(v[0])
		case reserve:
			t.Reserve(s.class, s.n)
		case flush:
			t.Flush()
			t.Comment("other code runs here")
			t.Emit(opcode("CLOBBER"))
			t.Label(mach.Label(fmt.Sprint("resume", t.serial)))
		case unless:
			t.Emit(opcode("ODD.i"), mach.In(v[0]))
			t.Unless(jumpIf, func() { t.statements(s.body) })
		case loop:
			counter := mach.Imm(t.serial)
			t.Emit(opcode("COUNT"), counter, mach.Imm(s.n))
			t.Loop(func() mach.Op {
				t.statements(s.body)
				t.Emit(opcode("AGAIN"), counter)
				return jumpIf
			})
		}
	}
}
