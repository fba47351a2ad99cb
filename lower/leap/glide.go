package leap

import (
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A glide is for strands that move evenly, as rays do. It works out for how many steps they are
// sure to be idle, and goes there at once. It stops on the last idle step, and not after it. The
// update then takes that one, and so sets the variables that each step overwrites.
//
// All lanes go equally far, so that neighbours come to a surface together and share the work there.
const (
	maxGlide   = 256 // steps
	maxCourses = 4
	glideEvery = 3 // steps, since most tries find that some lane is not idle
)

// A glider emits a glide.
type glider struct {
	*motion
	start   copier
	courses []*course
	isOn    []*ir.Value // for each course, whether the strand's next step takes it
	lookups [][]lookup  // likewise, the verdicts that this depends on
}

// A lookup is a Verdict that must be settled.
type lookup struct {
	cull    *ir.Cull
	cube    []*ir.Value // its operands, as values of the route
	verdict *ir.Value   // for the next step
}

// glide returns the body of that routine, or nil if the update has no course.
func glide(p *ir.Program, routes routeSet) *ir.Block {
	courses := chooseCourses(p, routes.all)
	if courses == nil {
		return nil
	}
	b := p.NewBuilder()
	b.Pos = courses[0].counters[0].new.Pos
	s := &glider{motion: newMotion(b, courses[0].counters), start: newCopier(b, nil, nil), courses: courses}
	isIdle := b.Bool(false)
	for _, c := range courses {
		isOn, lookups := s.takes(c)
		isIdle, s.isOn, s.lookups = b.Or(isIdle, isOn), append(s.isOn, isOn), append(s.lookups, lookups)
	}
	s.leaveIf(b.Op(ir.Any, ir.BoolType, b.Not(isIdle)), func() { land(b, nil, nil) })
	steps := s.lowest(s.onCourse(s.evenSteps))
	if slices.ContainsFunc(s.lookups, func(lookups []lookup) bool { return lookups != nil }) {
		steps = s.lowest(s.settledSteps(steps))
	}
	s.goOn(b.Apply(ein.Floor, steps))
	return b.Finish()
}

func (s *glider) lowest(x *ir.Value) *ir.Value { return s.Op(ir.Lowest, ir.RealType, x) }

// leaveIf emits an If, of which one arm ends the block.
func (s *glider) leaveIf(cond *ir.Value, end func()) {
	s.Results(s.If(cond, func(*ir.Value) { end() }, func(region *ir.Value) { s.Jump(ir.Exit, region) }))
}

// chooseCourses returns those that have the same counters, and gives the program their culls.
func chooseCourses(p *ir.Program, routes []*route) (chosen []*course) {
	var all []*course
	for _, route := range routes {
		if c := newCourse(p, route); c != nil {
			all = append(all, c)
		}
	}
	// Those through a volume come first, since they save most.
	slices.SortStableFunc(all, func(a, b *course) int { return len(b.settled) + len(b.sampled) - len(a.settled) - len(a.sampled) })
	for _, c := range all {
		if len(chosen) == maxCourses || c.cull != nil && len(p.Culls) == ir.MaxCulls || chosen != nil && !slices.Equal(c.counters, chosen[0].counters) {
			continue
		}
		if chosen = append(chosen, c); c.cull != nil {
			c.cull.Number, c.cull.Leaps, p.Culls = len(p.Culls), true, append(p.Culls, c.cull)
		}
		for _, l := range c.settled {
			l.cull.Leaps = true
		}
	}
	return chosen
}

// takes returns whether the strand's next step takes a course, with room to go further.
func (s *glider) takes(c *course) (isOn *ir.Value, lookups []lookup) {
	isOn = s.start.meets(c.even)
	ask := func(cull *ir.Cull, cube []*ir.Value) *ir.Value {
		operands := s.start.all(cube)
		operands[0] = s.And(operands[0], isOn) // the route may take for granted that the voxels fit
		verdict := s.Emit(ir.Value{Op: ir.Verdict, Type: ir.RealType, Aux: cull, Args: operands})
		isOn, lookups = s.And(isOn, s.LessEq(s.Const(1), s.Abs(verdict))), append(lookups, lookup{cull, cube, verdict})
		return verdict
	}
	for _, l := range c.settled {
		ask(l.cull, l.cube)
	}
	if c.cull != nil {
		verdict := ask(c.cull, c.rows.Location().Cube())
		if c.kept != nil {
			isOn = s.And(isOn, c.isOnSideOf(s.Builder, verdict))
		}
	}
	return isOn, lookups
}

// onCourse returns the steps that some function gives for the course that the strand takes.
func (s *glider) onCourse(steps func(course int) *ir.Value) *ir.Value {
	chosen := steps(0)
	for n := 1; n < len(s.courses); n++ {
		chosen = s.Select(s.isOn[n], steps(n), chosen)
	}
	return chosen
}

// evenSteps returns how many after the next meet the even conditions of a course, and stay within its images.
func (s *glider) evenSteps(course int) *ir.Value {
	steps := s.Const(maxGlide)
	for _, cond := range s.courses[course].even {
		if s.isMoving(cond.Value) {
			steps = s.Min(steps, s.lasts(cond, s.start))
		}
	}
	for _, l := range s.lookups[course] {
		steps = s.Min(steps, s.lasts(condition{l.cube[0], true}, s.start))
	}
	return steps
}

// settledSteps returns how many after the next are in settled cubes, up to a limit. It hops along
// the strand's line, each time by the clearance of the cube that it is in, until some lane is stuck.
func (s *glider) settledSteps(limit *ir.Value) *ir.Value {
	hop := func(verdictOf func(course int, l lookup) *ir.Value) *ir.Value {
		return s.onCourse(func(course int) *ir.Value {
			steps := s.Const(maxGlide)
			for _, l := range s.lookups[course] {
				steps = s.Min(steps, s.within(s.Abs(verdictOf(course, l)), l.cube[1:]))
			}
			return steps
		})
	}
	first := hop(func(_ int, l lookup) *ir.Value { return l.verdict })
	return s.Results(s.Loop([]*ir.Value{s.Const(0), first}, func(loop *ir.Value, params []*ir.Value) {
		const shortest = 0.25 // of a hop that is worth another
		steps := s.Min(s.Add(params[0], params[1]), limit)
		goesOn := s.Less(steps, limit)
		isStuck := s.Op(ir.Any, ir.BoolType, s.And(goesOn, s.Less(params[1], s.Const(shortest))))
		s.leaveIf(s.Or(isStuck, s.Not(s.Op(ir.Any, ir.BoolType, goesOn))), func() { s.Jump(ir.Exit, loop, steps) })
		s.Jump(ir.Repeat, loop, steps, hop(func(course int, l lookup) *ir.Value {
			cube := []*ir.Value{s.isOn[course]} // within the limit, the line stays in the image
			for _, x := range l.cube[1:] {
				cube = append(cube, s.along(x, steps, s.start))
			}
			return s.Emit(ir.Value{Op: ir.Verdict, Type: ir.RealType, Aux: l.cull, Args: cube})
		}))
	}))[0]
}

// goOn ends the routine, with the counters as they are after some steps.
func (s *glider) goOn(steps *ir.Value) {
	start := []*ir.Value{steps}
	for _, ch := range s.counters {
		start = append(start, ch.old)
	}
	s.room(start[1:]) // so that what does not depend on the state is computed before the loop
	s.Results(s.Loop(start, func(loop *ir.Value, params []*ir.Value) {
		left, state := params[0], params[1:]
		s.leaveIf(s.Less(left, s.Const(1)), func() { land(s.Builder, s.counters, state) })
		some := s.Min(left, s.Apply(ein.Floor, s.room(state)))
		s.Jump(ir.Repeat, loop, append([]*ir.Value{s.Sub(left, some)}, s.advance(state, some)...)...)
	}))
}

// isOnSideOf returns whether the variable that c keeps is on the side that a verdict gives. If so,
// it may stand in for the values that the steps in between would have put there.
func (c *course) isOnSideOf(b *ir.Builder, verdict *ir.Value) *ir.Value {
	isHigh, kept := b.Less(b.Const(0), verdict), c.kept
	if kept.Type.Kind == ir.Bool {
		kept = b.Select(kept, b.Const(1), b.Const(0))
	}
	isBetween := func(from, to abi.CullFact) *ir.Value {
		end := func(fact abi.CullFact) *ir.Value {
			return b.Emit(ir.Value{Op: ir.SideEnd, Type: ir.RealType, Aux: c.cull, N: int64(fact)})
		}
		return b.And(b.LessEq(end(from), kept), b.LessEq(kept, end(to)))
	}
	return b.Or(b.And(isHigh, isBetween(abi.CullHighFrom, abi.CullHighTo)), b.And(b.Not(isHigh), isBetween(abi.CullLowFrom, abi.CullLowTo)))
}
