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
	case *syntax.Jump:
		return c.jump(s)
	case *syntax.Block, *syntax.Function:
		panic("check: stmts handles a block, and global a function")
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

func (c *checker) assign(s *syntax.Assign) typed.Stmt {
	v := c.scope.lookup(s.Name.Text)
	if v == nil {
		c.undeclared(s.Name)
		return nil
	}
	c.noteVar(s.Name.Pos(), v)
	switch {
	case v.Role == typed.Constant:
		c.errorf(s.Pos(), "%s is a const, and cannot be assigned", v.Name)
	case v.Role != typed.Global:
	case c.place != inSetup && c.place != inGlobalBlock:
		c.errorf(s.Pos(), "%s is a global, and only a global block can assign it", v.Name)
	case c.place != inSetup && v.Type.IsStatic():
		c.errorf(s.Pos(), "%s has the type %s, and cannot change once the strands exist", v.Name, v.Type)
	case c.place != inSetup && c.captured[v] != "":
		c.log.Warnf(s.Pos(), "this does not change the field %s, which was made from the value that %s had then; make the field in the strand's method to follow it", c.captured[v], v.Name)
	}
	value := s.Value
	if s.Op != "" {
		op := &syntax.Operation{Op: s.Op, Args: []syntax.Expr{s.Name, s.Value}}
		op.At, value = s.At, op
	}
	result := &typed.Assign{Var: v, Value: c.exprAs(value, v.Type, v.Name), Pos: s.Pos()}
	v.Assigned = true
	c.keep(v)
	delete(c.flow.unset, v)
	return result
}

func (c *checker) foreach(s *syntax.Foreach) typed.Stmt {
	c.open()
	defer c.close()
	v, in := c.loopVar(s.Iterator, c.iterable(s.In))
	c.read[v] = true
	before := c.flow.fork() // the body may not run at all
	c.loops++
	body := c.stmts(s.Body)
	c.loops--
	c.flow = before
	return &typed.Foreach{Var: v, In: in, Body: body}
}

// loopVar declares an iterator's variable, and converts the sequence to suit it.
func (c *checker) loopVar(it *syntax.Iterator, in typed.Expr) (*typed.Var, typed.Expr) {
	elem := types.Invalid
	if in.Type.Kind == types.SeqKind {
		if elem = in.Type.Elem; elem == nil {
			elem = types.Int
		}
	} else if in.Type.Kind != types.InvalidKind {
		in = c.errorf(it.In.Pos(), "expected a sequence to run over, such as 0..n-1, but this has the type %s", in.Type)
	}
	if it.Var.Type != nil {
		if elem = c.typ(it.Var.Type); elem.Kind != types.InvalidKind && in.Type.Kind != types.InvalidKind {
			in = c.convert(in, types.Seq(elem, in.Type.Len), "the sequence")
		}
	}
	return c.declare(it.Var.Name, elem, typed.Local), in
}

func (c *checker) print(s *syntax.Print) typed.Stmt {
	result := &typed.Print{Pos: s.Pos()}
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
