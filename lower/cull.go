package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// cull finds the probes that only decide a branch, one arm of which has no use for
// them, as in `if (F(x) > level)`. Where the samples nearby settle that this arm is
// taken, the probe is skipped. So is one that cannot beat a running maximum; see peak.go.
// What the runtime learns of an image lasts for the run, so the globals must not change.
func cull(p *ir.Program) {
	if p.Funcs[ir.Update] == nil || p.ChangesGlobals() {
		return
	}
	var probes []*ir.Value
	p.Funcs[ir.Update].Body.Walk(func(v *ir.Value) {
		if probe, ok := v.Aux.(*ir.Probe); ok && probe.MayBeCulled() {
			probes = append(probes, v)
		}
	})
	var culled []*ir.Value
	for _, rows := range probes {
		// A second probe at the same place is not culled: the strands that come to it have
		// passed the first test, so its cubes would seldom be settled.
		again := slices.ContainsFunc(culled, func(other *ir.Value) bool { return slices.Equal(other.Location().First, rows.Location().First) })
		if c := newCuller(p, rows); !again && len(p.Culls) < ir.MaxCulls && (c.cull() || c.cullChoice()) {
			culled = append(culled, rows)
		}
	}
	if culled != nil {
		ir.Prune(p.Funcs[ir.Update].Body)
	}
}

// A culler looks at one probe, and the straight code around it.
type culler struct {
	*ir.Program
	rows                *ir.Value
	block               *ir.Block
	before, span, after []*ir.Value        // the block's values: span is the probe with the pure values around it, and after starts with the branch
	sampled             map[*ir.Value]bool // the values that depend on the probe
}

func newCuller(p *ir.Program, rows *ir.Value) *culler {
	values := rows.Block.Values
	start := slices.Index(values, rows)
	end := start + 1
	for start > 0 && values[start-1].Op.IsPure() {
		start--
	}
	for values[end].Op.IsPure() || values[end].Target == rows {
		end++
	}
	c := &culler{p, rows, rows.Block, values[:start:start], values[start:end:end], values[end:], map[*ir.Value]bool{rows: true}}
	for _, v := range c.span {
		c.sampled[v] = c.sampled[v] || v.Target == rows || slices.ContainsFunc(v.Args, c.isSampled)
	}
	return c
}

func (c *culler) isSampled(v *ir.Value) bool { return c.sampled[v] }

// cull guards the probe if one arm of the branch after it is idle, which is to say that it
// only jumps. It reports whether it has.
func (c *culler) cull() bool {
	branch := c.after[0]
	if branch.Op == ir.Exit { // as in `inside(x, F) && F(x) > level`
		return c.cullResult(branch)
	}
	if branch.Op != ir.If {
		return false
	}
	// An arm that ends the strand saves one probe, and one that goes on may save one in each step.
	// But that is worth little if the strand goes on to probe again.
	arms := []int{0, 1}
	if ends(branch.Blocks[0]) && !probesIn(c.after[1:]) || ends(branch.Blocks[1]) && probesIn(c.after[1:]) {
		arms = []int{1, 0}
	}
	for _, arm := range arms {
		b := branch.Blocks[arm]
		if idle := b.Last(); len(b.Values) == 1 && idle.Op != ir.Unreached && c.guard(branch.Args[0], arm == 0, *idle) {
			return true
		}
	}
	return false
}

func ends(arm *ir.Block) bool {
	commit, isReturn := arm.Last().Aux.(*ir.Commit)
	return isReturn && commit.Status != abi.Active
}

func probesIn(values []*ir.Value) bool {
	return ir.Contains(values, func(v *ir.Value) bool { return v.Op == ir.Rows })
}

// cullResult is cull for the right side of && or ||. There the test is a result of the region, and
// another exit gives a constant in its place. The outcome to look for is that constant, unless it
// ends the strand, as in `if (t > far || F(x) > level) stabilize`.
func (c *culler) cullResult(exit *ir.Value) bool {
	n := slices.IndexFunc(exit.Args, c.isSampled)
	if n < 0 || !exit.Args[n].Type.Equal(ir.BoolType) {
		return false
	}
	other := slices.IndexFunc(exit.Target.Exits(), func(other *ir.Value) bool { return other.Args[n].Op == ir.Const })
	if other < 0 {
		return false
	}
	outcome, later := exit.Target.Exits()[other].Args[n].N == 1, exit.Target.Block.Values
	if at := slices.IndexFunc(later, func(v *ir.Value) bool { return v.Op == ir.If && v.Args[0].Target == exit.Target }); at >= 0 {
		taken := later[at].Blocks[1]
		if outcome {
			taken = later[at].Blocks[0]
		}
		if ends(taken) && !probesIn(later[at+1:]) {
			outcome = !outcome
		}
	}
	idle := *exit
	idle.Args = slices.Clone(exit.Args)
	idle.Args[n] = c.NewBuilder().Bool(outcome)
	return c.guard(exit.Args[n], outcome, idle)
}

// guard puts a choice before the probe: where the cube shows that test has this outcome, the
// jump idle is taken at once. It fails if that jump, or code after the branch, needs the probe.
func (c *culler) guard(test *ir.Value, outcome bool, idle ir.Value) bool {
	branch := c.after[0]
	rejoins := idle.Op == ir.Exit && idle.Target == branch
	cull, needed := c.newCull(abi.TestCull), slices.Clone(idle.Args)
	cull.Test, cull.Outcome = cull.Probe.Terms(test, ir.KeepsNothing), outcome
	var contest *contest
	if cull.Test == nil {
		if contest = c.contestIn(test); contest == nil {
			return false
		}
		if contest.outcomeOf(test) != outcome { // as in `if (F(x) <= greatest) continue;`
			contest = c.turned(contest)
		}
		cull, needed = contest.cull, append(needed, contest.holder)
	}
	if rejoins {
		needed = append(needed, operandsIn(c.after[1:])...)
	}
	early := c.early(needed)
	if early == nil {
		return false
	}
	late := slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return early[v] })
	guard := c.addGuard(cull, contest, early)
	skipped, probed := guard.Blocks[0], guard.Blocks[1]
	switch {
	case rejoins:
		idle.Target = guard
		probed.Adopt(append(late, branch)...)
		passed := ir.Value{Op: ir.Exit, Target: guard}
		for _, result := range c.after[1 : 1+len(idle.Args)] {
			passed.Args, result.Target = append(passed.Args, c.Append(probed, *result)), guard
		}
		c.Append(probed, passed)
		c.block.Adopt(c.after[1:]...)
	default:
		c.Append(probed, ir.Value{Op: ir.Exit, Target: guard})
		c.block.Adopt(slices.Concat(late, c.after)...)
	}
	c.Append(skipped, idle)
	return true
}
