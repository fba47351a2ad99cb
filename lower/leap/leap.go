// Package leap lets strands get over idle steps, in which nothing happens but that they move on,
// without paying for each. It adds a vector routine that the runtime may call before any update.
// Wherever that leaves a strand, the steps would have brought it there too, with the same bits.
//
// It is not a stable API.
package leap

import (
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Add gives p that routine, if its update has idle steps. Strands that see each other, and those
// that print, need their steps counted.
func Add(p *ir.Program) {
	update := p.Routine(ir.Update)
	if update == nil || p.Interaction() != "" || p.Prints() {
		return
	}
	routes := findRoutes(p, update)
	body := glide(p, routes)
	if body != nil {
		p.LeapEvery = glideEvery
	} else if body = sprint(p, routes); body != nil {
		p.Sprints, p.LeapAfter, p.LeapEvery = true, sprintAfter, 1
	} else {
		return
	}
	f := &ir.Func{Role: ir.Leap, Body: ir.Prune(body)}
	p.Lanes, p.Routines = append(p.Lanes, f), append(p.Routines, f)
}

// A copier computes values of routes, for a strand in some state.
type copier struct {
	*ir.Builder
	copies map[*ir.Value]*ir.Value
}

// newCopier returns one for the strand's state as it is stored, but for some variables.
func newCopier(b *ir.Builder, changes []change, state []*ir.Value) copier {
	c := copier{b, map[*ir.Value]*ir.Value{}}
	for n, x := range state {
		c.copies[changes[n].old] = x
	}
	return c
}

func (c copier) of(v *ir.Value) *ir.Value {
	if v.Block != nil && c.copies[v] == nil {
		copied := *v
		copied.Args = c.all(v.Args)
		c.copies[v] = c.Emit(copied)
		v.Name.Give(v.Type, c.copies[v])
	}
	if copied := c.copies[v]; copied != nil {
		return copied
	}
	return v
}

func (c copier) all(values []*ir.Value) (copies []*ir.Value) {
	for _, v := range values {
		copies = append(copies, c.of(v))
	}
	return copies
}

// meets returns whether the strand meets all of some conditions.
func (c copier) meets(conditions []condition) *ir.Value {
	all := c.Bool(true)
	for _, cond := range conditions {
		all = c.And(all, cond.holds(c.Builder, c.of(cond.Value)))
	}
	return all
}

// next returns the state after a step that makes some changes.
func (c copier) next(changes []change) (state []*ir.Value) {
	for _, ch := range changes {
		state = append(state, c.of(ch.new))
	}
	return state
}

// land ends the routine, with new values for some variables.
func land(b *ir.Builder, changes []change, state []*ir.Value) {
	commit := &ir.Commit{Status: abi.Active}
	for n := range state {
		commit.Components = append(commit.Components, changes[n].old.Component())
	}
	b.Emit(ir.Value{Op: ir.Return, Aux: commit, Args: state})
}
