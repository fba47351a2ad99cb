package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A routine is one method for one instruction set.
type routine struct {
	*target
	method *ir.Func
	uses   map[*ir.Value]int
	values map[*ir.Value]*mach.Var

	active  *mach.Var // the lanes that run the present code
	regions map[*ir.Value]*region
	wanted  map[*ir.Value][]*ir.Value // the Results or Params of each value that has some
	probes  map[*ir.Value]*probe
	budget  budget
	line    int32

	links          []*link
	openLinks      int // links whose sums wait in the shared arena, so that the other coroutine must not run
	pauses, trails int
	sampled        map[*ir.Value]bool // the values that depend on an image's samples
	diverged       bool               // a branch has depended on them

	own, shared arena // of each coroutine, and of both
}

func newRoutine(u *unit, isa abi.ISA, method *ir.Func) *routine {
	k := &routine{
		target: newTarget(u, isa), method: method, uses: method.Body.UseCounts(), values: map[*ir.Value]*mach.Var{},
		regions: map[*ir.Value]*region{}, wanted: map[*ir.Value][]*ir.Value{}, probes: map[*ir.Value]*probe{},
		sampled: map[*ir.Value]bool{},
	}
	method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Result || v.Op == ir.Param {
			k.wanted[v.Target] = append(k.wanted[v.Target], v)
		}
		k.sampled[v] = v.Op == ir.Result || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return k.sampled[arg] })
	})
	k.own = newArena(u.ownScratch())
	k.shared = newArena(u.sharedScratch())
	k.planBudget()
	k.findProbes()
	return k
}

func wholeSlots(bytes int) int { return (bytes + abi.SlotBytes - 1) / abi.SlotBytes * abi.SlotBytes }

// step emits one step of the strands that blockReg points at.
func (k *routine) step() {
	k.active = k.sameBits(mach.InMemory(mach.Vector, inBlock(abi.StatusSlot)), k.twice(uint32(k.method.Role.Runs())))
	k.ifAny(k.active, func() {
		k.scalar("INCQ", inCall(callPasses))
		k.fillBudget()
		for _, l := range k.links {
			k.scalar("MOVQ", imm(0), l.done)
		}
		k.run(k.method.Body.Values)
	})
}

// value returns the variable that holds v.
func (k *routine) value(v *ir.Value) *mach.Var {
	if known := k.values[v]; known != nil {
		return known
	}
	switch {
	case v.Op == ir.Const && v.Type.Kind == ir.Bool:
		return k.truth(v.N == 1)
	case v.Op == ir.Const && v.Type.Kind == ir.Int:
		return k.integer(v.N)
	case v.Op == ir.Const:
		return k.real(v.Real())
	}
	home := inBlock(v.Variable().Slot + int(v.N))
	if v.Variable().Home != ir.InStrand {
		home = k.uniform(v.Component())
	}
	x := mach.InMemory(mach.Vector, home)
	if v.Type.Kind == ir.Bool { // not kept for later uses, since the code for this one may be jumped over
		return k.isSet(x)
	}
	k.values[v] = x
	return x
}

func (k *routine) allValues(values []*ir.Value) (all []*mach.Var) {
	for _, v := range values {
		all = append(all, k.value(v))
	}
	return all
}

// commit stores the active lanes' new state and status.
func (k *routine) commit(v *ir.Value) {
	commit := v.Aux.(*ir.Commit)
	values := make([]*mach.Var, len(v.Args))
	for i, arg := range v.Args {
		if values[i] = k.value(arg); arg.Type.Kind == ir.Bool {
			values[i] = k.choose(values[i], k.twice(1), k.twice(0))
		} else if values[i].IsAt(blockReg) { // an earlier store may replace it
			values[i] = k.copyOf(values[i])
		}
	}
	for i, p := range commit.Components {
		k.storeMasked(inBlock(p.Var.Slot+p.N), k.active, values[i])
	}
	if commit.Status == k.method.Role.Runs() {
		return
	}
	k.storeMasked(inBlock(abi.StatusSlot), k.active, k.twice(uint32(commit.Status)))
	k.bitsOf(k.active, reg.EAX)
	k.scalar("POPCNTL", reg.EAX, reg.EAX)
	if k.pairsLanes() {
		k.scalar("SHRL", operand.U8(1), reg.EAX)
	}
	k.scalar("ADDQ", reg.RAX, inCall(callLeft))
}

// bail marks the active lanes' strands, so that the runtime runs their step in portable code.
func (k *routine) bail(reason ir.Reason) {
	k.Comment("leave this step to Go, since " + string(reason))
	k.storeMasked(inBlock(abi.StatusSlot), k.active, k.twice(uint32(abi.Redo)))
	k.bitsOf(k.active, reg.EAX)
	k.scalar("ORQ", reg.RAX, inCall(callRedo))
}
