// Package format lays out source text in one way, and spells its symbols as symbols
// or as words. It is not a stable API.
//
// Layout changes only the space between tokens, so it keeps every comment and the
// meaning. As gofmt does, it leaves the choice of where a long line breaks to the writer.
package format

import (
	"slices"
	"strings"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
)

// Source returns the text of a file, laid out. Syntax errors come as a [source.List].
func Source(file, text string) (string, error) {
	log := &source.Log{File: file}
	tree := syntax.Parse(text, log)
	if err := log.Err(); err != nil {
		return "", err
	}
	l := newLayout(text)
	l.program(tree)
	formatted := l.print()
	if !slices.EqualFunc(l.tokens, syntax.Tokens(formatted), func(a, b syntax.Token) bool { return a.Text == b.Text }) {
		log.Errorf(source.Pos{}, "internal error in the formatter: it would have changed more than the layout")
		return "", log.Err()
	}
	return formatted, nil
}

// tokens finds a file's tokens by the nodes that they belong to.
type tokens []syntax.Token

func (t tokens) at(pos source.Pos) int {
	i, _ := slices.BinarySearchFunc(t, pos, func(t syntax.Token, pos source.Pos) int { return t.From.Compare(pos) })
	return i
}

// within returns the first and the last token of a span.
func (t tokens) within(s source.Span) (first, last int) { return t.at(s.From), t.at(s.To) - 1 }

// around returns the first and the last token of n, with its parentheses.
func (t tokens) around(n syntax.Node) (first, last int) { return t.within(n.Place().Outer) }

func isOneOf(text, marks string) bool { return len(text) == 1 && strings.Contains(marks, text) }
