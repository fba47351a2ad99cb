package mach

// A Form is one way to write an instruction of [Code.OneOf].
type Form struct {
	Op       Op
	Operands []Role
}

// A Role says what one operand of a Form is.
type Role struct {
	source      int
	access      access
	mayBeMemory bool
}

// Reads is a source in a register.
func Reads(source int) Role { return Role{source: source, access: read} }

// ReadsAny is a source wherever it is, as with [Any].
func ReadsAny(source int) Role { return Role{source: source, access: read, mayBeMemory: true} }

// Overwrites is a register that holds a source before, and the result afterwards.
func Overwrites(source int) Role { return Role{source: source, access: read | write} }

// Writes is a register for the result.
func Writes() Role { return Role{access: write} }

// moves returns how many a form needs before it.
func (a *allocator) moves(f Form, args []Arg) (n int) {
	for _, role := range f.Operands {
		switch v := args[role.source].v; {
		case v == nil || role.access == write || role.mayBeMemory && v.class != Mask:
		case v.register < 0 || role.access&write != 0 && !a.endsHere(v):
			n++
		}
	}
	return n
}

// choose emits the best form of an instruction.
func (a *allocator) choose(i *instr) {
	best, fewest := i.forms[0], a.moves(i.forms[0], i.args)
	for _, f := range i.forms[1:] {
		if n := a.moves(f, i.args); n < fewest {
			best, fewest = f, n
		}
	}
	result := i.args[len(i.args)-1].v
	var overwritten *Var
	for _, role := range best.Operands {
		if role.access == read|write {
			overwritten = i.args[role.source].v
			a.copy(result, overwritten)
		}
	}
	args := make([]Arg, len(best.Operands))
	for k, role := range best.Operands {
		switch args[k] = i.args[role.source]; {
		case role.access&write != 0:
			args[k] = Arg{v: result, access: role.access}
		case overwritten != nil && args[k].v == overwritten: // its register may have gone to the result
			args[k].v = result
		case role.mayBeMemory && args[k].v != nil:
			args[k] = Any(args[k].v)
		}
	}
	a.plain(best.Op, args)
}
