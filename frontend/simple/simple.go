// Package simple reduces a typed tree to the Simple AST, which is the same tree
// with fewer forms:
//
//   - every operand, condition, argument and result is a variable;
//   - a Foreach runs over a variable, a Sphere or Members;
//   - there is no Cond and no Let, so only statements hold control flow, apart from the Body of a Reduce.
//
// It is not a stable API.
package simple

import "github.com/godiderot/diderot/frontend/typed"

// A Program is a typed program in simple form.
type Program struct{ *typed.Program }

// Simplify rewrites p in place.
func Simplify(p *typed.Program) Program {
	for _, body := range p.Bodies() {
		*body = *simpleBody(body)
	}
	for _, f := range p.Functions {
		*f.Body = *simpleBody(f.Body)
	}
	return Program{p}
}

func simpleBody(body *typed.Body) *typed.Body {
	var b block
	b.addAll(body.Stmts)
	if body.Value == nil {
		return &typed.Body{Stmts: b}
	}
	value := b.variable(body.Value)
	return &typed.Body{Stmts: b, Value: value}
}

// A block collects simple statements as they are produced.
type block []typed.Stmt

func simplified(stmts ...typed.Stmt) []typed.Stmt {
	var b block
	b.addAll(stmts)
	return b
}

func (b *block) addAll(stmts []typed.Stmt) {
	for _, s := range stmts {
		s = b.rewrite(s)
		*b = append(*b, s)
	}
}

// rewrite returns s in simple form, having added what must come before it.
func (b *block) rewrite(s typed.Stmt) typed.Stmt {
	switch s := s.(type) {
	case *typed.Declare:
		if s.Value == nil {
			return s
		}
		return &typed.Declare{Var: s.Var, Value: b.operation(s.Value)}
	case *typed.Assign:
		return &typed.Assign{Var: s.Var, Value: b.operation(s.Value), Pos: s.Pos}
	case *typed.If:
		return &typed.If{Cond: b.variable(s.Cond), Then: simplified(s.Then...), Else: simplified(s.Else...)}
	case *typed.Foreach:
		if s.In.Op == typed.Sphere || s.In.Op == typed.Members {
			return &typed.Foreach{Var: s.Var, In: b.operation(s.In), Body: simplified(s.Body...), Regroups: s.Regroups}
		}
		return &typed.Foreach{Var: s.Var, In: b.variable(s.In), Body: simplified(s.Body...)}
	case *typed.Loop:
		return &typed.Loop{Body: simplified(s.Body...), Pos: s.Pos}
	case *typed.Print:
		return &typed.Print{Args: b.variables(s.Args), Pos: s.Pos}
	case *typed.New:
		return &typed.New{Args: b.variables(s.Args), Pos: s.Pos}
	case *typed.Return:
		return &typed.Return{Value: b.variable(s.Value)}
	case *typed.Break, *typed.Leave, *typed.EndAll:
		return s
	}
	panic("simple: unknown kind of statement")
}

// operation returns e as one operation on variables.
func (b *block) operation(e typed.Expr) typed.Expr {
	switch e.Op {
	case typed.Let:
		b.addAll(e.Body.Stmts)
		return b.operation(e.Body.Value)
	case typed.Cond:
		result := &typed.Var{Type: e.Type, Pos: e.Pos, Assigned: true}
		arm := func(value typed.Expr) []typed.Stmt {
			return []typed.Stmt{&typed.Assign{Var: result, Value: value, Pos: e.Pos}}
		}
		b.addAll([]typed.Stmt{&typed.Declare{Var: result}, &typed.If{Cond: e.Args[0], Then: arm(e.Args[1]), Else: arm(e.Args[2])}})
		return typed.UseOf(result, e.Pos)
	case typed.Invalid, typed.Use, typed.Literal, typed.Identity, typed.Kernel, typed.Apply, typed.Call, typed.Formula, typed.Probe,
		typed.Convert, typed.Cons, typed.Slice, typed.Subscript, typed.Range, typed.Sphere, typed.Members, typed.Peer,
		typed.Replace, typed.Voxel, typed.Bins, typed.Tally, typed.Reduce:
		flat := *e
		flat.Args = b.variables(e.Args)
		if e.Body != nil {
			flat.Body = simpleBody(e.Body)
		}
		return &flat
	}
	panic("simple: unknown form of expression")
}

func (b *block) variable(e typed.Expr) typed.Expr {
	if e = b.operation(e); e.Op == typed.Use {
		return e
	}
	temp := &typed.Var{Type: e.Type, Pos: e.Pos}
	*b = append(*b, &typed.Declare{Var: temp, Value: e})
	return typed.UseOf(temp, e.Pos)
}

func (b *block) variables(exprs []typed.Expr) []typed.Expr {
	vars := make([]typed.Expr, len(exprs))
	for i, e := range exprs {
		vars[i] = b.variable(e)
	}
	return vars
}
