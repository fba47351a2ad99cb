// Package mach is vector machine code over any number of variables, and the
// allocator that fits them into registers, spilling where it must. General
// registers are the caller's to manage.
//
// Control flow has two forms: a stretch of code that may be skipped, and a loop that tests at
// its end. A variable that is used after either must be written before it.
package mach

import "github.com/mmcloughlin/avo/operand"

// A Class is a kind of register.
type Class uint8

// The classes.
const (
	Vector Class = iota
	Mask         // of AVX-512
)

// A Var is a variable. It may be written more than once.
type Var struct {
	class Class
	home  *operand.Mem // where a variable made by InMemory lives; otherwise nil

	needed   bool
	writers  []*instr
	uses     []int // the indices of the instructions yet to be allocated that it occurs in
	first    int   // the index of the first instruction that it occurs in
	register int   // -1 if it is in none
	inMemory bool  // its slot or its home holds its present value
	slot     int   // -1 if it has none
	area     *area // of the slot
}

// NewVar returns a variable with no value.
func NewVar(class Class) *Var { return &Var{class: class, register: -1, slot: -1} }

// InMemory returns a variable that is read from m when it is needed. It cannot be written.
func InMemory(class Class, m operand.Mem) *Var {
	v := NewVar(class)
	v.home, v.inMemory = &m, true
	return v
}

// Class returns v's class.
func (v *Var) Class() Class { return v.class }

// IsAt reports whether v was made by InMemory, with this base register.
func (v *Var) IsAt(base operand.Op) bool { return v.home != nil && v.home.Base == base }

type access uint8

const (
	read access = 1 << iota
	write
)

// An Arg is an operand of an instruction.
type Arg struct {
	v           *Var
	access      access
	mayBeMemory bool
	bytes       int // how many low bytes of the register are used; 0 for all
	fixed       operand.Op
}

// In reads v from a register.
func In(v *Var) Arg { return Arg{v: v, access: read} }

// Any reads v from a register or from memory.
func Any(v *Var) Arg { return Arg{v: v, access: read, mayBeMemory: v.class == Vector} }

// Out writes v.
func Out(v *Var) Arg { return Arg{v: v, access: write} }

// InOut reads and writes v.
func InOut(v *Var) Arg { return Arg{v: v, access: read | write} }

// Fixed is an operand that is not a variable, such as a general register or an address.
func Fixed(op operand.Op) Arg { return Arg{fixed: op} }

// Imm is an immediate operand.
func Imm(n int) Arg { return Fixed(operand.Imm(uint64(n))) }

// Low returns a, narrowed to this many low bytes of its register, and at least 16.
func (a Arg) Low(bytes int) Arg {
	a.bytes = max(bytes, 16)
	return a
}

type kind uint8

const (
	plain       kind = iota
	commutative      // in its first two operands
	fused
	gathering
	copying
	declaring
	loading
	reserving
	flushing
	labelling
	commenting
	skipStart
	skipEnd
	loopStart
	loopEnd
)

type instr struct {
	kind   kind
	op     string // or a comment's text
	suffix string
	args   []Arg
	n      int
	needed bool
}

// Code is the instructions of one routine, before registers are allocated.
type Code struct{ instrs []*instr }

func (c *Code) add(i *instr) {
	for _, a := range i.args {
		if a.access&write != 0 {
			a.v.writers = append(a.v.writers, i)
		}
	}
	c.instrs = append(c.instrs, i)
}

// Emit adds an instruction, with its operands in the order of Go's assembler. It is
// dropped if it writes variables and none of them is used.
func (c *Code) Emit(op string, args ...Arg) { c.add(&instr{op: op, args: args}) }

// Commutative is Emit for an instruction whose first two operands may change places.
func (c *Code) Commutative(op string, args ...Arg) {
	c.add(&instr{kind: commutative, op: op, args: args})
}

// Fused adds dst = ±x*y ± z, by the instruction op132suffix, op213suffix or op231suffix.
func (c *Code) Fused(op, suffix string, x, y, z, dst *Var) {
	c.add(&instr{kind: fused, op: op, suffix: suffix, args: []Arg{In(x), In(y), In(z), Out(dst)}})
}

// Gather adds a gather into dst. The allocator puts the register of index into the address.
// The instruction clears the mask.
func (c *Code) Gather(op string, address operand.Mem, index, mask, dst *Var) {
	c.add(&instr{kind: gathering, op: op, args: []Arg{In(index), Fixed(address), InOut(mask), InOut(dst)}})
}

// Copy adds dst = src, which takes no instruction if src is not used again.
func (c *Code) Copy(dst, src *Var) { c.add(&instr{kind: copying, args: []Arg{In(src), Out(dst)}}) }

// Declare gives v an unspecified value and takes no instruction. It lets a skip or a loop be
// the first to write a variable that is used after it.
func (c *Code) Declare(v *Var) { c.add(&instr{kind: declaring, args: []Arg{Out(v)}}) }

// Reserve evicts variables until n vector registers are free. Placed before a loop, it keeps
// the loop from spilling and reloading, on every pass, variables that it does not use.
func (c *Code) Reserve(n int) { c.add(&instr{kind: reserving, n: n}) }

// Flush frees all registers. Between it and the next use of a variable, code may
// jump away and come back, provided that [Machine.Kept] is then as it was.
func (c *Code) Flush() { c.add(&instr{kind: flushing}) }

// Label names this place, where no variable may be in a register.
func (c *Code) Label(name string) { c.add(&instr{kind: labelling, op: name}) }

// Load puts v into a register now, so that a loop that follows does not load it on every pass.
func (c *Code) Load(v *Var) { c.add(&instr{kind: loading, args: []Arg{In(v)}}) }

// Comment adds a line of text.
func (c *Code) Comment(text string) { c.add(&instr{kind: commenting, op: text}) }

// Unless adds the code of body, which is skipped if the conditional jump is taken on the
// present flags.
func (c *Code) Unless(jump string, body func()) {
	c.add(&instr{kind: skipStart, op: jump})
	body()
	c.add(&instr{kind: skipEnd})
}

// Loop adds the code of body, which runs again if the conditional jump is taken on the flags
// that body leaves.
func (c *Code) Loop(jump string, body func()) {
	c.add(&instr{kind: loopStart})
	body()
	c.add(&instr{kind: loopEnd, op: jump})
}
