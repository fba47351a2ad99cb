package leap

import (
	"slices"

	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// A route is a way through the update that has no effect, and leaves the strand active. Its values
// stand in no function: they are straight code, with each region's results put in.
type route struct {
	conditions []condition
	changes    []change
	rows       *ir.Value // its one probe, or nil
	length     int       // in operations
}

// A condition is a bool that must have some truth.
type condition struct {
	*ir.Value
	truth bool
}

// holds returns whether c is met, given its value.
func (c condition) holds(b *ir.Builder, value *ir.Value) *ir.Value {
	if c.truth {
		return value
	}
	return b.Not(value)
}

// parts returns conditions that are all met just if c is.
func (c condition) parts() []condition {
	switch {
	case c.Op == ir.Not:
		return condition{c.Args[0], !c.truth}.parts()
	case c.Op == ir.And && c.truth || c.Op == ir.Or && !c.truth:
		return append(condition{c.Args[0], c.truth}.parts(), condition{c.Args[1], c.truth}.parts()...)
	}
	return []condition{c}
}

// A change is a component of the state, as a Var, and what a step makes of it.
type change struct{ old, new *ir.Value }

// The search for routes is bounded, since each If doubles their number.
const (
	maxLength = 1500  // of one route
	maxSearch = 30000 // of all that are tried
)

// A search follows the routes through an update.
type search struct {
	*ir.Builder
	copies  map[*ir.Value]*ir.Value   // on the present route
	results map[*ir.Value][]*ir.Value // of the regions that it has left
	tried   int
	found   routeSet
}

// A routeSet is the routes of an update.
type routeSet struct {
	all        []*route
	isComplete bool // no other way through the update leaves the strand active
}

func findRoutes(p *ir.Program, update *ir.Func) routeSet {
	s := &search{Builder: p.NewBuilder(), copies: map[*ir.Value]*ir.Value{}, results: map[*ir.Value][]*ir.Value{}, found: routeSet{isComplete: true}}
	s.follow(update.Body.Values, route{})
	return s.found
}

func (s *search) copiesOf(values []*ir.Value) []*ir.Value {
	copies := slices.Clone(values)
	for n, v := range values {
		if v.Block != nil {
			copies[n] = s.copies[v]
		}
	}
	return copies
}

// follow goes on with a route through the rest of a block.
func (s *search) follow(values []*ir.Value, p route) {
	for _, v := range values {
		s.tried, p.length, s.Pos = s.tried+1, p.length+1, v.Pos
		switch args := s.copiesOf(v.Args); {
		case v.Op == ir.Bail || v.Op == ir.Unreached:
			return
		case s.tried > maxSearch || p.length > maxLength || !p.mayHave(v):
			s.found.isComplete = s.found.isComplete && !mayGoOn(v)
			return
		case v.Op == ir.If:
			for arm, b := range v.Blocks {
				s.take(b, p, condition{args[0], arm == 0})
			}
			return
		case v.Op == ir.Scope:
			s.follow(v.Blocks[0].Values, p)
			return
		case v.Op == ir.Exit:
			s.results[v.Target] = args
			s.follow(after(v.Target), p)
		case v.Op == ir.Return:
			s.end(p, v.Aux.(*ir.Commit), args)
		case v.Op == ir.Result && v.Target.Op.IsRegion():
			s.copies[v] = s.results[v.Target][v.N]
		default:
			copied := *v
			copied.Args, copied.Target = args, s.copies[v.Target]
			s.copies[v] = s.Emit(copied)
			if v.Name.Give(v.Type, s.copies[v]); v.Op == ir.Rows {
				p.rows = s.copies[v]
			}
		}
	}
}

func after(region *ir.Value) []*ir.Value {
	return region.Block.Values[slices.Index(region.Block.Values, region)+1:]
}

// mayHave reports whether p may go on through v.
func (p route) mayHave(v *ir.Value) bool {
	if v.Op == ir.Rows {
		return p.rows == nil && v.Aux.(*ir.Probe).MayBeCulled()
	}
	return v.MaySpeculate() || slices.Contains([]ir.Op{ir.If, ir.Scope, ir.Exit, ir.Return, ir.Result, ir.Verdict}, v.Op)
}

// mayGoOn reports whether a strand that has come to v may be active at the end of the step.
func mayGoOn(v *ir.Value) (goesOn bool) {
	rest := &ir.Block{Values: v.Block.Values[slices.Index(v.Block.Values, v):]}
	rest.Walk(func(later *ir.Value) {
		leaves := (later.Op == ir.Exit || later.Op == ir.Repeat) && v.Within(later.Target)
		goesOn = goesOn || leaves || later.Op == ir.Return && later.Aux.(*ir.Commit).Status == abi.Active
	})
	return goesOn
}

// take follows a route into an arm of an If, unless it is known to take the other.
func (s *search) take(arm *ir.Block, p route, cond condition) {
	p.conditions = slices.Clone(p.conditions)
	for _, part := range cond.parts() {
		switch {
		case part.Op == ir.Const && (part.N == 1) != part.truth || slices.Contains(p.conditions, condition{part.Value, !part.truth}):
			return
		case part.Op != ir.Const && !slices.Contains(p.conditions, part):
			p.conditions = append(p.conditions, part)
		}
	}
	s.follow(arm.Values, p)
}

func (s *search) end(p route, commit *ir.Commit, values []*ir.Value) {
	if commit.Status != abi.Active {
		return
	}
	for n, c := range commit.Components {
		if old := s.Read(ir.Var, c); values[n] != old {
			p.changes = append(p.changes, change{old, values[n]})
		}
	}
	s.found.all = append(s.found.all, &p)
}

// changeOf returns what p makes of a value, if that is state which it changes, and otherwise nil.
func (p *route) changeOf(v *ir.Value) *ir.Value {
	if n := slices.IndexFunc(p.changes, func(ch change) bool { return ch.old == v }); n >= 0 {
		return p.changes[n].new
	}
	return nil
}
