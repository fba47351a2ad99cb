package translate

import (
	"slices"

	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/lower/ir"
)

// domain gives the axes of the first strands if they fill a box. Otherwise it
// makes them one by one.
func (t *translator) domain() {
	iterators := t.source.Iterators
	box := fillsBox(iterators)
	for _, it := range iterators {
		switch {
		case box:
			bounds := t.value(it.In).Args
			t.Op(ir.Axis, ir.Type{}, bounds...)
			v := t.stateVariable(it.Var.Name, ir.IntType)
			v.Scratch, t.Iterators = true, append(t.Iterators, v)
		case t.source.Array:
			t.fixed[it.In.Value.Var] = t.value(it.In)
			it.In.Stmts = nil // so that the loops do not compute it again
			t.Op(ir.Axis, ir.Type{}, t.Int(1), t.length(t.use(it.In.Value.Var)))
		}
	}
	if box {
		return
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

// fillsBox reports whether the iterators are ranges that do not depend on each other.
func fillsBox(iterators []*typed.Iterator) bool {
	for _, it := range iterators {
		isRange, depends := false, false
		walk(it.In.Stmts, func(s typed.Stmt) {
			d, ok := s.(*typed.Declare)
			isRange = ok && d.Var == it.In.Value.Var && d.Value != nil && d.Value.Op == typed.Range
			depends = depends || slices.ContainsFunc(iterators, func(other *typed.Iterator) bool { return reads(s, other.Var) })
		})
		if !isRange || depends {
			return false
		}
	}
	return true
}

// reads reports whether a simple statement, apart from those inside it, reads v.
func reads(s typed.Stmt, v *typed.Var) bool {
	var e typed.Expr
	switch s := s.(type) {
	case *typed.Declare:
		e = s.Value
	case *typed.Assign:
		e = s.Value
	case *typed.If:
		e = s.Cond
	case *typed.Foreach:
		e = s.In
	case *typed.Print, *typed.Return, *typed.New, *typed.Leave, *typed.EndAll: // an expression has none of these
	}
	return e != nil && (e.Var == v || slices.ContainsFunc(e.Args, func(arg typed.Expr) bool { return arg.Var == v }))
}

// place initializes a strand from its place in the box.
func (t *translator) place() {
	for i, it := range t.source.Iterators {
		t.bind(it.Var, t.stored(t.Iterators[i]))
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
