package lower

import (
	"cmp"
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A contest is a probe against a running maximum or minimum, as in `max(greatest, F(x))` or
// `if (F(x) > greatest)`. Where the samples nearby show that it must lose, it is skipped.
type contest struct {
	contender *ir.Value // is computed from the probe
	holder    *ir.Value // is not, and differs from strand to strand
	isMinimum bool
	cull      *ir.Cull
}

// contestIn returns the contest that a comparison, a Max or a Min decides, or nil. A comparison
// is taken to ask whether the contender wins.
func (c *culler) contestIn(v *ir.Value) *contest {
	if v.Op == ir.Not {
		return c.contestIn(v.Args[0])
	}
	if !slices.Contains([]ir.Op{ir.Less, ir.LessEq, ir.Max, ir.Min}, v.Op) || v.Args[0].Type.Kind != ir.Real {
		return nil
	}
	n := slices.IndexFunc(v.Args, c.isSampled)
	if n < 0 || c.sampled[v.Args[1-n]] || !v.Args[1-n].VariesByStrand() {
		return nil
	}
	found := &contest{contender: v.Args[n], holder: v.Args[1-n], isMinimum: v.Op == ir.Min || v.Op != ir.Max && n == 0, cull: c.newCull(abi.PeakCull)}
	terms := found.cull.Probe.Terms(found.contender, ir.KeepsNothing)
	if terms == nil {
		return nil
	}
	if found.isMinimum {
		negated := &ir.Value{Op: ir.Neg, Type: ir.RealType, Args: []*ir.Value{found.contender}, Pos: v.Pos}
		terms = append(terms, &ir.Term{Value: negated, Args: []int{len(terms) - 1}})
	}
	found.cull.Bounds = terms
	return found
}

// turned returns the contest for the other extreme.
func (c *culler) turned(old *contest) *contest {
	op := ir.Min
	if old.isMinimum {
		op = ir.Max
	}
	return c.contestIn(&ir.Value{Op: op, Args: []*ir.Value{old.contender, old.holder}, Pos: old.contender.Pos})
}

// outcomeOf returns that of a comparison of the two, if the contender loses.
func (k *contest) outcomeOf(test *ir.Value) bool {
	if test.Op == ir.Not {
		return !k.outcomeOf(test.Args[0])
	}
	return (test.Args[0] == k.holder) == k.isMinimum
}

// cullChoice is cull for a contest that takes no branch. The values that are known if the
// contender loses become the results of the guard, and nothing else may need the probe.
func (c *culler) cullChoice() bool {
	for _, v := range c.span {
		if found := c.contestIn(v); found != nil {
			return c.guardChoices(found)
		}
	}
	return false
}

// ifLost returns what each value of the span comes to if the contender loses, where that needs no
// probe. It also returns the values that need one even so.
func (c *culler) ifLost(k *contest) (outcomes map[*ir.Value]*ir.Value, needsProbe map[*ir.Value]bool) {
	outcomes, needsProbe = map[*ir.Value]*ir.Value{}, map[*ir.Value]bool{c.rows: true}
	constants, winner := c.NewBuilder(), ir.Max
	if k.isMinimum {
		winner = ir.Min
	}
	for _, v := range c.span {
		isContest := len(v.Args) == 2 && slices.Contains(v.Args, k.contender) && slices.Contains(v.Args, k.holder)
		switch {
		case isContest && v.Op == winner:
			outcomes[v] = k.holder
		case isContest && (v.Op == ir.Less || v.Op == ir.LessEq):
			outcomes[v] = constants.Bool(k.outcomeOf(v))
		case v.Op == ir.Select && outcomes[v.Args[0]] != nil && !c.sampled[v.Args[2-outcomes[v.Args[0]].N]]:
			outcomes[v] = v.Args[2-outcomes[v.Args[0]].N]
		case v.Target == c.rows || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return needsProbe[arg] }):
			needsProbe[v] = true
		}
	}
	return outcomes, needsProbe
}

func (c *culler) guardChoices(k *contest) bool {
	outcomes, needsProbe := c.ifLost(k)
	if slices.ContainsFunc(operandsIn(c.after), func(v *ir.Value) bool { return needsProbe[v] }) {
		return false
	}
	choices := slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return outcomes[v] == nil })
	var unchanged []*ir.Value
	for _, v := range choices {
		unchanged = append(unchanged, outcomes[v])
	}
	// What does not depend on the probe stays outside the guard, unless only the probe needs it.
	needed := slices.Concat(unchanged, []*ir.Value{k.holder}, operandsIn(c.after))
	for _, v := range c.span {
		if c.sampled[v] && !needsProbe[v] && outcomes[v] == nil {
			needed = append(needed, v.Args...)
		}
	}
	early := c.early(slices.DeleteFunc(needed, c.isSampled))
	c.block.Values = c.before
	c.block.Adopt(slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return !early[v] })...)
	guard := c.addGuard(k.cull, k)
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
	// The cull's terms show how the choices were computed, but not the choices, so those may change.
	for n, v := range choices {
		v.Op, v.Args, v.Target, v.N = ir.Result, nil, guard, int64(n)
	}
	c.block.Adopt(choices...)
	c.block.Adopt(slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return !c.sampled[v] || needsProbe[v] || outcomes[v] != nil })...)
	c.block.Adopt(c.after...)
	return true
}
