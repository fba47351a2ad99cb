package translate

import (
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
	"github.com/godiderot/diderot/lower/ir"
)

// A side is what one iterator adds to the box of the first strands.
type side struct {
	iterators []*ir.Variable // one for each axis of a grid, and otherwise one
	home      *ir.Variable   // holds the grid or the sequence; nil for a range
}

// domain gives the axes of the first strands if they fill a box. Otherwise it
// makes them one by one.
func (t *translator) domain() {
	iterators := t.source.Iterators
	if fillsBox(iterators) {
		t.box = map[*typed.Iterator]*side{}
		for _, it := range iterators {
			t.box[it] = t.side(it)
		}
		t.findOnGrid()
		return
	}
	for _, it := range iterators {
		if t.source.Array {
			t.fixed[it.In.Value.Var] = t.value(it.In)
			it.In.Stmts = nil // so that the loops do not compute it again
			t.Op(ir.Axis, ir.Type{}, t.Int(1), t.length(t.use(it.In.Value.Var)))
			t.Axes++
		}
	}
	birth := &typed.New{Pos: t.source.CreatePos}
	var body []typed.Stmt
	for _, arg := range t.source.Args {
		body, birth.Args = append(body, arg.Stmts...), append(birth.Args, arg.Value)
	}
	body = append(body, birth)
	for _, it := range slices.Backward(iterators) {
		body = append(slices.Clone(it.In.Stmts), &typed.Foreach{Var: it.Var, In: it.In.Value, Body: body})
	}
	t.stmts(body)
}

// axis adds lo..hi to the box, and returns its iterator.
func (t *translator) axis(name string, lo, hi *ir.Value) *ir.Variable {
	if t.Op(ir.Axis, ir.Type{}, lo, hi); t.Array {
		t.Axes++
	}
	v := t.stateVariable(name, ir.IntType)
	v.Scratch, t.Iterators = true, append(t.Iterators, v)
	return v
}

func (t *translator) side(it *typed.Iterator) *side {
	in := t.value(it.In)
	if isRange(it) {
		return &side{iterators: []*ir.Variable{t.axis(it.Var.Name, in.Args[0], in.Args[1])}}
	}
	s := &side{home: t.NewGlobal("all_"+it.Var.Name, in.Type)}
	if isGrid(it) {
		in = t.Ask(ir.Regrid, in.Type, in)
		if s.iterators = t.gridAxes(in); t.source.Array && len(t.source.Iterators) == 1 {
			t.Tell(ir.PlaceOn, in)
		}
	} else {
		s.iterators = []*ir.Variable{t.axis("the number of "+it.Var.Name, t.Int(0), t.Sub(t.length(in), t.Int(1)))}
	}
	t.Store(whole(s.home), in)
	return s
}

// iterated returns the value that an iterator of the box has for the running strand.
func (t *translator) iterated(it *typed.Iterator) *ir.Value {
	switch s := t.box[it]; {
	case s.home == nil:
		return t.stored(s.iterators[0])
	case isGrid(it):
		return t.gridElement(it.In.Value.Type, t.stored(s.home), t.indexOf(s.iterators))
	default:
		return t.element(t.stored(s.home), t.stored(s.iterators[0]))
	}
}

func isGrid(it *typed.Iterator) bool { return it.In.Value.Type.Kind == types.GridKind }

func isRange(it *typed.Iterator) bool {
	if len(it.In.Stmts) == 0 {
		return false
	}
	d, ok := it.In.Stmts[len(it.In.Stmts)-1].(*typed.Declare)
	return ok && d.Var == it.In.Value.Var && d.Value != nil && d.Value.Op == typed.Range
}

// fillsBox reports whether the iterators do not depend on each other, and are all ranges or
// have a grid among them. A grid has too many elements to list.
func fillsBox(iterators []*typed.Iterator) bool {
	allRanges := true
	for _, it := range iterators {
		free, _ := it.In.Variables()
		if slices.ContainsFunc(iterators, func(other *typed.Iterator) bool { return slices.Contains(free, other.Var) }) {
			return false
		}
		allRanges = allRanges && isRange(it)
	}
	return allRanges || slices.ContainsFunc(iterators, isGrid)
}

// findOnGrid finds the parameters and the state that are a position in a grid for all of each
// strand's life. The methods compute those from the iterators again, so that their probes know
// them for what they are.
func (t *translator) findOnGrid() {
	makesStrands := false
	visitor := typed.Visitor{Stmt: func(s typed.Stmt) {
		_, isNew := s.(*typed.New)
		makesStrands = makesStrands || isNew
	}}
	for _, body := range []*typed.Body{t.source.StartMethod, t.source.UpdateMethod, t.source.Stabilize} {
		visitor.Body(body)
	}
	sources := map[*typed.Var]*typed.Iterator{}
	for _, it := range t.source.Iterators {
		if isGrid(it) && !it.In.Value.Type.HasIndices() && !makesStrands {
			sources[it.Var] = it
		}
	}
	follow := func(v *typed.Var, value typed.Expr) {
		if value == nil || value.Op != typed.Use || sources[value.Var] == nil || v.Assigned {
			return
		}
		it := sources[value.Var]
		if sources[v] = it; !t.homes[v].Scratch {
			t.onGrid[v] = it
			for _, iterator := range t.box[it].iterators {
				iterator.Scratch = false
			}
		}
	}
	for i, v := range t.source.Params {
		follow(v, t.source.Args[i].Value)
	}
	for _, s := range t.source.Init.Stmts {
		if d, ok := s.(*typed.Declare); ok && d.Var.Role == typed.State {
			follow(d.Var, d.Value)
		}
	}
}

// place initializes a strand from its place in the box.
func (t *translator) place() {
	for _, it := range t.source.Iterators {
		t.bind(it.Var, t.iterated(it))
	}
	for i, v := range t.source.Params {
		t.bind(v, t.value(t.source.Args[i]))
	}
	t.stmts(t.source.Init.Stmts)
}

// initialize initializes a strand from the arguments of its New.
func (t *translator) initialize() {
	for _, v := range t.source.Params {
		if !t.inMemory(v) {
			t.bind(v, t.stored(t.homes[v]))
		}
	}
	t.stmts(t.source.Init.Stmts)
}
