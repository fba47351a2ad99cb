package mach

// An Op is an operation of some instruction set. The allocator only passes it on.
type Op interface{ String() string }

// A Pseudo is an Op that the allocator makes itself. Each instruction set spells it in its own way.
type Pseudo string

// The Pseudos.
const (
	Move Pseudo = "move" // from its first operand to its second, and leaves the flags as they are
	Mark Pseudo = "mark" // places a Label
	Note Pseudo = "note" // is a Remark
)

func (p Pseudo) String() string { return string(p) }

// An Instruction is one whose variables have been given their places.
type Instruction struct {
	Op       Op
	Operands []Operand
}

// An Operand is one of an Instruction.
//
//sumtype:decl
type Operand interface{ isOperand() }

// The operands.
type (
	// A Register is counted from 0 within its class.
	Register struct {
		Class         Class
		Number, Bytes int // only so many low bytes are used, or all if that is 0
	}
	// An Address is a [Mem] with registers.
	Address struct {
		Base, Index Register
		Scale, Disp int
		Table       string
	}
	// An Immediate is a number within the instruction.
	Immediate int
	// A Label names a place in the code.
	Label string
	// A Remark is a line of text.
	Remark string
)

func (Register) isOperand()  {}
func (Address) isOperand()   {}
func (Immediate) isOperand() {}
func (Label) isOperand()     {}
func (Remark) isOperand()    {}

type access uint8

const (
	read access = 1 << iota
	write
)

// An Arg is an operand before registers are allocated.
type Arg struct {
	v           *Var
	mem         *Mem
	fixed       Operand
	access      access
	mayBeMemory bool
	follows     bool // its register is the one after that of the Arg before it
	inAddress   bool // it is no operand by itself
	bytes       uint8
}

func use(v *Var, how access) Arg {
	if v.class == Dedicated {
		return Arg{fixed: v.held()}
	}
	return Arg{v: v, access: how}
}

// In reads v from a register.
func In(v *Var) Arg { return use(v, read) }

// Any reads v from wherever it is: a register, memory or, for a constant, the instruction.
// A mask is always read from a register.
func Any(v *Var) Arg {
	a := In(v)
	a.mayBeMemory = v.class != Mask
	return a
}

// Out writes v.
func Out(v *Var) Arg { return use(v, write) }

// InOut reads and writes v.
func InOut(v *Var) Arg { return use(v, read|write) }

// At is an operand in memory.
func At(m Mem) Arg { return Arg{mem: &m} }

// Imm is an immediate operand.
func Imm(n int) Arg { return Arg{fixed: Immediate(n)} }

// To is the place that a jump goes to.
func To(label Label) Arg { return Arg{fixed: label} }

// Low returns a, narrowed to this many low bytes of its register.
func (a Arg) Low(bytes int) Arg {
	a.bytes = uint8(bytes)
	return a
}

// InOrder returns the operands for distinct variables that must be in consecutive registers.
// Use is In or Out. An instruction may have one such list.
func InOrder(use func(*Var) Arg, vars []*Var) []Arg {
	args := make([]Arg, len(vars))
	for n, v := range vars {
		args[n] = use(v)
		args[n].follows = n > 0
	}
	return args
}
