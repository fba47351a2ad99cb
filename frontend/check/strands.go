package check

import (
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

var strandSets = map[string]typed.Set{"all": typed.AllStrands, "active": typed.ActiveStrands, "stable": typed.StableStrands}

func isQuery(e typed.Expr) bool { return e.Op == typed.Sphere || e.Op == typed.Members }

// iterable checks what a loop runs over. Only there does a sphere or a set of strands stay a
// query, which yields strands one by one and builds no sequence.
func (c *checker) iterable(e syntax.Expr) typed.Expr {
	if call, ok := e.(*syntax.Call); ok {
		if name := c.callee(call); name != nil && name.Text == "sphere" && c.functions[name.Text] == nil {
			return c.sphere(call)
		}
	}
	if set, ok := e.(*syntax.Select); ok && c.isStrandSet(set) {
		return c.members(set)
	}
	return c.expr(e)
}

// listed returns the strands of a query as a sequence.
func (c *checker) listed(query typed.Expr) typed.Expr {
	if anyInvalid(query) {
		return query
	}
	s := c.temp(c.strand, query.Pos)
	return c.collect(loopNest{{Var: s, In: query}}, typed.UseOf(s, query.Pos))
}

func (c *checker) isStrandSet(e *syntax.Select) bool {
	name, ok := e.X.(*syntax.Name)
	if !ok || name.Text != c.prog.Name {
		return false
	}
	v := c.scope.lookup(name.Text)
	return v == nil || v.Type.Kind != types.StrandKind
}

func (c *checker) members(e *syntax.Select) typed.Expr {
	c.noteStrand(e.X.Pos())
	set, ok := strandSets[e.Name.Text]
	switch {
	case !ok:
		return c.errorf(e.Name.Pos(), "the sets of strands are %[1]s.all, %[1]s.active and %[1]s.stable", c.prog.Name)
	case c.place != inGlobalBlock:
		return c.errorf(e.X.Pos(), "%s.%s can be used only in a global block; a strand finds others with sphere", c.prog.Name, e.Name.Text)
	case c.loops > 0:
		return c.errorf(e.X.Pos(), "%s.%s cannot be used inside a loop", c.prog.Name, e.Name.Text)
	}
	return &typed.Node{Op: typed.Members, Type: types.Seq(c.strand, types.Dynamic), Pos: e.Pos(), Int: int64(set)}
}

// stateVar returns the variable that other strands see under this name, or nil.
func (c *checker) stateVar(name string) *typed.Var {
	for _, v := range slices.Concat(c.prog.State, c.prog.Params) {
		if v.Name == name {
			c.read[v] = true
			c.keep(v)
			return v
		}
	}
	return nil
}

func (c *checker) selection(e *syntax.Select) typed.Expr {
	if c.isStrandSet(e) {
		return c.listed(c.members(e))
	}
	x := c.expr(e.X)
	if anyInvalid(x) {
		return x
	}
	if i := slices.Index([]string{"x", "y", "z", "w"}, e.Name.Text); i >= 0 && len(x.Type.Shape) == 1 {
		return c.errorf(e.Pos(), "components have numbers, not names; write [%d] for .%s", i, e.Name.Text)
	}
	if x.Type.Kind != types.StrandKind {
		return c.errorf(e.Pos(), "only a strand has members, but this has the type %s", x.Type)
	}
	v := c.stateVar(e.Name.Text)
	if v == nil {
		var names []string
		for _, v := range c.prog.State {
			names = append(names, v.Name)
		}
		return c.errorf(e.Name.Pos(), "strand %s has no state variable %s%s", c.prog.Name, e.Name.Text, source.Suggestion(e.Name.Text, names))
	}
	c.noteVar(e.Name.Pos(), v)
	result := node(typed.Peer, v.Type, e.Pos(), x)
	result.Var = v
	return result
}

func (c *checker) sphere(e *syntax.Call) typed.Expr {
	if c.place != inMethod && c.place != inStabilize {
		return c.errorf(e.Pos(), "sphere belongs in a strand's start, update or stabilize method")
	}
	pos := c.stateVar("pos")
	switch {
	case pos == nil:
		return c.errorf(e.Pos(), "sphere finds strands by their state variable pos, and %s has none", c.prog.Name)
	case pos.Type.Kind == types.InvalidKind:
		return invalid(e.Pos())
	case !slices.ContainsFunc([]int{1, 2, 3}, func(d int) bool { return pos.Type.Equal(types.Position(d)) }):
		return c.errorf(e.Pos(), "sphere needs pos to be a real, a vec2 or a vec3, not a %s", pos.Type)
	case len(e.Args) != 1 && len(e.Args) != 2:
		return c.errorf(e.Pos(), "sphere takes a radius, or a centre and a radius")
	}
	centre := typed.UseOf(pos, e.Pos())
	if len(e.Args) == 2 {
		centre = c.exprAs(e.Args[0], pos.Type, "the centre of a sphere")
	}
	radius := c.exprAs(e.Args[len(e.Args)-1], types.Real, "the radius of a sphere")
	result := node(typed.Sphere, types.Seq(c.strand, types.Dynamic), e.Pos(), centre, radius)
	result.Var = pos
	return result
}
