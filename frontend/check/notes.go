package check

import (
	"fmt"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// Notes is what checking finds out about the text of a program's own file, whether it has errors or not.
type Notes struct {
	Meanings map[source.Span]Meaning // of names and operators
	Types    map[source.Span]string  // of expressions
	Symbols  map[source.Pos]syntax.SymbolUse
}

// NewNotes returns empty notes.
func NewNotes() *Notes {
	return &Notes{map[source.Span]Meaning{}, map[source.Span]string{}, map[source.Pos]syntax.SymbolUse{}}
}

// A Meaning is what a name or an operator stands for.
type Meaning struct {
	Form     string // its declaration, in source syntax
	Doc      string
	Declared source.Span // zero for what is predefined
}

func nameSpan(name string, pos source.Pos) source.Span {
	return source.Span{From: pos, To: pos.Right(len([]rune(name)))}
}

func (c *checker) note(at source.Span, meaning func() Meaning) {
	if c.Notes != nil && at.From.File == nil {
		c.Notes.Meanings[at] = meaning()
	}
}

func (c *checker) noteType(e syntax.Expr, t *types.Type) {
	if c.Notes != nil && e.Pos().File == nil && t.Kind != types.InvalidKind {
		c.Notes.Types[e.Place().Span] = c.typeName(t)
	}
}

func (c *checker) noteVar(pos source.Pos, v *typed.Var) {
	c.note(nameSpan(v.Name, pos), func() Meaning {
		m := Meaning{Form: c.typeName(v.Type) + " " + v.Name, Declared: nameSpan(v.Name, v.Pos)}
		switch in := c.inputs[v]; {
		case in != nil:
			m.Form, m.Doc = "input "+m.Form, in.Doc
		case v.Role == typed.Constant:
			m.Form = "const " + m.Form
		case v.Output:
			m.Form = "output " + m.Form
		}
		return m
	})
}

func (c *checker) signature(name string, params []*typed.Var) string {
	forms := make([]string, len(params))
	for i, p := range params {
		forms[i] = c.typeName(p.Type) + " " + p.Name
	}
	return name + "(" + strings.Join(forms, ", ") + ")"
}

func (c *checker) noteFunction(name *syntax.Name, f *function) {
	c.note(name.Span, func() Meaning {
		pos := f.declared.From
		return Meaning{Form: "function " + c.typeName(f.Result) + " " + c.signature(f.Name, f.Params), Doc: pos.Text(c.text).CommentAbove(pos.Line), Declared: f.declared}
	})
}

func (c *checker) noteStrand(pos source.Pos) {
	c.note(nameSpan(c.prog.Name, pos), func() Meaning {
		return Meaning{Form: "strand " + c.signature(c.prog.Name, c.prog.Params), Declared: c.strandName}
	})
}

// noteBuiltin records the meaning that x, which may be invalid, gives to a builtin.
func (c *checker) noteBuiltin(at source.Span, x typed.Expr) {
	if x.Op == typed.Apply {
		c.note(at, func() Meaning {
			form := fmt.Sprintf("%s (%s) -> %s", c.shown(x.Builtin.Name, at.From), c.typeNames(x.Args), c.typeName(x.Type))
			return Meaning{Form: form, Doc: x.Builtin.Doc}
		})
	}
}
