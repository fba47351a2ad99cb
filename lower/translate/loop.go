package translate

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/ir"
	"github.com/godiderot/diderot/rt/abi"
)

// Limits on the copies that unrolling makes of a loop's body.
const (
	maxUnrolled       = 9   // of one loop
	maxUnrolledNest   = 32  // of loops inside each other
	maxUnrolledFields = 256 // where there is no other way
)

func (t *translator) length(seq *ir.Value) *ir.Value {
	if seq.Type.Dynamic {
		return t.Op(ir.SeqLen, ir.IntType, seq)
	}
	return t.Int(int64(seq.Type.Shape[0]))
}

func (t *translator) foreach(s *typed.Foreach) {
	t.Pos = s.In.Pos
	if s.In.Op == typed.Sphere {
		t.foreachInSphere(s)
		return
	}
	if s.In.Op == typed.Members {
		t.foreachMember(s)
		return
	}
	lo, hi := t.Int(0), (*ir.Value)(nil)
	element := func(i *ir.Value) *ir.Value { return i }
	hasFields := false
	if seq := t.expr(s.In); seq.Op == ir.SeqRange {
		lo, hi = seq.Args[0], seq.Args[1]
	} else {
		hi, hasFields = t.Sub(t.length(seq), t.Int(1)), seq.Type.IsStatic()
		element = func(i *ir.Value) *ir.Value { return t.element(seq, i) }
	}
	pass := func(i *ir.Value) {
		scope := len(t.env)
		t.bind(s.Var, element(i))
		t.stmts(s.Body)
		t.env = t.env[:min(scope, len(t.env))]
	}
	hasFields = hasFields || t.inFormula || slices.ContainsFunc(t.carried(s), func(i int) bool { return t.env[i].value.Type.IsStatic() })
	if n := tripCount(lo, hi); n <= maxUnrolled && n*t.unrolled <= maxUnrolledNest || hasFields && n*t.unrolled <= maxUnrolledFields {
		outer := t.unrolled
		t.unrolled *= n
		for k := 0; k < n && !t.Ended(); k++ {
			pass(t.Int(lo.N + int64(k)))
		}
		t.unrolled = outer
		return
	}
	// The flag, rather than i <= hi, ends a range whose end is the largest int.
	t.loop(s, []*ir.Value{lo, t.LessEq(lo, hi)}, func(counters []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		i := counters[0]
		ir.Describe("more", ir.BoolType, counters[1])
		exitUnless(counters[1])
		if pass(i); t.Ended() {
			return nil
		}
		return []*ir.Value{t.Add(i, t.Int(1)), t.Less(i, hi)}
	})
}

// tripCount returns the length of lo..hi, or a large number if it is not known.
func tripCount(lo, hi *ir.Value) int {
	if lo.Op != ir.Const || hi.Op != ir.Const || float64(hi.N)-float64(lo.N) > math.MaxInt16 {
		return math.MaxInt16
	}
	if hi.N < lo.N {
		return 0
	}
	return int(hi.N-lo.N) + 1
}

var strandSets = map[typed.Set]abi.StrandSet{
	typed.AllStrands: abi.AllStrands, typed.ActiveStrands: abi.ActiveStrands, typed.StableStrands: abi.StableStrands,
}

func (t *translator) foreachMember(s *typed.Foreach) {
	set, mode := strandSets[typed.Set(s.In.Int)], int64(0)
	if s.Regroups && t.memberLoops == 0 { // inside another such loop, the workers are all busy with its sections
		mode = ir.InSection
	}
	t.memberLoops++
	defer func() { t.memberLoops-- }()
	t.loop(s, []*ir.Value{t.Int(-1)}, func(last []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		member, scope := t.Emit(ir.Value{Op: ir.Member, Type: ir.IntType, Aux: set, N: mode, Args: last}), len(t.env)
		exitUnless(t.LessEq(t.Int(0), member))
		t.bind(s.Var, member)
		t.stmts(s.Body)
		t.env = t.env[:min(scope, len(t.env))]
		return []*ir.Value{member}
	})
}

func (t *translator) foreachInSphere(s *typed.Foreach) {
	if t.Position == nil {
		t.Position, t.Self = t.homes[s.In.Var], t.stateVariable("self", ir.IntType)
		t.Self.Scratch = true
	}
	centre, radius := t.expr(s.In.Args[0]), t.expr(s.In.Args[1])
	radius = t.Max(radius, t.Const(0))
	query := func(op ir.Op, result ir.Type, args ...*ir.Value) *ir.Value {
		return t.Emit(ir.Value{Op: op, Type: result, N: int64(t.queries - 1), Args: args})
	}
	t.queries++
	t.Queries = max(t.Queries, t.queries)
	reach := t.Mul(radius, radius)
	query(ir.Search, ir.Type{})
	t.loop(s, nil, func(_ []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		near := query(ir.Advance, ir.BoolType, reach, centre)
		ir.Describe("near", ir.BoolType, near)
		exitUnless(t.Op(ir.Any, ir.BoolType, near))
		other := query(ir.Found, ir.IntType)
		t.choose(t.And(near, t.Not(t.Equal(other, t.stored(t.Self)))), func() {
			t.bind(s.Var, other)
			t.stmts(s.Body)
		}, func() {})
		return nil
	})
	t.queries--
}

// carried returns the places in the environment of the variables that have a value
// and that a loop assigns.
func (t *translator) carried(s *typed.Foreach) (places []int) {
	note := func(v *typed.Var) {
		if i := t.env.find(v); i >= 0 && t.env[i].value != nil && !slices.Contains(places, i) {
			places = append(places, i)
		}
	}
	walk(s.Body, func(s typed.Stmt) {
		switch s := s.(type) {
		case *typed.Assign:
			note(s.Var)
		case *typed.Return:
			note(t.calling.done)
		case *typed.Declare, *typed.If, *typed.Foreach, *typed.Print, *typed.New, *typed.Leave, *typed.EndAll: // they assign nothing themselves
		}
	})
	return places
}

// loop emits a loop. Pass gets the counters, and returns them for the next pass.
func (t *translator) loop(s *typed.Foreach, counters []*ir.Value, pass func(counters []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value) {
	carried, j := t.carried(s), t.newJunction()
	withCarried := func(values []*ir.Value) []*ir.Value {
		for _, i := range carried {
			if values = append(values, t.env[i].value); t.env[i].value.Type.IsStatic() {
				ir.Failf(s.In.Pos, "this loop builds a field, so it needs a constant number of passes, at most %d", maxUnrolledFields)
			}
		}
		return values
	}
	t.Loop(withCarried(slices.Clone(counters)), func(loop *ir.Value, params []*ir.Value) {
		j.region = loop
		for k, i := range carried {
			t.env[i].value = params[len(counters)+k]
			name(t.env[i].value, t.env[i].v)
		}
		next := pass(params[:len(counters)], func(more *ir.Value) {
			t.choose(more, func() {}, func() { t.arrive(j) })
		})
		if !t.Ended() {
			t.Jump(ir.Repeat, loop, withCarried(next)...)
		}
	})
	t.join(j)
}
