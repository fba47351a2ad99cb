package mach

import (
	"slices"
	"strconv"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A Machine is the registers and the memory that code may use.
type Machine struct {
	VectorBytes int
	Vectors     int

	// Spills and Kept are where two arrays of aligned vectors start. A variable that is
	// evicted goes to Kept if it lives across a Flush, and otherwise to Spills.
	Spills, Kept operand.Mem
}

// An allocator walks the code once. When it runs out of registers it evicts the
// variable whose next use is furthest, which is Belady's rule.
type allocator struct {
	Machine
	out          *ir.Function
	at           int
	registers    [2][]*Var // by class
	pinned       []*Var    // the operands of the present instruction
	spills, kept area
	flushes      []int
	labels       int
}

// An area is memory for variables.
type area struct {
	start operand.Mem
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

// Allocate adds the code to f, and returns how many bytes of Spills and of Kept it uses.
func (c *Code) Allocate(m Machine, f *ir.Function) (spills, kept int) {
	const masks = 7 // K0 cannot mask
	c.prune()
	loops := c.findUses()
	a := &allocator{Machine: m, out: f, registers: [2][]*Var{make([]*Var, m.Vectors), make([]*Var, masks)}}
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
			a.emit(i.op, operand.LabelRef(open[len(open)-1].label))
		case skipEnd:
			a.restore(open[len(open)-1])
			f.AddLabel(open[len(open)-1].label)
			open = open[:len(open)-1]
		case loopStart:
			for _, v := range loops[at].outer {
				v.inMemory = v.inMemory && (v.register < 0 || !loops[at].written[v])
			}
			open = append(open, a.junction("loop"))
			f.AddLabel(open[len(open)-1].label)
		case loopEnd:
			a.restore(open[len(open)-1])
			a.emit(i.op, operand.LabelRef(open[len(open)-1].label))
			open = open[:len(open)-1]
			for _, v := range loops[at].outer {
				a.pass(v)
			}
		case plain, commutative, fused, gathering, copying, declaring, loading, reserving, flushing, labelling, commenting:
			a.instruction(i)
		default:
			panic("mach: unknown kind of instruction")
		}
	}
	return a.spills.slots * m.VectorBytes, a.kept.slots * m.VectorBytes
}

func (a *allocator) emit(op string, operands ...operand.Op) {
	a.out.AddInstruction(&ir.Instruction{Opcode: op, Operands: operands})
}

func (a *allocator) newLabel(name string) ir.Label {
	a.labels++
	return ir.Label(name + strconv.Itoa(a.labels))
}

var physical = func() (all [4][32]reg.Physical) {
	for n := range reg.Index(32) {
		for size, spec := range []reg.Spec{reg.S128, reg.S256, reg.S512} {
			all[size][n] = reg.LookupPhysical(reg.KindVector, n, spec)
		}
	}
	copy(all[3][:], []reg.Physical{reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7})
	return all
}()

// physical returns register n of a class, narrowed to this many bytes, or whole if bytes is 0.
func (a *allocator) physical(class Class, n, bytes int) reg.Physical {
	if class == Mask {
		return physical[3][n]
	}
	if bytes == 0 {
		bytes = a.VectorBytes
	}
	return physical[bytes/32][n]
}

func (a *allocator) place(v *Var, bytes int) operand.Op {
	switch {
	case v.register >= 0:
		return a.physical(v.class, v.register, bytes)
	case v.home != nil:
		return *v.home
	case !v.inMemory:
		panic("a variable is read before it is written")
	}
	return a.slotOf(v)
}

func (a *allocator) slotOf(v *Var) operand.Mem { return v.area.start.Offset(v.slot * a.VectorBytes) }

var moves = [...]string{Vector: "VMOVUPS", Mask: "KMOVW"}

// moveTo puts v into a free register.
func (a *allocator) moveTo(v *Var, n int) {
	a.emit(moves[v.class], a.place(v, 0), a.physical(v.class, n, 0))
	a.release(v)
	a.occupy(v, n)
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
		a.emit(moves[v.class], a.place(v, 0), a.slotOf(v))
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

func (a *allocator) freeCount() (n int) {
	for _, v := range a.registers[Vector] {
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
