package lower

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/ein"
	"github.com/godiderot/diderot/lower/ir"
)

// An unroller makes a value of each component.
type unroller struct {
	*ir.Rewriter
	orders   map[*ir.Value][]int // of the derivatives that each Sample gives
	partials map[*ir.Value]derivatives
	demanded map[*ir.Value]map[int]*ir.Value // of each OnDemand value, the components that have been computed so far
	differs  map[*ir.Value]bool
	inMethod bool
	steps    int
}

// maxSteps limits the work on terms that are computed again and again, as they are
// with Split off. Such work makes no new values, so the builder's limit misses it.
const maxSteps = 20_000_000

func unroll(r *ir.Rewriter, f *ir.Func) {
	u := &unroller{Rewriter: r, orders: map[*ir.Value][]int{}, partials: map[*ir.Value]derivatives{}, demanded: map[*ir.Value]map[int]*ir.Value{}}
	u.differs, u.inMethod = map[*ir.Value]bool{}, f.Role.IsMethod()
	f.Body.Walk(func(v *ir.Value) {
		if v.Op == ir.Partials && !slices.Contains(u.orders[v.Args[0]], int(v.N)) {
			u.orders[v.Args[0]] = append(u.orders[v.Args[0]], int(v.N))
		}
	})
	r.Visit = u.visit
}

// each returns what f gives for each component of t. A dynamic sequence has one.
func each(t ir.Type, f func(n int) *ir.Value) []*ir.Value {
	if t.Dynamic {
		return []*ir.Value{f(0)}
	}
	values := make([]*ir.Value, t.Width())
	for n := range values {
		values[n] = f(n)
	}
	return values
}

func (u *unroller) visit(old *ir.Value) []*ir.Value {
	scalar := ir.Type{Kind: old.Type.Kind, Dim: old.Type.Dim}
	//exhaustive:ignore // the checker refuses any other that has an array as its result
	switch old.Op {
	case ir.Const:
		return each(old.Type, func(int) *ir.Value { return u.Emit(ir.Value{Op: ir.Const, Type: scalar, N: old.N}) })
	case ir.Var, ir.Load, ir.Peer, ir.Inspect:
		return each(old.Type, func(n int) *ir.Value {
			return u.Read(old.Op, ir.Component{Var: old.Variable(), N: n}, u.All(old.Args)...)
		})
	case ir.Fact:
		return each(old.Type, func(n int) *ir.Value { return u.FactAt(old.Aux.(*ir.Geometry), n, u.All(old.Args)...) })
	case ir.Store:
		for n, x := range u.New(old.Args[0]) {
			u.Store(ir.Component{Var: old.Variable(), N: n}, x)
		}
	case ir.ToReal:
		return each(old.Type, func(n int) *ir.Value { return u.ToReal(u.New(old.Args[0])[n]) })
	case ir.Select:
		return each(old.Type, func(n int) *ir.Value {
			return u.Select(u.One(old.Args[0]), u.New(old.Args[1])[n], u.New(old.Args[2])[n])
		})
	case ir.Cons:
		return u.All(old.Args)
	case ir.Element:
		return u.element(old.Type, u.New(old.Args[0]), u.One(old.Args[1]))
	case ir.SeqAt:
		return u.seqAt(old.Type, u.One(old.Args[0]), u.One(old.Args[1]))
	case ir.Ein:
		if old.N != ir.OnDemand {
			return each(old.Type, func(n int) *ir.Value { return u.orZero(u.compute(old, indicesOf(n, old.Type.Shape))) })
		}
		u.demanded[old] = map[int]*ir.Value{}
	case ir.Sample:
		s := old.Spot()
		at := spot{u.One(s.Handle), u.One(s.OnSample), u.One(s.Warns), u.New(s.Position), u.All(s.Outside)}
		u.partials[old] = reconstruct(u.Builder, old.Aux.(*ir.Probe), u.orders[old], at)
	case ir.Partials:
		return u.partials[old.Args[0]].tensor(old.Type.Shape, int(old.N))
	case ir.Return:
		u.commit(old)
	default:
		return u.Copy(old)
	}
	return nil
}

func (u *unroller) orZero(x *ir.Value) *ir.Value {
	if x == nil {
		return u.Const(0)
	}
	return x
}

func indicesOf(offset int, shape []int) []int {
	indices := make([]int, len(shape))
	for axis, size := range slices.Backward(shape) {
		indices[axis], offset = offset%size, offset/size
	}
	return indices
}

func (u *unroller) commit(old *ir.Value) {
	commit := &ir.Commit{Status: old.Aux.(*ir.Commit).Status}
	var values []*ir.Value
	for i, c := range old.Aux.(*ir.Commit).Components {
		for n, x := range u.New(old.Args[i]) {
			if c.N = n; x != u.Read(ir.Var, c) {
				commit.Components, values = append(commit.Components, c), append(values, x)
			}
		}
	}
	u.Emit(ir.Value{Op: ir.Return, Aux: commit, Args: values})
}

// A fixed sequence is indexed by selecting if it has at most maxSelected rows. A longer one is
// indexed in memory. But lanes cannot do that if it differs from strand to strand, so then it may
// have up to maxSelectedInLanes.
const maxSelected, maxSelectedInLanes = 16, 256

// differsByStrand reports whether v is known to depend on a strand's state or on the path that it took.
func (u *unroller) differsByStrand(v *ir.Value) bool {
	differs, known := u.differs[v]
	if !known {
		differs = v.Op == ir.Var && v.Variable().Home == ir.InStrand || v.Block != nil && !v.MaySpeculate() || slices.ContainsFunc(v.Args, u.differsByStrand)
		u.differs[v] = differs
	}
	return differs
}

func (u *unroller) element(t ir.Type, components []*ir.Value, index *ir.Value) []*ir.Value {
	rows := slices.Collect(slices.Chunk(components, t.Width()))
	switch {
	case index.Op == ir.Const:
		return rows[max(0, min(index.N, int64(len(rows)-1)))]
	case len(rows) > maxSelected && (len(rows) > maxSelectedInLanes || !u.inMethod || !slices.ContainsFunc(components, u.differsByStrand)):
		table := t
		table.Dynamic = true
		return u.seqAt(t, u.Op(ir.SeqOf, table, components...), index)
	}
	return each(t, func(n int) *ir.Value {
		x := rows[0][n]
		for k, row := range rows[1:] {
			x = u.Select(u.Equal(index, u.Int(int64(k+1))), row[n], x)
		}
		return x
	})
}

func (u *unroller) seqAt(t ir.Type, seq, index *ir.Value) []*ir.Value {
	return each(t, func(n int) *ir.Value {
		return u.Emit(ir.Value{Op: ir.SeqAt, Type: ir.Type{Kind: t.Kind}, N: int64(n), Args: []*ir.Value{seq, index}})
	})
}

// compute emits one component of an old Ein value, or returns nil if it is always zero.
func (u *unroller) compute(old *ir.Value, at []int) *ir.Value {
	outer := u.Pos
	u.Pos = old.Pos
	defer func() { u.Pos = outer }()
	return ein.Unroll(old.Aux.(*ein.Operator), at, arithmetic{u, old})
}

// arithmetic is the scalar operations for one old Ein value.
type arithmetic struct {
	*unroller
	old *ir.Value
}

func (a arithmetic) Component(p ein.Param, at []int) *ir.Value {
	if a.steps++; a.steps > maxSteps {
		ir.Failf(a.Pos, "the program is too large to compile: writing out its tensors takes more than %d steps", maxSteps)
	}
	operand, offset := a.old.Args[slices.Index(a.old.Aux.(*ein.Operator).Params, p)], 0
	for axis, i := range at {
		offset = offset*operand.Type.Shape[axis] + i
	}
	demanded := a.demanded[operand]
	if demanded == nil {
		return a.New(operand)[offset]
	}
	x, known := demanded[offset]
	if !known || x != nil && !x.Visible() {
		x = a.compute(operand, at)
		demanded[offset] = x
	}
	return x
}

func (a arithmetic) Apply(f *ein.Func, args ...*ir.Value) *ir.Value {
	switch f {
	case ein.ToReal:
		return a.ToReal(args[0])
	case ein.Vanishing:
		return a.Select(a.Less(a.Const(0), args[1]), a.Const(0), a.Const(math.NaN()))
	}
	return a.Builder.Apply(f, args...)
}

func (a arithmetic) Choose(lesser, greater, x, y *ir.Value) *ir.Value {
	return a.Select(a.Less(lesser, greater), x, y)
}

func (a arithmetic) Eigen(upper []*ir.Value) (values []*ir.Value, vectors [][]*ir.Value) {
	return eigen(a.Builder, upper)
}
