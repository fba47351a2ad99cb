package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// output makes a variable an output of the run.
func (c *checker) output(d *syntax.Decl, v *typed.Var) {
	v.Output = true
	c.noteVar(v.Pos, v)
	switch t := v.Type; {
	case t.Base().Kind == types.StringKind:
		c.errorf(d.Pos(), "an output cannot hold strings; print them, or output numbers")
	case t.Kind == types.FieldKind:
		c.errorf(d.Pos(), "an output cannot be a field; output its samples, as in `output %s %s = sample(F, grid(img));`", types.Image(t.Dim, t.Shape), v.Name)
	case !t.IsValue() && t.Kind != types.ImageKind:
		c.errorf(d.Pos(), "an output cannot have the type %s; it holds an image, bools, ints, tensors or sequences of them", t)
	}
	if v.Role == typed.State && slices.ContainsFunc(c.prog.Globals, func(g *typed.Var) bool { return g.Output && g.Name == v.Name }) {
		c.errorf(d.Name.Pos(), "there is already an output %s among the globals; give one of them another name", v.Name)
	}
}

// requireOutputs checks that the global outputs have values before the strands start.
func (c *checker) requireOutputs() {
	for _, v := range c.prog.Globals {
		if v.Output && c.flow.unset[v] && !c.flow.ended {
			c.errorf(v.Pos, "the output %s may have no value; give it one here or in initialize", v.Name)
		}
	}
}

func (c *checker) hasResult() bool {
	isOutput := func(v *typed.Var) bool { return v.Output }
	return c.prints || slices.ContainsFunc(c.prog.Globals, isOutput) || slices.ContainsFunc(c.prog.State, isOutput)
}

// requireResult checks that a run of the program leaves something behind.
func (c *checker) requireResult(p *syntax.Program) {
	switch {
	case c.hasResult():
	case p.Strand != nil:
		c.errorf(p.Strand.Pos(), "strand %s has no output; mark a state variable with `output`", c.prog.Name)
	default:
		c.errorf(source.Pos{Line: 1, Col: 1}, "the program has no strand and no output, and prints nothing; mark a global with `output` or, if the file is only for importing, name the program that imports it")
	}
}
