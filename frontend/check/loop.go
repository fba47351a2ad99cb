package check

import (
	"cmp"

	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) foreach(s *syntax.Foreach) typed.Stmt {
	c.open()
	defer c.close()
	v, in := c.loopVar(s.Iterator, c.iterable(s.In))
	c.read[v] = true
	return &typed.Foreach{Var: v, In: in, Body: c.loopBody(s.Body, c.flow.fork())}
}

func (c *checker) while(s *syntax.While) typed.Stmt {
	c.loops++
	cond := c.exprAs(s.Cond, types.Bool, "a condition")
	c.loops--
	skipped := c.flow.fork()
	if cond.Op == typed.Literal && cond.Int == 1 { // only a break leads past it
		skipped.ended = true
	}
	test := &typed.If{Cond: cond, Else: []typed.Stmt{&typed.Break{Pos: s.Pos()}}}
	return &typed.Loop{Body: append([]typed.Stmt{test}, c.loopBody(s.Body, skipped)...), Pos: s.Pos()}
}

// loopBody checks the body of a loop. Skipped is what holds after the loop if the body never runs.
func (c *checker) loopBody(s syntax.Stmt, skipped flow) []typed.Stmt {
	outer := c.broken
	c.loops, c.broken = c.loops+1, &skipped
	body := c.stmts(s)
	c.loops, c.broken, c.flow = c.loops-1, outer, skipped
	return body
}

func (c *checker) leaveLoop(s *syntax.Jump) typed.Stmt {
	if c.loops == 0 {
		c.errorf(s.Pos(), "break belongs in a while or a foreach; `continue` ends a strand's step, and `stabilize` the strand")
		return nil
	}
	*c.broken = c.broken.join(c.flow.fork())
	c.flow.ended = true
	return &typed.Break{Pos: s.Pos()}
}

// loopVar declares an iterator's variable, and converts the sequence to suit it.
func (c *checker) loopVar(it *syntax.Iterator, in typed.Expr) (*typed.Var, typed.Expr) {
	elem := types.Invalid
	switch kind := in.Type.Kind; {
	case kind == types.SeqKind || kind == types.GridKind:
		elem = cmp.Or(in.Type.Elem, types.Int)
	case kind == types.ImageKind:
		in = c.errorf(it.In.Pos(), "an image is no sequence; run over grid(img) for its positions, or over voxels(img) for its indices")
	case kind != types.InvalidKind:
		in = c.errorf(it.In.Pos(), "expected a sequence to run over, such as 0..n-1, but this has the type %s", in.Type)
	}
	if it.Var.Type != nil {
		switch elem = c.typ(it.Var.Type); {
		case elem.Kind == types.InvalidKind || anyInvalid(in):
		case in.Type.Kind != types.GridKind:
			in = c.convert(in, types.Seq(elem, in.Type.Len), "the sequence")
		case !elem.Equal(in.Type.Elem):
			in = c.errorf(it.Var.Pos(), "the elements of this grid have the type %s, not %s; grid(img) has positions, and voxels(img) indices", in.Type.Elem, elem)
		}
	}
	return c.declare(it.Var.Name, elem, typed.Local), in
}
