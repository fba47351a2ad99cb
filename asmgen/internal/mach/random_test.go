package mach_test

import (
	"math/rand/v2"
	"slices"

	"github.com/godiderot/diderot/asmgen/internal/mach"
)

// A generator makes random programs that keep the package's rule: a variable that is
// used after a skip or a loop is written before it.
type generator struct {
	*rand.Rand
	variables int
	inputs    []variable
	writable  []variable // in scope
	readable  []variable // in scope, and with a value on every path to here
	others    float64    // the share of the variables that are masks or general
	flushes   bool
}

func randomProgram(r *rand.Rand) []statement {
	g := generator{Rand: r, others: []float64{0.1, 0.4, 0.8}[r.IntN(3)], flushes: r.IntN(2) == 0}
	for _, class := range []mach.Class{mach.Vector, mach.Vector, mach.Vector, mach.Mask, mach.Mask, mach.General, mach.General} {
		g.variables++
		g.inputs = append(g.inputs, variable{g.variables, class, true})
	}
	program := g.statements(5+g.IntN(40), 0)
	for _, v := range g.readable {
		if g.IntN(3) > 0 {
			program = append(program, statement{action: store, vars: []variable{v}, uses: []use{anywhere}})
		}
	}
	return program
}

func (g *generator) class() mach.Class {
	if g.Float64() < g.others {
		return []mach.Class{mach.Mask, mach.General}[g.IntN(2)]
	}
	return mach.Vector
}

// pick returns a variable of the class, or false if there is none. It favours the last
// few, so that short lives mix with long ones and operands often coincide.
func (g *generator) pick(class mach.Class, from []variable) (variable, bool) {
	from = slices.DeleteFunc(slices.Clone(from), func(v variable) bool { return v.class != class })
	if len(from) == 0 {
		return variable{}, false
	}
	if g.IntN(2) == 0 {
		from = from[max(0, len(from)-3):]
	}
	return from[g.IntN(len(from))], true
}

func (g *generator) source(class mach.Class) variable {
	v, _ := g.pick(class, slices.Concat(g.inputs, g.readable))
	return v
}

func (g *generator) fresh(class mach.Class) variable {
	g.variables++
	v := variable{id: g.variables, class: class}
	g.writable = append(g.writable, v)
	return v
}

// destination returns a new variable or an old one, which is readable from now on.
func (g *generator) destination(class mach.Class) variable {
	v, ok := g.pick(class, g.writable)
	if !ok || g.IntN(3) > 0 {
		v = g.fresh(class)
	}
	if !slices.Contains(g.readable, v) {
		g.readable = append(g.readable, v)
	}
	return v
}

// result is destination for an instruction that needs a new variable.
func (g *generator) result(class mach.Class) variable {
	g.readable = append(g.readable, g.fresh(class))
	return g.readable[len(g.readable)-1]
}

func (g *generator) statements(n, depth int) []statement {
	var program []statement
	for len(program) < n {
		if s, ok := g.statement(depth); ok {
			program = append(program, s)
		}
	}
	return program
}

// actions has each action as often as it should be chosen.
var actions = []action{
	mix, mix, mix, mix, add, add, store, store, fuse, fuse, fuse, gather, split, join, copyTo, copyTo,
	declare, load, reserve, flush, unless, unless, loop, loop,
}

// statement returns false if the action that it chose is not possible here.
func (g *generator) statement(depth int) (statement, bool) {
	const maxDepth = 3
	s, class := statement{action: actions[g.IntN(len(actions))]}, g.class()
	switch s.action {
	case mix:
		g.addSources(&s)
		g.addDestinations(&s)
	case store:
		g.addSources(&s)
	case add:
		s.vars = []variable{g.source(class), g.source(class), g.result(class)}
	case fuse:
		s.vars, s.n = []variable{g.source(mach.Vector), g.source(mach.Vector), g.source(mach.Vector), g.result(mach.Vector)}, g.IntN(len(fusions))
	case split:
		s.vars, s.uses = []variable{g.source(mach.General)}, []use{in}
		for range 2 + g.IntN(3) {
			s.vars, s.uses = append(s.vars, g.result(mach.Vector)), append(s.uses, out)
		}
	case join:
		if s.vars = []variable{g.source(mach.Vector), g.source(mach.Vector), g.source(mach.Vector)}; s.vars[0] == s.vars[1] {
			return s, false
		}
		s.vars, s.uses = append(s.vars, g.destination(mach.Vector)), []use{in, in, in, out}
	case gather:
		index := g.source(mach.Vector)
		mask, hasMask := g.pick(class, g.readable)
		dst, hasDst := g.pick(mach.Vector, g.readable)
		s.vars = []variable{index, mask, dst, g.source(mach.General)}
		return s, hasMask && hasDst && index != mask && index != dst && mask != dst && mask != s.vars[3]
	case copyTo:
		s.vars = []variable{g.source(class), g.destination(class)}
	case declare:
		s.vars = []variable{g.fresh(class)}
	case load:
		s.vars = []variable{g.source(class)}
	case reserve:
		s.n, s.class = 1+g.IntN(8), class
	case flush:
		return s, g.flushes
	case unless, loop:
		if depth == maxDepth {
			return s, false
		}
		g.addBody(&s, depth+1)
	}
	return s, true
}

func (g *generator) addSources(s *statement) {
	for k := range 1 + g.IntN(2) {
		v, u := g.source(g.class()), in
		if k == 0 && g.IntN(3) > 0 {
			u = anywhere
		} else if v.class == mach.Vector && g.IntN(4) == 0 {
			u = inLow
		}
		s.vars, s.uses = append(s.vars, v), append(s.uses, u)
	}
}

// addDestinations adds an operand to change, one to overwrite, or both.
func (g *generator) addDestinations(s *statement) {
	changed, ok := g.pick(g.class(), g.readable)
	if ok = ok && g.IntN(3) == 0; ok {
		s.vars, s.uses = append(s.vars, changed), append(s.uses, inOut)
		if g.IntN(3) > 0 {
			return
		}
	}
	if v := g.destination(g.class()); !ok || v != changed {
		s.vars, s.uses = append(s.vars, v), append(s.uses, out)
	}
}

func (g *generator) addBody(s *statement, depth int) {
	if s.action == loop {
		s.n = 1 + g.IntN(3)
	} else {
		s.vars = []variable{g.source(g.class())}
	}
	writable, readable := len(g.writable), len(g.readable)
	s.body = g.statements(1+g.IntN(12/depth), depth)
	g.writable = g.writable[:writable]
	if s.action == loop { // it runs at least once, so what it wrote to outer variables stays
		g.readable = slices.DeleteFunc(g.readable, func(v variable) bool { return !slices.Contains(g.writable, v) })
	} else {
		g.readable = g.readable[:readable]
	}
}
