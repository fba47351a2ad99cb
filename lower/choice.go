package lower

import (
	"cmp"
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// cullChoice is cull for a test or a contest that takes no branch, but only chooses among values.
// Those that the verdict decides become the results of the guard.
func (c *culler) cullChoice() bool {
	constants := c.NewBuilder()
	for _, v := range c.span {
		if k := c.contestIn(v); k != nil && c.guardChoices(k.cull, k, func(v *ir.Value) *ir.Value { return k.decides(constants, v) }) {
			return true
		}
		if v.Op != ir.Select || !c.sampled[v.Args[0]] {
			continue
		}
		// The arm that leaves a variable as it is, and so computes nothing here, is likely to be the common one.
		cull, test := c.newCull(abi.TestCull), v.Args[0]
		isIdle := func(arm *ir.Value) bool { return arm.Op != ir.Const && !slices.Contains(c.span, arm) }
		cull.Test, cull.Outcome = cull.Probe.Terms(test, ir.KeepsNothing), c.sampled[v.Args[2]] || isIdle(v.Args[1]) && !isIdle(v.Args[2])
		// A probe that chooses between two constants, as for a mask, is of interest everywhere.
		return cull.Test != nil && slices.ContainsFunc(v.Args[1:], isIdle) && c.guardChoices(cull, nil, func(v *ir.Value) *ir.Value {
			if v == test {
				return constants.Bool(cull.Outcome)
			}
			return nil
		})
	}
	return false
}

// outcomes returns what each value of the span comes to, where that follows from those that are
// decided and needs no probe. It also returns the values that need one even so.
func (c *culler) outcomes(decides func(*ir.Value) *ir.Value) (outcomes map[*ir.Value]*ir.Value, needsProbe map[*ir.Value]bool) {
	outcomes, needsProbe = map[*ir.Value]*ir.Value{}, map[*ir.Value]bool{c.rows: true}
	for _, v := range c.span {
		switch {
		case decides(v) != nil:
			outcomes[v] = decides(v)
		case v.Op == ir.Select && outcomes[v.Args[0]] != nil && !c.sampled[v.Args[2-outcomes[v.Args[0]].N]]:
			outcomes[v] = v.Args[2-outcomes[v.Args[0]].N]
		case v.Target == c.rows || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return needsProbe[arg] }):
			needsProbe[v] = true
		}
	}
	return outcomes, needsProbe
}

// guardChoices guards the probe, given what some values come to where the cull's verdict holds. It
// fails if the code after the span would need the probe even then. Only a PeakCull has a contest.
func (c *culler) guardChoices(cull *ir.Cull, k *contest, decides func(*ir.Value) *ir.Value) bool {
	outcomes, needsProbe := c.outcomes(decides)
	if slices.ContainsFunc(operandsIn(c.after), func(v *ir.Value) bool { return needsProbe[v] }) {
		return false
	}
	// Nor may the probed arm need what comes after the guard. It would have to compute that too, and a
	// product that is computed twice is fused and rounded otherwise.
	followsGuard := func(v *ir.Value) bool { return c.sampled[v] && !needsProbe[v] && outcomes[v] == nil }
	if slices.ContainsFunc(c.span, func(v *ir.Value) bool { return !followsGuard(v) && slices.ContainsFunc(v.Args, followsGuard) }) {
		return false
	}
	choices := slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return outcomes[v] == nil })
	var unchanged []*ir.Value
	for _, v := range choices {
		unchanged = append(unchanged, outcomes[v])
	}
	// What does not depend on the probe stays outside the guard, unless only the probe needs it.
	needed := slices.Concat(unchanged, operandsIn(c.after))
	if k != nil {
		needed = append(needed, k.holder)
	}
	for _, v := range c.span {
		if followsGuard(v) {
			needed = append(needed, v.Args...)
		}
	}
	early := c.early(slices.DeleteFunc(needed, c.isSampled))
	guard := c.addGuard(cull, k, early)
	c.Append(guard.Blocks[0], ir.Value{Op: ir.Exit, Target: guard, Args: unchanged})

	// The other arm gets copies, since the choices themselves become the guard's results.
	copies := map[*ir.Value]*ir.Value{}
	copiesOf := func(values []*ir.Value) (all []*ir.Value) {
		for _, v := range values {
			all = append(all, cmp.Or(copies[v], v))
		}
		return all
	}
	for _, v := range c.span {
		if !early[v] {
			copied := *v
			copied.Args, copied.Target = copiesOf(v.Args), copies[v.Target]
			copies[v] = c.Append(guard.Blocks[1], copied)
		}
	}
	c.Append(guard.Blocks[1], ir.Value{Op: ir.Exit, Target: guard, Args: copiesOf(choices)})
	for _, term := range slices.Concat(cull.Test, cull.Bounds) {
		term.Value = cmp.Or(copies[term.Value], term.Value)
	}
	for n, v := range choices {
		v.Op, v.Args, v.Target, v.N = ir.Result, nil, guard, int64(n)
	}
	c.block.Adopt(choices...)
	c.block.Adopt(slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return !followsGuard(v) })...)
	c.block.Adopt(c.after...)
	return true
}
