package typed

import "slices"

// A Visitor is told of statements and expressions, each before those inside it. Either
// function may be nil. If Expr returns false, what is inside that expression is skipped.
//
// A walk goes into the body of each function that is used, but only once.
type Visitor struct {
	Stmt func(Stmt)
	Expr func(Expr) bool

	entered map[*Function]bool
}

// Stmts walks statements.
func (v *Visitor) Stmts(stmts []Stmt) {
	for _, s := range stmts {
		if v.Stmt != nil {
			v.Stmt(s)
		}
		switch s := s.(type) {
		case *Declare:
			v.Exprs(s.Value)
		case *Assign:
			v.Exprs(s.Value)
		case *If:
			v.Exprs(s.Cond)
			v.Stmts(s.Then)
			v.Stmts(s.Else)
		case *Foreach:
			v.Exprs(s.In)
			v.Stmts(s.Body)
		case *Loop:
			v.Stmts(s.Body)
		case *Print:
			v.Exprs(s.Args...)
		case *Return:
			v.Exprs(s.Value)
		case *New:
			v.Exprs(s.Args...)
		case *Break, *Leave, *EndAll:
		}
	}
}

// Exprs walks expressions, of which some may be nil.
func (v *Visitor) Exprs(exprs ...Expr) {
	for _, e := range exprs {
		if e == nil || v.Expr != nil && !v.Expr(e) {
			continue
		}
		v.Exprs(e.Args...)
		v.Body(e.Body)
		if f := e.Function; f != nil && !v.entered[f] {
			if v.entered == nil {
				v.entered = map[*Function]bool{}
			}
			v.entered[f] = true
			v.Body(f.Body)
		}
	}
}

// Body walks a body, which may be nil.
func (v *Visitor) Body(b *Body) {
	if b != nil {
		v.Stmts(b.Stmts)
		v.Exprs(b.Value)
	}
}

// Bodies lists those of p, but for its functions'.
func (p *Program) Bodies() []*Body {
	bodies := append([]*Body{p.Setup, p.Start, p.Update, p.Init, p.StartMethod, p.UpdateMethod, p.Stabilize}, p.Args...)
	for _, c := range p.Consts {
		bodies = append(bodies, c.Value)
	}
	for _, in := range p.Inputs {
		bodies = append(bodies, in.Default)
	}
	for _, it := range p.Iterators {
		bodies = append(bodies, it.In)
	}
	return slices.DeleteFunc(bodies, func(b *Body) bool { return b == nil })
}

// Contains reports whether any expression in b, or in a function that it uses, passes a test.
func (b *Body) Contains(test func(Expr) bool) (found bool) {
	(&Visitor{Expr: func(e Expr) bool {
		found = found || test(e)
		return !found
	}}).Body(b)
	return found
}

// Variables returns those that b reads but does not declare, in order, and those that it declares.
func (b *Body) Variables() (free []*Var, declared map[*Var]bool) {
	declared = map[*Var]bool{}
	listed := map[*Var]bool{}
	(&Visitor{
		Stmt: func(s Stmt) {
			if d, ok := s.(*Declare); ok {
				declared[d.Var] = true
			} else if loop, ok := s.(*Foreach); ok {
				declared[loop.Var] = true
			}
		},
		Expr: func(e Expr) bool {
			if e.Function != nil {
				for _, param := range e.Function.Params {
					declared[param] = true
				}
			}
			if e.Op == Use && !declared[e.Var] && !listed[e.Var] {
				listed[e.Var], free = true, append(free, e.Var)
			}
			return true
		},
	}).Body(b)
	return free, declared
}

// CoversGrid reports whether e is a stage or a reduction over a grid.
func CoversGrid(e Expr) bool { return e.Op == Reduce || e.Op == Apply && e.Builtin.Stage }

// HasEffects reports whether b prints, or depends on the strands that there are.
func (b *Body) HasEffects() (found bool) {
	(&Visitor{
		Stmt: func(s Stmt) {
			_, prints := s.(*Print)
			found = found || prints
		},
		Expr: func(e Expr) bool {
			found = found || e.Op == Members || e.Op == Sphere || e.Op == Peer || e.Op == Apply && e.Builtin.Varies
			return !found
		},
	}).Body(b)
	return found
}
