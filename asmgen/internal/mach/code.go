// Package mach is machine code over any number of variables, and the allocator that fits them
// into registers, spilling where it must. It knows no instruction set.
//
// Control flow has two forms: code that may be skipped, and a loop that tests at
// its end. A variable that is used after either must be written before it.
package mach

import "slices"

type kind uint8

const (
	plain kind = iota
	choosing
	copying
	declaring
	holding
	reserving
	flushing
	skipStart
	skipEnd
	loopStart
	loopEnd
)

type instr struct {
	kind   kind
	class  Class // of the registers to reserve
	needed bool
	n      int // how many
	op     Op
	args   []Arg
	forms  []Form
}

// Code is the instructions of one routine, before registers are allocated.
type Code struct{ instrs []*instr }

func (c *Code) add(i *instr) {
	for _, a := range i.args {
		if a.access&write != 0 {
			a.v.writers = append(a.v.writers, i)
		}
		if a.mem == nil {
			continue
		}
		for _, v := range []*Var{a.mem.Base, a.mem.Index} {
			if v != nil && v.class != Dedicated {
				i.args = append(slices.Clip(i.args), Arg{v: v, access: read, inAddress: true})
			}
		}
	}
	c.instrs = append(c.instrs, i)
}

// Emit adds an instruction. It is dropped if it writes variables and none of them is used.
func (c *Code) Emit(op Op, args ...Arg) { c.add(&instr{op: op, args: args}) }

// OneOf adds an instruction that has several forms, or one that overwrites a source. The allocator
// takes the first form of those that need the fewest moves. The result is a new variable, or nil.
func (c *Code) OneOf(forms []Form, result *Var, sources ...*Var) {
	args := make([]Arg, 0, len(sources)+1)
	for _, v := range sources {
		args = append(args, In(v))
	}
	if result != nil {
		args = append(args, Out(result))
	}
	c.add(&instr{kind: choosing, forms: forms, args: args})
}

// Copy adds dst = src, which takes no instruction if src is not used again.
func (c *Code) Copy(dst, src *Var) {
	if dst.class == Dedicated || src.class == Dedicated {
		c.Emit(Move, Any(src), Out(dst))
		return
	}
	c.add(&instr{kind: copying, args: []Arg{In(src), Out(dst)}})
}

// Declare gives v an unspecified value and takes no instruction. It lets a skip or a loop be
// the first to write a variable that is used after it.
func (c *Code) Declare(v *Var) { c.add(&instr{kind: declaring, args: []Arg{Out(v)}}) }

// Reserve evicts variables until n registers of a class are free. Placed before a loop, it keeps
// the loop from spilling and reloading, on every pass, variables that it does not use.
func (c *Code) Reserve(class Class, n int) { c.add(&instr{kind: reserving, class: class, n: n}) }

// Flush frees all registers. Between it and the next use of a variable, code may
// jump away and come back, provided that [Machine.Kept] is then as it was.
func (c *Code) Flush() { c.add(&instr{kind: flushing}) }

// Label names this place, where no variable may be in a register.
func (c *Code) Label(name Label) { c.Emit(Mark, To(name)) }

// Hold puts v into a register now, so that a loop that follows does not load it on every pass.
func (c *Code) Hold(v *Var) { c.add(&instr{kind: holding, args: []Arg{In(v)}}) }

// Comment adds a line of text.
func (c *Code) Comment(text string) { c.Emit(Note, Arg{fixed: Remark(text)}) }

// Unless adds the code of body, which is skipped if the conditional jump is taken on the
// present flags.
func (c *Code) Unless(jump Op, body func()) {
	c.add(&instr{kind: skipStart, op: jump})
	body()
	c.add(&instr{kind: skipEnd})
}

// Loop adds the code of body. That returns a conditional jump, and runs again if the jump is
// taken on the flags that it leaves.
func (c *Code) Loop(body func() (jump Op)) {
	c.add(&instr{kind: loopStart})
	c.add(&instr{kind: loopEnd, op: body()})
}
