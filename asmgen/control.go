package asmgen

import (
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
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
func (k *routine) run(values []*ir.Value) {
	next := 0 // the first value from n on that is not pure
	for n, v := range values {
		for next = max(next, n); next < len(values)-1 && values[next].Op.IsPure(); {
			next++
		}
		// A probe starts as soon as its position is known, so that its weights are computed while it waits.
		if p := k.probes[values[next]]; p != nil && p.canLocate() {
			p.locate()
		}
		if v.Pos.Line != k.line && v.Pos.Line != 0 && v != v.Block.Last() {
			k.line = v.Pos.Line
			k.Comment(k.Quote(k.line))
		}
		switch {
		case v.Op.IsRegion():
			if someLeft := k.enter(v); someLeft {
				k.guarded(k.active, values[n+1:])
				return
			}
		case v.Op == ir.Exit || v.Op == ir.Repeat:
			k.jump(v)
		case v.Op == ir.Return:
			k.commit(v)
		case v.Op == ir.Bail:
			k.bail(v.Aux.(ir.Reason))
		case v.Op != ir.Unreached && k.values[v] == nil:
			k.values[v] = k.compute(v)
		}
	}
}

// guarded runs values under a mask. A probe or a loop never runs with an empty one.
func (k *routine) guarded(mask *mach.Var, values []*ir.Value) {
	k.active = mask
	if k.weigh(values, worthBranch) < worthBranch {
		k.run(values)
		return
	}
	k.ifAny(mask, func() { k.run(values) })
}

// worthBranch is the number of instructions that are better skipped than run in vain.
const worthBranch = 12

// weigh estimates the instructions for values, but stops counting at limit.
func (k *routine) weigh(values []*ir.Value, limit int) (weight int) {
	for _, v := range values {
		switch {
		case weight >= limit || v.Op == ir.Rows || v.Op == ir.Loop || v.Op == ir.Bail || v.Op == ir.SeqAt || v.Op == ir.Culled || v.Op == ir.Peer:
			return limit
		case v.Op == ir.Return && v.Aux.(*ir.Commit).Status != k.method.Role.Runs():
			return limit
		case v.Op == ir.Div || v.Op == ir.Rem || v.Op == ir.Call:
			weight += 5
		}
		for _, b := range v.Blocks {
			weight += k.weigh(b.Values, limit-weight)
		}
		weight++
	}
	return weight
}

// enter emits a region, and reports whether fewer lanes may come out than went in.
func (k *routine) enter(v *ir.Value) bool {
	r, before := k.newRegion(v), k.active
	masks := []*mach.Var{before}
	if v.Op == ir.If {
		cond, negated := v.Args[0], v.Args[0].Op == ir.Not
		if negated {
			cond = cond.Args[0]
		}
		holds := k.where(before, cond, true)
		masks = []*mach.Var{holds, k.without(before, holds)}
		if negated {
			slices.Reverse(masks)
		}
		k.diverged = k.diverged || k.sampled[cond]
	}
	// A lane may leave the region for good, by returning or by leaving an outer one. If no lane
	// of an arm can do that, all of its mask arrives at the end. Otherwise each Exit adds its lanes.
	tracked := make([]bool, len(v.Blocks))
	escapes := false
	for i, b := range v.Blocks {
		if b.Escapes() {
			escapes, tracked[i] = true, slices.ContainsFunc(v.Exits(), func(exit *ir.Value) bool { return isIn(exit, b) })
		} else {
			r.arrived = masks[i]
		}
	}
	if r.arrived == nil {
		r.arrived = k.truth(false)
	}
	if slices.Contains(tracked, true) {
		r.arrived = k.copyOf(r.arrived)
	}
	for i, b := range v.Blocks {
		r.tracked = tracked[i]
		//exhaustive:ignore // these are the regions
		switch v.Op {
		case ir.If:
			k.guarded(masks[i], b.Values)
		case ir.Scope:
			k.run(b.Values)
		case ir.Loop:
			k.loop(r, b)
		default:
			panic("vector code has no form for " + v.Op.String())
		}
	}
	k.active = before
	if escapes {
		k.active = r.arrived
	}
	return escapes
}

func isIn(v *ir.Value, b *ir.Block) bool {
	for v.Block != b && v.Block.Region != nil {
		v = v.Block.Region
	}
	return v.Block == b
}

func (k *routine) newRegion(v *ir.Value) *region {
	r, exits := &region{}, v.Exits()
	k.regions[v] = r
	for _, w := range k.wanted[v] {
		if w.Op == ir.Param {
			k.values[w] = k.copyOf(k.value(v.Args[w.N]))
			r.params = append(r.params, k.values[w])
			continue
		}
		first := exits[0].Args[w.N]
		outside := slices.IndexFunc(exits, func(exit *ir.Value) bool { return !exit.Args[w.N].Within(v) })
		var settled *ir.Value
		switch {
		case first.Op == ir.Param && first.Target == v && !slices.ContainsFunc(exits, func(exit *ir.Value) bool { return exit.Args[w.N] != first }):
			settled, k.values[w] = first, k.values[first] // a lane that leaves keeps its parameters
		case outside >= 0:
			settled = exits[outside].Args[w.N]
			k.values[w] = k.copyOf(k.value(settled))
		default:
			k.values[w] = mach.NewVar(mach.Vector)
			if w.Type.Kind == ir.Bool {
				k.values[w] = mach.NewVar(k.maskClass())
			}
			k.Declare(k.values[w])
		}
		r.results, r.settled = append(r.results, k.values[w]), append(r.settled, settled)
	}
	return r
}

func (k *routine) loop(r *region, body *ir.Block) {
	r.again = k.copyOf(k.active)
	k.Loop("JNE", func() {
		k.active = k.copyOf(r.again)
		k.Copy(r.again, k.truth(false))
		k.run(body.Values)
		k.test(r.again)
	})
}

func (k *routine) jump(v *ir.Value) {
	r := k.regions[v.Target]
	if v.Op == ir.Exit {
		for i, arg := range v.Args {
			if arg != r.settled[i] {
				k.assign(r.results[i], k.active, k.value(arg))
			}
		}
		if r.tracked {
			k.Copy(r.arrived, k.or(r.arrived, k.active))
		}
		return
	}
	values := make([]*mach.Var, len(v.Args))
	for i, arg := range v.Args {
		values[i] = k.value(arg)
		if slices.Contains(r.params[:i], values[i]) { // it is about to change
			values[i] = k.copyOf(values[i])
		}
	}
	for i, x := range values {
		k.assign(r.params[i], k.active, x)
	}
	k.Copy(r.again, k.or(r.again, k.active))
}
