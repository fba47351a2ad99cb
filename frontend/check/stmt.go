package check

import (
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// stmts checks s in a scope of its own. It may be nil.
func (c *checker) stmts(s syntax.Stmt) []typed.Stmt {
	if s == nil {
		return nil
	}
	c.open()
	defer c.close()
	list := []syntax.Stmt{s}
	if b, ok := s.(*syntax.Block); ok {
		list = b.Stmts
	}
	var checked []typed.Stmt
	for _, s := range list {
		if b, ok := s.(*syntax.Block); ok {
			checked = append(checked, c.stmts(b)...)
		} else {
			checked = append(checked, c.stmt(s))
		}
	}
	return checked
}

func (c *checker) stmt(s syntax.Stmt) typed.Stmt {
	switch s := s.(type) {
	case *syntax.Decl:
		return c.variable(s, c.typ(s.Type), typed.Local)
	case *syntax.Assign:
		return c.assign(s)
	case *syntax.If:
		result := &typed.If{Cond: c.exprAs(s.Cond, types.Bool, "a condition")}
		before := c.flow.fork()
		result.Then = c.stmts(s.Then)
		afterThen := c.flow
		c.flow = before
		result.Else = c.stmts(s.Else)
		c.flow = c.flow.join(afterThen)
		return result
	case *syntax.Foreach:
		return c.foreach(s)
	case *syntax.While:
		return c.while(s)
	case *syntax.Function:
		return c.formula(s, typed.Local)
	case *syntax.Print:
		return c.print(s)
	case *syntax.Return:
		if c.function == nil {
			c.errorf(s.Pos(), "return belongs in a function; `continue` ends a strand's step")
			return nil
		}
		result := &typed.Return{Value: c.exprAs(s.Value, c.function.Result, "the result of "+c.function.Name)}
		c.flow.ended = true
		return result
	case *syntax.New:
		if c.place != inMethod && c.place != inStabilize {
			c.errorf(s.Pos(), "new belongs in a strand's start, update or stabilize method")
			return nil
		}
		c.needCollection(s, "new")
		return &typed.New{Args: c.strandArgs(s), Pos: s.Pos()}
	case *syntax.Import:
		panic("check: an import is a global")
	case *syntax.Jump:
		return c.jump(s)
	case *syntax.Block:
		panic("check: stmts handles a block")
	}
	panic("check: unknown kind of statement")
}

func (c *checker) variable(d *syntax.Decl, t *types.Type, role typed.Role) *typed.Declare {
	decl := &typed.Declare{}
	if d.Value != nil {
		decl.Value = c.exprAs(d.Value, t, d.Name.Text)
	}
	decl.Var = c.declare(d.Name, t, role)
	if t.IsStatic() {
		c.firstValues[decl.Var] = decl.Value
	}
	if d.Value == nil {
		c.flow.unset[decl.Var] = true
	}
	return decl
}

func (c *checker) print(s *syntax.Print) typed.Stmt {
	result := &typed.Print{Pos: s.Pos()}
	c.prints = true
	for _, arg := range s.Args {
		x := c.expr(arg)
		if !x.Type.IsValue() {
			c.errorf(arg.Pos(), "cannot print a value of type %s", x.Type)
		}
		result.Args = append(result.Args, x)
	}
	return result
}

var fates = map[string]typed.Fate{"continue": typed.Continue, "stabilize": typed.Stabilize, "die": typed.Die}

func (c *checker) jump(s *syntax.Jump) typed.Stmt {
	if s.Word == "break" {
		return c.leaveLoop(s)
	}
	fate := fates[s.Word]
	if fate == typed.Die {
		c.needCollection(s, "die")
	}
	switch {
	case c.place == inMethod, fate == typed.Continue && (c.place == inStabilize || c.place == inGlobalBlock):
		c.flow.ended = true
		return &typed.Leave{Fate: fate}
	case fate == typed.Continue:
		c.errorf(s.Pos(), "continue belongs in a strand's method, or in a global block after the strand")
	case c.place != inGlobalBlock:
		c.errorf(s.Pos(), "%s belongs in a strand's start or update method, or in a global block after the strand", s.Word)
	}
	return &typed.EndAll{Fate: fate}
}

func (c *checker) needCollection(at syntax.Node, word string) {
	if c.prog.Array {
		c.errorf(at.Pos(), "%s needs a collection of strands, but this program makes an array", word)
	}
}
