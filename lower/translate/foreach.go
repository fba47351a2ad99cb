package translate

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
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
	t.moveTo(s.In.Pos)
	if s.In.Op == typed.Sphere {
		t.foreachInSphere(s)
		return
	}
	if s.In.Op == typed.Members {
		t.foreachMember(s)
		return
	}
	if s.In.Type.Kind == types.GridKind {
		t.foreachInGrid(s)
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
	hasFields = hasFields || t.inFormula || slices.ContainsFunc(t.carried(s.Body), func(i int) bool {
		return t.env[i].value.Type.IsStatic() && !t.passesInParts(t.env[i].value)
	})
	n := tripCount(lo, hi)
	isShort := n <= maxUnrolled && n*t.unrolled <= maxUnrolledNest &&
		(n <= 1 || t.role.IsMethod() || !(&typed.Body{Stmts: s.Body}).Contains(typed.CoversGrid)) // each copy of a stage would be compiled by itself
	if isShort || hasFields && n*t.unrolled <= maxUnrolledFields {
		outer := t.unrolled
		t.unrolled *= n
		t.breakable(s.Body, func() {
			for k := 0; k < n && !t.Ended(); k++ {
				t.pass(s, element(t.Int(lo.N+int64(k))))
			}
		})
		t.unrolled = outer
		return
	}
	// The flag, rather than i <= hi, ends a range whose end is the largest int.
	t.loop(s.Body, s.In.Pos, []*ir.Value{lo, t.LessEq(lo, hi)}, func(counters []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		i := counters[0]
		ir.Describe("more", ir.BoolType, counters[1])
		exitUnless(counters[1])
		if t.pass(s, element(i)); t.Ended() {
			return nil
		}
		return []*ir.Value{t.Add(i, t.Int(1)), t.Less(i, hi)}
	})
}

// pass runs the body of a loop for one element.
func (t *translator) pass(s *typed.Foreach, element *ir.Value) {
	scope := len(t.env)
	t.bind(s.Var, element)
	t.stmts(s.Body)
	t.env = t.env[:min(scope, len(t.env))]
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
	t.loop(s.Body, s.In.Pos, []*ir.Value{t.Int(-1)}, func(last []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
		member := t.Emit(ir.Value{Op: ir.Member, Type: ir.IntType, Aux: set, N: mode, Args: last})
		exitUnless(t.LessEq(t.Int(0), member))
		t.pass(s, member)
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
	t.loop(s.Body, s.In.Pos, nil, func(_ []*ir.Value, exitUnless func(*ir.Value)) []*ir.Value {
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
