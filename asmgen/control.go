package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
	"github.com/godiderot/diderot/asmgen/internal/target"
	"github.com/godiderot/diderot/lower/ir"
)

// All lanes run every instruction. A mask says for which of them it counts: only
// those store, load from images, or pass values out of a region. Code that is
// worth a branch is skipped when the mask is empty.

// A region is the variables that the jumps to an If, a Scope or a Loop write.
type region struct {
	results []*mach.Var
	settled []*ir.Value // what each result holds for a lane that does not assign it
	params  []*mach.Var
	again   *mach.Var // the lanes that repeat a loop

	arrived *mach.Var // the lanes that reach the end, if some may not
	tracked bool      // the present block adds to arrived
}

// run emits the rest of a block.
func (r *routine) run(values []*ir.Value) {
	next := 0 // the first value from n on that is not pure
	var turns map[*ir.Value]bool
	for n, v := range values {
		if n == 0 || n > next {
			for next = n; next < len(values)-1 && values[next].Op.IsPure(); {
				next++
			}
			if turns = nil; r.mayPauseBefore(values[next]) {
				turns = turnsIn(values[n:next])
			}
		}
		// A probe starts as soon as its position is known, so that its weights are computed while it waits.
		if p := r.probes[values[next]]; p != nil && p.canLocate() {
			p.locate()
		}
		if !v.Pos.SameLine(r.quoted) && v.Pos.Line != 0 && v != v.Block.Last() {
			r.quoted = v.Pos
			r.Comment(r.config.Quote(r.quoted))
		}
		switch {
		case v.Op.IsRegion():
			if someLeft := r.enter(v); someLeft {
				r.guarded(r.active, values[n+1:])
				return
			}
		case v.Op == ir.Exit || v.Op == ir.Repeat:
			r.jump(v)
		case v.Op == ir.Return:
			r.commit(v)
		case v.Op == ir.Bail:
			r.bail(v.Aux.(ir.Reason))
		case v.Op != ir.Unreached && r.values[v] == nil:
			r.values[v] = r.compute(v)
		}
		if turns[v] {
			r.pause()
		}
	}
}

// guarded runs values under a mask. A probe or a loop never runs with an empty one.
func (r *routine) guarded(mask *mach.Var, values []*ir.Value) {
	r.active = mask
	if r.weigh(values, worthBranch) < worthBranch {
		r.run(values)
		return
	}
	r.If(target.Some(mask), func() { r.run(values) })
}

// worthBranch is the number of instructions that are better skipped than run in vain.
const worthBranch = 12

// weigh estimates the instructions for values, but stops counting at limit.
func (r *routine) weigh(values []*ir.Value, limit int) (weight int) {
	for _, v := range values {
		switch {
		case weight >= limit || v.Op == ir.Rows || v.Op == ir.Loop || v.Op == ir.Bail || v.Op == ir.SeqAt || v.Op == ir.Verdict || v.Op == ir.Peer || v.Op == ir.Log || v.Op == ir.Lined:
			return limit
		case v.Op == ir.Return && v.Aux.(*ir.Commit).Status != r.method.Role.Runs():
			return limit
		case v.Op == ir.Div || v.Op == ir.Rem || v.Op == ir.Call:
			weight += 5
		}
		for _, b := range v.Blocks {
			weight += r.weigh(b.Values, limit-weight)
		}
		weight++
	}
	return weight
}

// enter emits a region, and reports whether fewer lanes may come out than went in.
func (r *routine) enter(v *ir.Value) bool {
	state, before := r.newRegion(v), r.active
	masks := []*mach.Var{before}
	if v.Op == ir.If {
		cond, negated := v.Args[0], v.Args[0].Op == ir.Not
		if negated {
			cond = cond.Args[0]
		}
		holds := r.where(before, cond, true)
		masks = []*mach.Var{holds, r.without(before, holds)}
		if negated {
			slices.Reverse(masks)
		}
		r.diverged = r.diverged || r.sampled[cond]
	}
	// A lane may leave the region for good, by returning or by leaving an outer one. If no lane
	// of an arm can do that, all of its mask arrives at the end. Otherwise each Exit adds its lanes.
	tracked := make([]bool, len(v.Blocks))
	escapes := false
	for i, b := range v.Blocks {
		if b.Escapes() {
			escapes, tracked[i] = true, slices.ContainsFunc(v.Exits(), func(exit *ir.Value) bool { return exit.IsIn(b) })
		} else {
			state.arrived = masks[i]
		}
	}
	if state.arrived == nil {
		state.arrived = r.Truth(false)
	}
	if slices.Contains(tracked, true) {
		state.arrived = r.CopyOf(state.arrived)
	}
	for i, b := range v.Blocks {
		state.tracked = tracked[i]
		//exhaustive:ignore // these are the regions
		switch v.Op {
		case ir.If:
			r.guarded(masks[i], b.Values)
		case ir.Scope:
			r.run(b.Values)
		case ir.Loop:
			r.loop(state, b)
		default:
			panic("vector code has no form for " + v.Op.String())
		}
	}
	r.active = before
	if escapes {
		r.active = state.arrived
	}
	return escapes
}

func (r *routine) newRegion(v *ir.Value) *region {
	state, exits := &region{}, v.Exits()
	r.regions[v] = state
	for _, w := range r.wanted[v] {
		if w.Op == ir.Param {
			r.values[w] = r.CopyOf(r.value(v.Args[w.N]))
			state.params = append(state.params, r.values[w])
			continue
		}
		first := exits[0].Args[w.N]
		outside := slices.IndexFunc(exits, func(exit *ir.Value) bool { return !exit.Args[w.N].Within(v) })
		var settled *ir.Value
		switch {
		case first.Op == ir.Param && first.Target == v && !slices.ContainsFunc(exits, func(exit *ir.Value) bool { return exit.Args[w.N] != first }):
			settled, r.values[w] = first, r.values[first] // a lane that leaves keeps its parameters
		case outside >= 0:
			settled = exits[outside].Args[w.N]
			r.values[w] = r.CopyOf(r.value(settled))
		default:
			class := mach.Vector
			if w.Type.Kind == ir.Bool {
				class = r.MaskClass()
			}
			r.values[w] = r.Declared(class)
		}
		state.results, state.settled = append(state.results, r.values[w]), append(state.settled, settled)
	}
	return state
}

func (r *routine) loop(state *region, body *ir.Block) {
	state.again = r.CopyOf(r.active)
	r.Repeat(func() target.Test {
		r.active = r.CopyOf(state.again)
		r.Copy(state.again, r.Truth(false))
		r.run(body.Values)
		return target.Some(state.again)
	})
}

func (r *routine) jump(v *ir.Value) {
	state := r.regions[v.Target]
	if v.Op == ir.Exit {
		for i, arg := range v.Args {
			if arg != state.settled[i] {
				r.Assign(state.results[i], r.active, r.value(arg))
			}
		}
		if state.tracked {
			r.Copy(state.arrived, r.or(state.arrived, r.active))
		}
		return
	}
	values := make([]*mach.Var, len(v.Args))
	for i, arg := range v.Args {
		values[i] = r.value(arg)
		if slices.Contains(state.params[:i], values[i]) { // it is about to change
			values[i] = r.CopyOf(values[i])
		}
	}
	for i, x := range values {
		r.Assign(state.params[i], r.active, x)
	}
	r.Copy(state.again, r.or(state.again, r.active))
}
