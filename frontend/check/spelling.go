package check

import (
	"fmt"
	"slices"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
)

// hides reports whether a declaration keeps a word from standing for its symbol here.
func (c *checker) hides(s syntax.Spelling) bool {
	if s.Operands == 0 {
		return c.scope.lookup(s.Word) != nil
	}
	return c.functions[s.Word] != nil || c.canProbe(s.Word)
}

// spelling returns what e stands for, if it is the word for a symbol.
func (c *checker) spelling(e syntax.Expr) (syntax.Spelling, bool) {
	name, ok := e.(*syntax.Name)
	if !ok {
		return syntax.Spelling{}, false
	}
	s, ok := syntax.SpellingOf(name.Text)
	return s, ok && (name.Text != s.Word || !c.hides(s))
}

// inSymbols returns ∇F for grad(F), and so on. It returns any other expression as it is.
func (c *checker) inSymbols(e syntax.Expr) syntax.Expr {
	call, ok := e.(*syntax.Call)
	if !ok {
		return e
	}
	s, ok := c.spelling(call.Fun)
	if !ok || s.Operands == 0 || s.Operands != len(call.Args) {
		return e
	}
	c.words[call.Pos()] = call.Fun.Place().Span
	op := &syntax.Operation{Op: s.Symbol, Args: slices.Clone(call.Args)}
	op.At = call.At
	return op
}

// shown returns an operator as the one at pos is spelled: as a symbol, or as a word.
func (c *checker) shown(op string, pos source.Pos) string {
	if _, isWord := c.words[pos]; isWord {
		s, _ := syntax.SpellingOf(op)
		return s.Word
	}
	if op == "|" {
		return "|…|"
	}
	return op
}

// inSpelling returns the example in words if the operator at pos is spelled as a word, and
// otherwise the one in symbols.
func (c *checker) inSpelling(pos source.Pos, symbols, words string) string {
	if _, isWord := c.words[pos]; isWord {
		return words
	}
	return symbols
}

// hidingHint returns a clause on how to write a symbol, if the callee is a declaration that
// hides the symbol's word.
func hidingHint(callee syntax.Expr) string {
	if name, ok := callee.(*syntax.Name); ok {
		if s, ok := syntax.SpellingOf(name.Text); ok && s.Operands > 0 {
			return fmt.Sprintf(` (here %s is your own; \%[1]s is %s)`, s.Word, s.Symbol)
		}
	}
	return ""
}

// noteSymbol records the use of an operator or of π, and the text that it applies to, if it
// has a spelling as a word.
func (c *checker) noteSymbol(symbol string, at *syntax.At) {
	if s, ok := syntax.SpellingOf(symbol); ok && c.Notes != nil {
		_, isWord := c.words[at.Start]
		c.Notes.Symbols[at.Start] = syntax.SymbolUse{IsWord: isWord, Hidden: c.hides(s) || c.hiding == s.Word, Reach: at.Span}
	}
}
