package lower

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// maxCulls bounds the tables that a run keeps.
const maxCulls = 4

// cull finds the probes that only decide a branch, one arm of which has no use for
// them, as in `if (F(x) > level)`. Where the samples nearby settle that this arm is
// taken, the probe is skipped. What the runtime learns of an image lasts for the
// run, so the globals must not change.
func cull(p *ir.Program) {
	if p.Funcs[ir.Update] == nil || p.Funcs[ir.GlobalStart] != nil || p.Funcs[ir.GlobalUpdate] != nil || p.CountsStrands() {
		return
	}
	var probes []*ir.Value
	p.Funcs[ir.Update].Body.Walk(func(v *ir.Value) {
		if probe, ok := v.Aux.(*ir.Probe); ok && probe.Dim() == 3 && probe.Image.Width() == 1 {
			probes = append(probes, v)
		}
	})
	var culled []*ir.Value
	for _, rows := range probes {
		// A second probe at the same place is not culled: the strands that come to it have
		// passed the first test, so its bricks would seldom be settled.
		again := slices.ContainsFunc(culled, func(other *ir.Value) bool { return slices.Equal(other.Location().First, rows.Location().First) })
		if !again && len(p.Culls) < maxCulls && newCuller(p, rows).cull() {
			culled = append(culled, rows)
		}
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
	for arm, b := range branch.Blocks {
		if idle := b.Last(); len(b.Values) == 1 && idle.Op != ir.Unreached && c.guard(branch.Args[0], arm == 0, *idle) {
			return true
		}
	}
	return false
}

// cullResult is cull for the right side of && or ||. There the test is a result of the region,
// and another exit gives a constant in its place. That constant is the outcome to look for.
func (c *culler) cullResult(exit *ir.Value) bool {
	n := slices.IndexFunc(exit.Args, c.isSampled)
	if n < 0 || !exit.Args[n].Type.Equal(ir.BoolType) {
		return false
	}
	for _, other := range exit.Target.Exits() {
		if outcome := other.Args[n]; outcome.Op == ir.Const {
			idle := *exit
			idle.Args = slices.Clone(exit.Args)
			idle.Args[n] = outcome
			return c.guard(exit.Args[n], outcome.N == 1, idle)
		}
	}
	return false
}

// guard puts a choice before the probe: where the brick shows that test has this outcome, the
// jump idle is taken at once. It fails if that jump, or code after the branch, needs the probe.
func (c *culler) guard(test *ir.Value, outcome bool, idle ir.Value) bool {
	at, branch := c.rows.Location(), c.after[0]
	rejoins := idle.Op == ir.Exit && idle.Target == branch
	early := map[*ir.Value]bool{} // the values that must come before the guard
	need := func(v *ir.Value) {
		for _, arg := range v.Args {
			early[arg] = true
		}
	}
	operands := append([]*ir.Value{at.Fits}, at.First...)
	need(&ir.Value{Args: slices.Concat(operands, idle.Args)})
	if rejoins {
		(&ir.Block{Values: c.after[1:]}).Walk(need)
	}
	for _, v := range slices.Backward(c.span) {
		if early[v] && c.sampled[v] {
			return false
		} else if early[v] {
			need(v)
		}
	}
	terms := c.termsOf(test)
	if terms == nil {
		return false
	}
	cull := &ir.Cull{Number: len(c.Culls), Probe: c.rows.Aux.(*ir.Probe), Image: at.Handle.Image(), Terms: terms, Outcome: outcome}
	c.Culls = append(c.Culls, cull)

	c.block.Values = c.before
	c.block.Adopt(slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return !early[v] })...)
	late := slices.DeleteFunc(slices.Clone(c.span), func(v *ir.Value) bool { return early[v] })
	guard := c.Guard(c.block, c.Append(c.block, ir.Value{Op: ir.Culled, Type: ir.BoolType, Aux: cull, Args: operands, Pos: c.rows.Pos}))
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

// maxTerms bounds the work of judging one brick of an image.
const maxTerms = 200

// termsOf returns the values that a test is computed from, operands first, for the runtime
// to bound. It returns nil if the bounds of the samples could never settle the test.
func (c *culler) termsOf(test *ir.Value) (terms []*ir.Term) {
	numbers := map[*ir.Value]int{}
	tells := map[*ir.Value]bool{} // the values whose bounds follow from those of the samples
	var add func(v *ir.Value) int
	add = func(v *ir.Value) int {
		if n, done := numbers[v]; done || len(numbers) > maxTerms {
			return n
		}
		numbers[v] = 0
		term := &ir.Term{Value: v}
		switch {
		case v.Partial != nil && v.Partial.Probe == c.rows.Aux:
			tells[v] = true
		case v.Type.Kind != ir.Int && (v.Op == ir.Const || v.Op == ir.Var && v.Variable().Home != ir.InStrand): // the runtime knows it exactly
		case c.sampled[v] && v.BoundsMethod() != "":
			blind := false
			for _, arg := range v.Args {
				term.Args = append(term.Args, add(arg))
				tells[v], blind = tells[v] || tells[arg], blind || c.isBlind(arg, tells)
			}
			tells[v] = tells[v] && (!blind || v.Op == ir.And || v.Op == ir.Or)
		default:
			term.Value = nil // it may be anything
		}
		numbers[v], terms = len(terms), append(terms, term)
		return numbers[v]
	}
	if add(test); !tells[test] || len(numbers) > maxTerms {
		return nil
	}
	return terms
}

// isBlind reports whether nothing is known of a real's bounds.
func (c *culler) isBlind(v *ir.Value, tells map[*ir.Value]bool) bool {
	return v.Type.Kind != ir.Bool && !tells[v] && variesByStrand(v)
}
