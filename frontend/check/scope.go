package check

import (
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

type scope struct {
	outer *scope
	vars  map[string]*typed.Var
}

func (s *scope) lookup(name string) *typed.Var {
	for ; s != nil; s = s.outer {
		if v := s.vars[name]; v != nil {
			return v
		}
	}
	return nil
}

func (c *checker) open() { c.scope = &scope{outer: c.scope, vars: map[string]*typed.Var{}} }

func (c *checker) close() {
	c.warnUnused(slices.Collect(maps.Values(c.scope.vars)))
	c.scope = c.scope.outer
}

func (c *checker) warnUnused(vars []*typed.Var) {
	for _, v := range vars {
		isShared := v.Pos.File != nil && (v.Role == typed.Global || v.Role == typed.Constant) // other programs may use it
		if !c.read[v] && !v.Output && !isShared {
			c.log.Warnf(v.Pos, "%s is never used", v.Name)
		}
	}
}

func (c *checker) declare(name *syntax.Name, t *types.Type, role typed.Role) *typed.Var {
	if old := c.scope.vars[name.Text]; old != nil {
		c.redeclared(name.Text, name.Pos(), old.Pos)
	}
	v := &typed.Var{Name: name.Text, Type: t, Pos: name.Pos(), Role: role}
	c.scope.vars[name.Text] = v
	c.noteVar(v.Pos, v)
	return v
}

// use returns the expression that reads v.
func (c *checker) use(v *typed.Var, pos source.Pos) typed.Expr {
	if c.read[v] = true; c.field != "" {
		c.captured[v] = c.field
	}
	c.noteVar(pos, v)
	c.keep(v)
	c.requireValue(v, pos)
	return typed.UseOf(v, pos)
}

func (c *checker) keep(v *typed.Var) {
	if v.Role == typed.Param && c.place != inCreate {
		v.Kept = true
	}
}

func (c *checker) requireValue(v *typed.Var, pos source.Pos) {
	switch {
	case !c.flow.unset[v] || c.flow.ended:
	case v.Role == typed.Global && c.function != nil: // it needs a value only when the function is called
		if !slices.Contains(c.function.reads, v) {
			c.function.reads = append(c.function.reads, v)
		}
	default:
		c.errorf(pos, "%s may have no value here; assign it on every path first", v.Name)
	}
}

// A flow is what is known at a point of the program.
type flow struct {
	unset map[*typed.Var]bool // may have no value
	ended bool                // the point cannot be reached
}

func (f flow) fork() flow { return flow{maps.Clone(f.unset), f.ended} }

func (f flow) join(g flow) flow {
	if f.ended {
		return g
	}
	if !g.ended {
		maps.Copy(f.unset, g.unset)
	}
	return f
}
