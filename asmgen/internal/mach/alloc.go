package mach

import (
	"slices"
	"strconv"
)

// A Machine is the registers and the memory that code may use.
type Machine struct {
	VectorBytes int
	Registers   [Dedicated]int // how many of each class

	// Spills and Kept are where two arrays of aligned vectors start. A variable that is
	// evicted goes to Kept if it lives across a Flush, and otherwise to Spills.
	Spills, Kept Mem
}

// An allocator walks the code once. When it runs out of registers it evicts the
// variable whose next use is furthest, which is Belady's rule.
type allocator struct {
	Machine
	out          []Instruction
	at           int
	registers    [Dedicated][]*Var // by class
	pinned       []*Var            // the operands of the present instruction
	spills, kept area
	flushes      []int
	labels       int
}

// An area is memory for variables.
type area struct {
	start Mem
	slots int
	free  []int
}

func (r *area) take() int {
	if last := len(r.free) - 1; last >= 0 {
		slot := r.free[last]
		r.free = r.free[:last]
		return slot
	}
	r.slots++
	return r.slots - 1
}

// Allocate takes the code out of c. It returns that with registers, and how many bytes of Spills
// and of Kept it uses.
func (c *Code) Allocate(m Machine) (code []Instruction, spills, kept int) {
	c.prune()
	loops := c.findUses()
	a := &allocator{Machine: m, out: make([]Instruction, 0, len(c.instrs))}
	for class, n := range m.Registers {
		a.registers[class] = make([]*Var, n)
	}
	a.spills.start, a.kept.start = m.Spills, m.Kept
	for at, i := range c.instrs {
		if i.kind == flushing {
			a.flushes = append(a.flushes, at)
		}
	}
	var open []junction
	for at, i := range c.instrs {
		switch a.at, a.pinned = at, a.pinned[:0]; i.kind {
		case skipStart:
			open = append(open, a.junction("skip"))
			a.emit(i.op, open[len(open)-1].label)
		case skipEnd:
			a.restore(open[len(open)-1])
			a.emit(Mark, open[len(open)-1].label)
			open = open[:len(open)-1]
		case loopStart:
			for _, v := range loops[at].outer {
				v.inMemory = v.inMemory && (v.register < 0 || !loops[at].written[v])
			}
			open = append(open, a.junction("loop"))
			a.emit(Mark, open[len(open)-1].label)
		case loopEnd:
			a.restore(open[len(open)-1])
			a.emit(i.op, open[len(open)-1].label)
			open = open[:len(open)-1]
			for _, v := range loops[at].outer {
				a.pass(v)
			}
		case plain, choosing, copying, declaring, holding, reserving, flushing:
			a.instruction(i)
		default:
			panic("mach: unknown kind of instruction")
		}
	}
	c.instrs = nil
	return a.out, a.spills.slots * m.VectorBytes, a.kept.slots * m.VectorBytes
}

func (a *allocator) emit(op Op, operands ...Operand) {
	a.out = append(a.out, Instruction{op, operands})
}

func (a *allocator) newLabel(name string) Label {
	a.labels++
	return Label(name + strconv.Itoa(a.labels))
}

// place returns where v is. A register is narrowed to some bytes, unless that is 0.
func (a *allocator) place(v *Var, bytes int) Operand {
	switch {
	case v.register >= 0:
		return Register{v.class, v.register, bytes}
	case v.home != nil:
		return v.home
	case !v.inMemory:
		panic("a variable is read before it is written")
	}
	return a.slotOf(v)
}

func (a *allocator) slotOf(v *Var) Address {
	return v.area.start.Offset(v.slot * a.VectorBytes).Address()
}

// moveTo puts v into a free register.
func (a *allocator) moveTo(v *Var, n int) {
	from := a.place(v, 0)
	a.release(v)
	a.occupy(v, n)
	a.emit(Move, from, v.held())
}

func (a *allocator) occupy(v *Var, n int) { v.register, a.registers[v.class][n] = n, v }

func (a *allocator) release(v *Var) {
	if v.register >= 0 {
		a.registers[v.class][v.register], v.register = nil, -1
	}
}

// evict frees the register of v, first storing v unless memory already has its value.
func (a *allocator) evict(v *Var) {
	if !v.inMemory {
		if v.slot < 0 {
			last := v.uses[len(v.uses)-1]
			if v.area = &a.spills; slices.ContainsFunc(a.flushes, func(at int) bool { return v.first < at && at < last }) {
				v.area = &a.kept
			}
			v.slot = v.area.take()
		}
		a.emit(Move, v.held(), a.slotOf(v))
		v.inMemory = true
	}
	a.release(v)
}

// free returns a free register, evicting a variable if it must.
func (a *allocator) free(class Class) int {
	if n := slices.Index(a.registers[class], nil); n >= 0 {
		return n
	}
	victim := a.furthest(class)
	n := victim.register
	a.evict(victim)
	return n
}

func (a *allocator) furthest(class Class) (victim *Var) {
	best := -1
	for _, v := range a.registers[class] {
		if v == nil || slices.Contains(a.pinned, v) {
			continue
		}
		distance := v.uses[0] - a.at
		if v.inMemory { // it needs no store, and can often be read from there
			distance *= 3
		}
		if distance > best {
			victim, best = v, distance
		}
	}
	return victim
}

func (a *allocator) freeCount(class Class) (n int) {
	for _, v := range a.registers[class] {
		if v == nil {
			n++
		}
	}
	return n
}

// endsHere reports whether the present instruction is v's last.
func (a *allocator) endsHere(v *Var) bool { return v.uses[len(v.uses)-1] <= a.at }

// pass drops the uses of v up to the present instruction. If none is left, it frees the
// register and the slot of v.
func (a *allocator) pass(v *Var) {
	for len(v.uses) > 0 && v.uses[0] <= a.at {
		v.uses = v.uses[1:]
	}
	if len(v.uses) == 0 {
		if a.release(v); v.slot >= 0 {
			v.area.free, v.slot = append(v.area.free, v.slot), -1
		}
	}
}
