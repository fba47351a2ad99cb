package mach

// A Class is a kind of register.
type Class uint8

// The classes. The allocator assigns all but the last.
const (
	Vector    Class = iota
	Mask            // a bit for each element, if the machine has such registers
	General         // a 64-bit int or an address
	Dedicated       // a general register that keeps one meaning throughout a routine
)

// A Var is a variable. It may be written more than once.
type Var struct {
	class Class
	home  Operand // where a variable made by InMemory or Constant is read from; otherwise nil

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

// NewDedicated returns the variable that is always in dedicated register n. Routines may share it.
func NewDedicated(n int) *Var { return &Var{class: Dedicated, register: n} }

// InMemory returns a variable that is read from m whenever it is needed. It cannot be written,
// and m may have only dedicated registers.
func InMemory(class Class, m Mem) *Var { return withHome(class, m.Address()) }

// Constant returns a general variable that is always n.
func Constant(n int) *Var { return withHome(General, Immediate(n)) }

func withHome(class Class, home Operand) *Var {
	v := NewVar(class)
	v.home, v.inMemory = home, true
	return v
}

// Class returns v's class.
func (v *Var) Class() Class { return v.class }

// Value returns that of a variable made by Constant.
func (v *Var) Value() (n int, isConstant bool) {
	value, isConstant := v.home.(Immediate)
	return int(value), isConstant
}

// IsAt reports whether v was made by InMemory, with this base.
func (v *Var) IsAt(base *Var) bool {
	address, isInMemory := v.home.(Address)
	return isInMemory && address.Base == base.held()
}

// held returns the register that v is in.
func (v *Var) held() Register { return Register{Class: v.class, Number: v.register} }

// A Mem is the memory at Base + Index*Scale + Disp, or at Disp in a table of the file.
type Mem struct {
	Base, Index *Var
	Scale, Disp int // Scale is 1, 2, 4 or 8, or 0 if there is no Index
	Table       string
}

// Offset returns the memory that is some bytes further on.
func (m Mem) Offset(bytes int) Mem {
	m.Disp += bytes
	return m
}

// Indexed returns m with an index.
func (m Mem) Indexed(index *Var, scale int) Mem {
	m.Index, m.Scale = index, scale
	return m
}

// Address returns m with the registers that its variables are in.
func (m Mem) Address() Address {
	a := Address{Scale: m.Scale, Disp: m.Disp, Table: m.Table}
	if m.Base != nil {
		a.Base = m.Base.held()
	}
	if m.Index != nil {
		a.Index = m.Index.held()
	}
	return a
}
