package leap

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
)

// A sprint is for an update that is a little arithmetic, again and again until it is done. Loading
// and storing the state would then cost more than the step, so a sprint takes several in registers.
const (
	maxSprinted = 48 // the operations of such a step
	sprintAfter = 12 // steps, since most of a sprint is wasted on strands that end sooner
	sprintSteps = 8  // with more, the CPU cannot overlap the sprints of neighbouring blocks
)

// sprint returns the body of that routine, or nil if the update is not of this kind.
func sprint(p *ir.Program, routes routeSet) *ir.Block {
	if !routes.isComplete || len(routes.all) != 1 {
		return nil
	}
	only := routes.all[0]
	if only.rows != nil || only.length > maxSprinted || len(only.changes) == 0 || slices.ContainsFunc(only.conditions, func(c condition) bool { return c.verdict() != nil }) {
		return nil
	}
	b := p.NewBuilder()
	b.Pos = only.changes[0].new.Pos
	var reached []*ir.Value
	for _, ch := range only.changes {
		reached = append(reached, ch.old)
	}
	// Each step is computed whether or not the one before was idle, so that it need not wait to learn that.
	state, isIdle := slices.Clone(reached), b.Bool(true)
	for range sprintSteps {
		step := newCopier(b, only.changes, state)
		state = step.next(only.changes)
		for n := range only.conditions { // one at a time, which vector code does with one instruction each
			isIdle = b.And(isIdle, step.meets(only.conditions[n:][:1]))
		}
		for n, x := range state {
			reached[n] = b.Select(isIdle, x, reached[n])
		}
	}
	land(b, only.changes, reached)
	return b.Finish()
}
