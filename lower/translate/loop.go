package translate

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/ir"
)

// A looping is the innermost loop that is being written.
type looping struct {
	end     *junction
	choices int // by the position in a formula, around the loop itself
}

// within runs emit with a break leading to end.
func (t *translator) within(end *junction, emit func()) {
	outer := t.looping
	t.looping = &looping{end, t.choices}
	emit()
	t.looping = outer
}

func (t *translator) leaveLoop(s *typed.Break) {
	if t.choices > t.looping.choices {
		ir.Failf(s.Pos, "in a field's formula, the end of a loop cannot depend on the position; use a foreach with a constant number of passes")
	}
	t.arrive(t.looping.end)
}

// breakable emits the copies of an unrolled loop, in a scope if its body may leave that.
func (t *translator) breakable(body []typed.Stmt, emit func()) {
	breaks := false
	walk(body, func(s typed.Stmt) {
		_, isBreak := s.(*typed.Break)
		breaks = breaks || isBreak
	})
	if !breaks {
		emit()
		return
	}
	j := t.newJunction()
	t.Scope(func(region *ir.Value) {
		j.region = region
		if t.within(j, emit); !t.Ended() {
			t.arrive(j)
		}
	})
	t.join(j)
}

func (t *translator) while(s *typed.Loop) {
	t.moveTo(s.Pos)
	loop := t.loop(s.Body, s.Pos, nil, func([]*ir.Value, func(*ir.Value)) []*ir.Value {
		t.stmts(s.Body)
		return nil
	})
	loop.N = ir.MayNotEnd
}

// carried returns the places in the environment of the variables that have a value
// and that a loop may assign.
func (t *translator) carried(body []typed.Stmt) (places []int) {
	note := func(v *typed.Var) {
		if i := t.env.find(v); i >= 0 && t.env[i].value != nil && !slices.Contains(places, i) {
			places = append(places, i)
		}
	}
	walk(body, func(s typed.Stmt) {
		switch s := s.(type) {
		case *typed.Assign:
			note(s.Var)
		case *typed.Return:
			note(t.calling.done)
		case *typed.Declare, *typed.If, *typed.Foreach, *typed.Loop, *typed.Break, *typed.Print, *typed.New, *typed.Leave, *typed.EndAll: // they assign nothing themselves
		}
	})
	for _, b := range t.env {
		if b.isOwner { // merely reading a sequence may change it
			note(b.v)
		}
	}
	return places
}

// A loopPass emits one pass of a loop. It gets the counters, and returns them for the next pass.
type loopPass func(counters []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value

// loop emits a loop whose body has these statements.
func (t *translator) loop(body []typed.Stmt, pos source.Pos, counters []*ir.Value, pass loopPass) *ir.Value {
	l := &loop{translator: t, pos: t.shownAt(pos), carried: t.carried(body), controls: map[int]controlSet{}}
	// An image may come round with another border control than it had, and the code for the
	// next pass depends on that. So the loop is written on trial until all controls are known.
	for settled := !slices.ContainsFunc(l.carried, func(i int) bool { return t.passesInParts(t.env[i].value) }); !settled; {
		t.onTrial(func() { l.emit(counters, pass) })
		settled = !l.grew
	}
	return l.emit(counters, pass)
}

// onTrial runs emit, and then drops all that it has emitted.
func (t *translator) onTrial(emit func()) {
	before := *t
	t.Builder, t.env, t.fixed = t.NewBuilder(), slices.Clone(t.env), maps.Clone(t.fixed)
	t.Pos = before.Pos
	t.Scope(func(region *ir.Value) {
		if t.calling != nil { // a return must not arrive at the real end of its function
			calling := *t.calling
			calling.end = &junction{region: region, before: t.calling.end.before}
			t.calling = &calling
		}
		emit()
	})
	*t = before
}

// A loop is one that is being emitted.
type loop struct {
	*translator
	pos      source.Pos
	carried  []int              // places in the environment
	controls map[int]controlSet // of the images among those
	grew     bool               // the last pass gave an image a control that it had not begun with
}

func (l *loop) emit(counters []*ir.Value, pass loopPass) *ir.Value {
	j, initial := l.newJunction(), l.withCarried(counters)
	l.grew = false
	region := l.Loop(initial, func(region *ir.Value, params []*ir.Value) {
		j.region = region
		l.takeCarried(params[len(counters):])
		l.within(j, func() {
			next := pass(params[:len(counters)], func(more *ir.Value) {
				l.choose(more, func() {}, func() { l.arrive(j) })
			})
			if !l.Ended() {
				l.Jump(ir.Repeat, region, l.withCarried(next)...)
			}
		})
	})
	l.join(j)
	return region
}

// withCarried returns the counters, and then the present values of the carried variables.
func (l *loop) withCarried(counters []*ir.Value) []*ir.Value {
	values := slices.Clone(counters)
	for _, i := range l.carried {
		switch value := l.env[i].value; {
		case l.passesInParts(value):
			parts := l.apart(value)
			l.grew = l.grew || parts.controls&^l.controls[i] != 0
			l.controls[i] |= parts.controls
			values = append(values, parts.values()...)
		case value.Type.IsStatic() && l.role == ir.Setup && !l.inFormula:
			ir.Failf(l.pos, "this loop builds a field, so it needs a constant number of passes, at most %d; or let it build an image with sample, and make the field of that", maxUnrolledFields)
		case value.Type.IsStatic() && l.inFormula:
			ir.Failf(l.pos, "this loop builds a field, so it needs a constant number of passes, at most %d; any loop is allowed in a strand, and in a formula that only goes to sample and reads no variable that changes", maxUnrolledFields)
		case value.Type.IsStatic():
			ir.Failf(l.pos, "this loop builds a field, so it needs a constant number of passes, at most %d", maxUnrolledFields)
		default:
			values = append(values, value)
		}
	}
	return values
}

// takeCarried gives the carried variables the values that they have when a pass starts.
func (l *loop) takeCarried(params []*ir.Value) {
	for _, i := range l.carried {
		if b := &l.env[i]; l.passesInParts(b.value) {
			b.value, params = l.together(b.value.Type, params, l.controls[i]), params[partsOfImage:]
		} else {
			b.value, params = params[0], params[1:]
		}
		name(l.env[i].value, l.env[i].v)
	}
}
