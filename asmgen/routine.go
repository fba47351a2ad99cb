package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A routine is one method for one instruction set.
type routine struct {
	*unit
	target.Target
	method *ir.Func
	uses   map[*ir.Value]int
	values map[*ir.Value]*mach.Var

	active  *mach.Var // the lanes that run the present code
	regions map[*ir.Value]*region
	wanted  map[*ir.Value][]*ir.Value // the Results or Params of each value that has some
	probes  map[*ir.Value]*probe
	lines   []*line
	budget  budget
	quoted  source.Pos // the last line that a comment has quoted

	links          []*link
	openLinks      int // links whose sums wait in the shared arena, so that the other coroutine must not run
	pauses, trails int
	sampled        map[*ir.Value]bool // the values that depend on an image's samples
	diverged       bool               // a branch has depended on them

	own, shared arena // of each coroutine, and of both
}

func newRoutine(u *unit, t target.Target, method *ir.Func) *routine {
	r := &routine{
		unit: u, Target: t, method: method, uses: method.Body.UseCounts(), values: map[*ir.Value]*mach.Var{},
		regions: map[*ir.Value]*region{}, wanted: map[*ir.Value][]*ir.Value{}, probes: map[*ir.Value]*probe{},
		sampled: map[*ir.Value]bool{},
	}
	method.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Result || v.Op == ir.Param {
			r.wanted[v.Target] = append(r.wanted[v.Target], v)
		}
		r.sampled[v] = v.Op == ir.Result || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return r.sampled[arg] })
	})
	r.own = newArena(u.ownScratch())
	r.shared = newArena(u.sharedScratch())
	r.planBudget()
	r.findProbes()
	r.findLines()
	return r
}

func wholeSlots(bytes int) int { return (bytes + abi.SlotBytes - 1) / abi.SlotBytes * abi.SlotBytes }

// step emits one step of the strands that blockReg points at.
func (r *routine) step() {
	r.active = r.isWord(mach.InMemory(mach.Vector, inBlock(abi.StatusSlot)), uint32(r.method.Role.Runs()))
	r.If(target.Some(r.active), func() {
		r.AddTo(inCall(callPasses), mach.Constant(1))
		r.fillBudget()
		for _, l := range r.links {
			r.Store(8, l.done, mach.Constant(0))
		}
		r.run(r.method.Body.Values)
	})
}

// value returns the variable that holds v.
func (r *routine) value(v *ir.Value) *mach.Var {
	if known := r.values[v]; known != nil {
		return known
	}
	switch {
	case v.Op == ir.Const && v.Type.Kind == ir.Bool:
		return r.Truth(v.N == 1)
	case v.Op == ir.Const && v.Type.Kind == ir.Int:
		return r.Int(v.N)
	case v.Op == ir.Const:
		return r.Real(v.Real())
	}
	home := inBlock(v.Variable().Slot + int(v.N))
	if v.Variable().Home != ir.InStrand {
		home = r.uniform(v.Component())
	}
	x := mach.InMemory(mach.Vector, home)
	if v.Type.Kind == ir.Bool { // not kept for later uses, since the code for this one may be jumped over
		return r.isSet(x)
	}
	r.values[v] = x
	return x
}

func (r *routine) allValues(values []*ir.Value) (all []*mach.Var) {
	for _, v := range values {
		all = append(all, r.value(v))
	}
	return all
}

// storable returns a value as memory holds it, which for a bool is 0 or 1.
func (r *routine) storable(v *ir.Value) *mach.Var {
	if v.Type.Kind == ir.Bool {
		return r.Choose(r.value(v), r.Word(1), r.Word(0))
	}
	return r.value(v)
}

// commit stores the active lanes' new state and status.
func (r *routine) commit(v *ir.Value) {
	commit := v.Aux.(*ir.Commit)
	values := make([]*mach.Var, len(v.Args))
	for i, arg := range v.Args {
		if values[i] = r.storable(arg); values[i].IsAt(blockReg) { // an earlier store may replace it
			values[i] = r.CopyOf(values[i])
		}
	}
	for i, p := range commit.Components {
		r.StoreMasked(inBlock(p.Var.Slot+p.N), r.active, values[i])
	}
	if commit.Status == r.method.Role.Runs() {
		return
	}
	r.StoreMasked(inBlock(abi.StatusSlot), r.active, r.Word(uint32(commit.Status)))
	count := r.CountOf(r.active)
	if r.PairsLanes() {
		r.Update(count, target.ShiftRight, mach.Constant(1))
	}
	r.AddTo(inCall(callLeft), count)
}

// bail marks the active lanes' strands, so that the runtime runs their step in portable code.
func (r *routine) bail(reason ir.Reason) {
	r.Comment("leave this step to Go, since " + string(reason))
	r.StoreMasked(inBlock(abi.StatusSlot), r.active, r.Word(uint32(abi.Redo)))
	r.AddTo(inCall(callRedo), r.BitsOf(r.active))
}
