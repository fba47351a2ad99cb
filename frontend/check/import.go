package check

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
)

// foresee notes where each of the program's own globals is first declared.
func (c *checker) foresee(globals []syntax.Stmt) {
	for _, s := range slices.Backward(globals) {
		if imported, ok := s.(*syntax.Import); !ok {
			c.later[declaredName(s).Text] = s
		} else if imported.File != nil && !isLibrary(imported.File) {
			c.foresee(imported.File.Globals)
		}
	}
}

func isLibrary(file *syntax.Program) bool { return file.File.IsLibrary }

// imported checks the globals of a user's file as if they stood in place of its import.
func (c *checker) imported(s *syntax.Import) {
	if s.File == nil {
		return
	}
	c.note(s.Name.Span, func() Meaning {
		start := source.Pos{File: s.File.File, Line: 1, Col: 1}
		return Meaning{Form: fmt.Sprintf("import %q", s.Name.Text), Declared: source.Span{From: start, To: start}}
	})
	defer func(version syntax.Version) { c.version = version }(c.version)
	if c.version = s.File.Version; isLibrary(s.File) {
		c.libraryFile(s.File)
	} else {
		c.globals(s.File.Globals)
	}
}

// libraryFile checks a file of the library. That has only functions, so what is not called costs
// nothing. They see none of the program's names, and the program sees those that it does not hide.
func (c *checker) libraryFile(file *syntax.Program) {
	programScope, programFunctions := c.scope, c.functions
	c.scope, c.functions = nil, c.library
	for _, s := range file.Globals {
		if imported, ok := s.(*syntax.Import); ok {
			c.imported(imported)
		} else {
			c.namedFunction(s.(*syntax.Function))
		}
	}
	c.scope, c.functions = programScope, programFunctions
	for name, f := range c.library {
		if c.functions[name] == nil {
			c.functions[name] = f
		}
	}
}

// redeclared reports a second declaration of what the subject names, and shows the first.
func (c *checker) redeclared(subject string, pos, first source.Pos) {
	c.log.Clashf(pos, first, "%s is already declared, on %s", subject, c.lineOf(first, pos))
}

// lineOf names the line of a position, for a message about another.
func (c *checker) lineOf(pos, from source.Pos) string {
	if pos.File == from.File {
		return fmt.Sprint("line ", pos.Line)
	}
	return fmt.Sprint("line ", pos.Line, " of ", pos.Path(c.log.File))
}
