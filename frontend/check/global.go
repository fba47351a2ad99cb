package check

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

func (c *checker) globals(all []syntax.Stmt) {
	for _, s := range all {
		if imported, ok := s.(*syntax.Import); ok {
			c.imported(imported)
			continue
		}
		delete(c.later, declaredName(s).Text)
		if _, isFunction := s.(*syntax.Function); isFunction || declaredName(s).Text == "pi" {
			c.hiding = declaredName(s).Text
		}
		c.global(s)
		c.hiding = ""
	}
}

func declaredName(s syntax.Stmt) *syntax.Name {
	if f, ok := s.(*syntax.Function); ok {
		return f.Name
	}
	return s.(*syntax.Decl).Name
}

func (c *checker) global(s syntax.Stmt) {
	switch d := s.(type) {
	case *syntax.Function:
		if d.IsField {
			c.field = d.Name.Text
			c.addGlobal(c.formula(d, typed.Global))
		} else {
			c.namedFunction(d)
		}
	case *syntax.Decl:
		switch d.Role {
		case syntax.Const:
			c.constDecl(d)
		case syntax.Input:
			c.input(d)
		case syntax.Plain, syntax.Output:
			t := c.typ(d.Type)
			if t.Kind == types.FieldKind {
				c.field = d.Name.Text
			}
			decl := c.variable(d, t, typed.Global)
			if c.addGlobal(decl); d.Role == syntax.Output {
				c.output(d, decl.Var)
			}
		default:
			panic("check: unknown role")
		}
	case *syntax.Import, *syntax.Block, *syntax.Assign, *syntax.If, *syntax.Foreach, *syntax.While, *syntax.Print, *syntax.Return, *syntax.New, *syntax.Jump:
		panic("check: a global is a declaration or a function")
	default:
		panic("check: unknown kind of statement")
	}
	c.field = ""
}

func (c *checker) addGlobal(d *typed.Declare) {
	c.prog.Globals = append(c.prog.Globals, d.Var)
	c.prog.Setup.Stmts = append(c.prog.Setup.Stmts, d)
}

func (c *checker) constDecl(d *syntax.Decl) {
	t, name := c.valueType(d.Type, "a const"), d.Name.Text
	value := invalid(d.Pos())
	switch text, replaced := c.Consts[name]; {
	case replaced:
		value = c.constFlag(d, t, text)
	case d.Value == nil:
		c.errorf(d.Name.Pos(), "const %s has no value; write one here, or pass --C%s=VALUE", name, name)
	default:
		value = c.constantAs(d.Value, t, "const "+name)
	}
	v := c.declare(d.Name, t, typed.Constant)
	c.consts[v] = value
	c.prog.Consts = append(c.prog.Consts, &typed.Definition{Var: v, Value: &typed.Body{Value: value}})
}

// constFlag checks the text that replaces a const's value, and reports any fault
// at the declaration.
func (c *checker) constFlag(d *syntax.Decl, t *types.Type, text string) typed.Expr {
	if t.Kind == types.StringKind && (text == "" || text[0] != '"') {
		return &typed.Node{Op: typed.Literal, Type: t, Pos: d.Pos(), Text: text}
	}
	log, notes, file, words := c.log, c.Notes, c.text, c.words // positions are now in another text
	c.log, c.Notes, c.text, c.words = &source.Log{}, nil, source.Lines(text), map[source.Pos]source.Span{}
	defer func() { c.log, c.Notes, c.text, c.words = log, notes, file, words }()
	value := invalid(d.Pos())
	if e := syntax.ParseExpr(text, c.log); e != nil {
		value = c.constantAs(e, t, d.Name.Text)
	}
	var faults source.List
	if errors.As(c.log.Err(), &faults) {
		log.Errorf(d.Name.Pos(), "in --C%s=%s: %s", d.Name.Text, text, faults[0].Message)
	}
	return value
}

func (c *checker) namedFunction(d *syntax.Function) {
	params := make([]*types.Type, len(d.Params))
	for i, p := range d.Params {
		params[i] = c.typ(p.Type)
	}
	f := c.functionBody(d, params, c.typ(d.Result))
	if old := c.functions[f.Name]; old != nil && !old.declared.From.InLibrary() {
		c.redeclared("the function "+f.Name, d.Name.Pos(), old.declared.From)
	}
	c.functions[f.Name] = f
	c.noteFunction(d.Name, f)
}

func (c *checker) formula(d *syntax.Function, role typed.Role) *typed.Declare {
	t, position, result := c.typ(d.Result), types.Invalid, types.Invalid
	if t.Kind == types.FieldKind {
		position, result = types.Position(t.Dim), types.Tensor(t.Shape...)
	} else if t.Kind != types.InvalidKind {
		c.errorf(d.Pos(), "a formula defines one field, not a %s", t)
	}
	f := c.functionBody(d, []*types.Type{position}, result)
	c.called(f, d.Name.Pos())
	if k := types.Smooth - f.roughness; k < t.Continuity && t.Continuity != types.Smooth {
		c.log.Warnf(d.Name.Pos(), "%s is declared with continuity %d, but it probes a field that has only %d", d.Name.Text, t.Continuity, k)
	}
	value := &typed.Node{Op: typed.Formula, Type: t, Pos: d.Pos(), Function: f.Function}
	return &typed.Declare{Var: c.declare(d.Name, t, role), Value: value}
}

func (c *checker) functionBody(d *syntax.Function, params []*types.Type, result *types.Type) *function {
	f := &function{Function: &typed.Function{Name: d.Name.Text, Result: result}, declared: d.Name.Span, outside: c.scope}
	before, where, outer, loops := c.flow.fork(), c.place, c.function, c.loops
	c.place, c.function, c.loops, c.flow.ended = inFunction, f, 0, false
	c.open()
	for i, p := range d.Params {
		v := c.declare(p.Name, params[i], typed.Local)
		f.Params, c.read[v] = append(f.Params, v), true
	}
	f.Body = &typed.Body{Stmts: c.stmts(d.Body)}
	if !c.flow.ended {
		c.errorf(d.Name.Pos(), "function %s can reach its end without a return", f.Name)
	}
	c.close()
	c.place, c.function, c.loops, c.flow = where, outer, loops, before
	c.prog.Functions = append(c.prog.Functions, f.Function)
	return f
}

// called checks that f can run here, and that the globals that it reads have values by now.
func (c *checker) called(f *function, pos source.Pos) {
	for _, v := range f.reads {
		c.requireValue(v, pos)
	}
	switch {
	case f.stage == nil:
	case f.declared.From.InLibrary(): // which stage it uses is no concern of the user's
		c.allowStage(f.stage, pos, f.Name, "")
	default:
		c.allowStage(f.stage, pos, fmt.Sprintf("%s calls %s on %s, which", f.Name, f.stage.Builtin.Name, c.lineOf(f.stage.Pos, pos)), stageExample(f.stage))
	}
}

// allowStage checks that a stage runs before the strands do. Subject starts the message, and
// example is a clause in its advice, or "".
func (c *checker) allowStage(stage typed.Expr, pos source.Pos, subject, example string) {
	switch {
	case c.place == inFunction:
		c.function.stage = cmp.Or(c.function.stage, stage)
	case c.place != inSetup:
		c.errorf(pos, "%s makes a whole image, and so must run before the strands do; give its result to a global%s, and use that here", subject, example)
	}
}

func stageExample(stage typed.Expr) string {
	return fmt.Sprintf(", as in `%s result = %s(…);`", stage.Type, stage.Builtin.Name)
}
