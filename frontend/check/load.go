package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) fileName(load *syntax.Load) string {
	name := c.reduce(c.constantAs(load.File, types.String, "a file's name"))
	if name.Type.Kind != types.InvalidKind && name.Text == "" {
		c.errorf(load.File.Pos(), "a file's name must be a string in quotes, and not empty")
	}
	return name.Text
}

func (c *checker) checkLoadable(load *syntax.Load, t *types.Type) bool {
	switch {
	case t.Kind == types.InvalidKind:
	case load.Image && t.Kind != types.ImageKind:
		c.errorf(load.Pos(), "this loads an image, but a value of type %s is needed", t)
	case !load.Image && (!t.IsDynamic() || t.Base().Kind == types.StringKind || !t.IsValue()):
		c.errorf(load.Pos(), "this loads a dynamic sequence of numbers, but a value of type %s is needed", t)
	default:
		return true
	}
	return false
}

// load turns a load inside an expression into a hidden input, which has no command-line flag.
func (c *checker) load(e *syntax.Load) typed.Expr {
	if c.loadType == nil {
		return c.errorf(e.Pos(), "cannot tell the type of what this loads; declare a variable for it first")
	}
	file := c.fileName(e)
	t := c.loadType(e, file)
	if t == nil {
		return c.errorf(e.Pos(), "cannot tell the type of %q, since the file is not at hand; declare a variable for it first", file)
	}
	if !c.checkLoadable(e, t) {
		return invalid(e.Pos())
	}
	for _, in := range c.prog.Inputs {
		if in.Hidden && in.File == file && in.Var.Type.Equal(t) {
			return typed.UseOf(in.Var, e.Pos())
		}
	}
	v := &typed.Var{Type: t, Pos: e.Pos(), Role: typed.Global}
	c.prog.Inputs = append(c.prog.Inputs, &typed.Input{Var: v, File: file, Hidden: true})
	return typed.UseOf(v, e.Pos())
}

// exprFor checks e where a value of the type want is needed. A load in e takes its type from
// want. Where that leaves an image's type open, the file decides if it can be read, and
// otherwise likely shapes are tried in turn.
func (c *checker) exprFor(e syntax.Expr, want *types.Type) typed.Expr {
	outer, hasLoad := c.loadType, false
	defer func() { c.loadType = outer }()
	var guess *types.Type
	askFile := !c.isPlainLoad(e)
	c.loadType = func(load *syntax.Load, file string) *types.Type {
		hasLoad = true
		if !load.Image || want.Kind == types.InvalidKind || load == e {
			return want
		}
		if askFile && c.ImageType != nil {
			if t := c.ImageType(file); t != nil {
				return t
			}
		}
		return guess
	}
	guesses := imageGuesses(want)
	if len(guesses) == 0 || c.place != inSetup || outer != nil {
		if len(guesses) > 0 {
			guess = guesses[0]
		}
		return c.expr(e)
	}
	for _, guess = range guesses {
		if fits := c.fits(e, want); fits || !hasLoad {
			return c.expr(e)
		}
	}
	guess = guesses[0]
	return c.expr(e)
}

// fits reports whether e checks without errors and converts to want. It logs nothing, and
// takes back any inputs that the attempt added.
func (c *checker) fits(e syntax.Expr, want *types.Type) bool {
	log, inputs, bigInts := c.log, len(c.prog.Inputs), len(c.bigInts)
	c.log = &source.Log{}
	fits := c.expr(e).Type.ConvertsTo(want) && c.log.Err() == nil
	c.log, c.prog.Inputs, c.bigInts = log, c.prog.Inputs[:inputs], c.bigInts[:bigInts]
	return fits
}

func imageGuesses(want *types.Type) []*types.Type {
	if want.Dim == 0 {
		return nil
	}
	var guesses []*types.Type
	for _, shape := range [][]int{want.Shape, nil, {want.Dim}, {want.Dim, want.Dim}, {3}} {
		if !slices.Contains(shape, 1) {
			guesses = append(guesses, types.Image(want.Dim, shape))
		}
	}
	return guesses
}

// isPlainLoad reports whether e only convolves, so that an image in it has the
// shape of the result.
func (c *checker) isPlainLoad(e syntax.Expr) bool {
	switch e := c.inSymbols(e).(type) {
	case *syntax.Name, *syntax.Load:
		return true
	case *syntax.Operation:
		return e.Op == "#" || e.Op == "⊛" && c.isPlainLoad(e.Args[0]) && c.isPlainLoad(e.Args[1])
	case *syntax.Call:
		if len(e.Args) == 0 {
			return false
		}
		_, ok := e.Args[0].(*syntax.Load)
		return ok
	case *syntax.Literal, *syntax.Cond, *syntax.Index, *syntax.Select, *syntax.Tensor, *syntax.Sequence, *syntax.Comprehension, *syntax.Filled:
		return false
	}
	panic("check: unknown kind of expression")
}
