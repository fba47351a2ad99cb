package check

import (
	"fmt"
	"maps"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
	"github.com/godiderot/diderot/frontend/typed"
	"github.com/godiderot/diderot/frontend/types"
)

// foresee notes where each of the program's own globals is first declared.
func (c *checker) foresee(globals []syntax.Stmt) {
	for _, s := range slices.Backward(globals) {
		if imported, ok := s.(*syntax.Import); !ok {
			c.later[declaredName(s).Text] = s
		} else if imported.File != nil && !imported.IsRepeat && !isLibrary(imported.File) {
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
	if s.IsRepeat {
		return
	}
	defer func(version syntax.Version) { c.version = version }(c.version)
	if c.version = s.File.Version; isLibrary(s.File) {
		c.libraryFile(s.File)
	} else {
		c.userFile(s.File)
	}
}

// userFile checks a file of the user's. It can use what is declared above its import. But where such
// a name hides a predefined one, it keeps that meaning, so that it does the same for every importer.
func (c *checker) userFile(file *syntax.Program) {
	var own map[*source.Imported]bool
	isInTheWay := func(name string, declared source.Pos) bool {
		if declared.InLibrary() || !c.isPredefined(name) {
			return false
		}
		if own == nil {
			own = map[*source.Imported]bool{}
			addWithImports(own, file)
		}
		return !own[declared.File]
	}
	vars, functions := maps.Clone(c.scope.vars), maps.Clone(c.functions)
	maps.DeleteFunc(vars, func(name string, v *typed.Var) bool {
		_, isKernel := c.Universe.Kernels[name]
		canHide := isKernel || name == "pi" || v.Type.Kind == types.FieldKind
		return !canHide || !isInTheWay(name, v.Pos)
	})
	maps.DeleteFunc(functions, func(name string, f *function) bool { return !isInTheWay(name, f.declared.From) })
	for name := range vars {
		delete(c.scope.vars, name)
	}
	for name := range functions {
		if delete(c.functions, name); c.library[name] != nil {
			c.functions[name] = c.library[name]
		}
	}

	c.globals(file.Globals)

	for name, v := range vars {
		if again := c.scope.vars[name]; again != nil {
			c.redeclared(name, again.Pos, v.Pos)
		}
	}
	for name, f := range functions {
		if again := c.functions[name]; again != nil && !again.declared.From.InLibrary() {
			c.redeclared("the function "+name, again.declared.From, f.declared.From)
		}
	}
	maps.Copy(c.scope.vars, vars)
	maps.Copy(c.functions, functions)
}

// isPredefined reports whether a name means something in a program that does not declare it, but may import the library.
func (c *checker) isPredefined(name string) bool {
	_, isKernel := c.Universe.Kernels[name]
	_, isWord := syntax.SpellingOf(name)
	return isKernel || isWord || c.isBuiltin(name) || c.ImportOf != nil && c.ImportOf(name) != ""
}

func addWithImports(files map[*source.Imported]bool, file *syntax.Program) {
	files[file.File] = true
	for _, global := range file.Globals {
		if s, ok := global.(*syntax.Import); ok && s.File != nil && !files[s.File.File] {
			addWithImports(files, s.File)
		}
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
