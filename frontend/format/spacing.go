package format

import (
	"slices"

	"github.com/godiderot/diderot/frontend/syntax"
)

// snug lists the binary operators that never have spaces.
var snug = []string{"*", "/", "•", "⊗", "^", "..", "#"}

// parts spaces the operators and the brackets in n. Where an operator has no spaces,
// those that it takes its operands from are tight too, so that a%b*c cannot mislead.
func (l *layout) parts(n syntax.Node, tight bool) {
	first, last := l.within(n.Place().Span)
	tight = tight && n.Place().Span == n.Place().Outer
	tightParts := false
	switch n := n.(type) {
	case *syntax.Operation:
		op := &l.spots[l.at(n.Pos())]
		switch {
		case n.Op == "|":
			l.spots[first].glueAfter, l.spots[last].glueBefore = true, true
			l.spots[last+1].glueBefore = l.spots[last+1].glueBefore || isOneOf(l.tokens[last+1].Text, "([")
		case len(n.Args) == 1:
			op.glueAfter, tightParts = true, tight && n.Op != "real"
		case n.Op != "||":
			tightParts = tight || slices.Contains(snug, n.Op)
			op.glueBefore, op.glueAfter = tightParts, tightParts
		}
	case *syntax.Comprehension:
		l.pad(first, last)
	case *syntax.Decl:
		if _, name := l.around(n.Name); n.Role == syntax.Input && l.tokens[name+1].Text == "(" {
			l.spots[name+1].glueBefore = false
		}
	case *syntax.Type:
		l.closeCommas(n.Shape)
	case *syntax.Filled:
		l.closeCommas(n.Shape)
	case *syntax.Index:
		l.closeCommas(n.Indices)
		tightParts = true
	}
	for _, child := range syntax.Children(n) {
		l.parts(child, tightParts)
	}
}

// closeCommas leaves no space in a shape or a list of indices.
func (l *layout) closeCommas(list []syntax.Expr) {
	for _, e := range list {
		if e == nil {
			continue
		}
		if _, last := l.around(e); l.tokens[last+1].Text == "," {
			l.spots[last+1].glueAfter = true
		}
	}
}

// spaced reports whether a space goes before a token, on the line of the one before.
func (l *layout) spaced(i int) bool {
	a, b := l.tokens[i-1], l.tokens[i]
	switch {
	case a.Text == "|" && b.Text == "|":
		return b.Gap != ""
	case !l.spots[i-1].glueAfter && !l.spots[i].glueBefore:
		return true
	case b.Text != "" && b.Text[0] == '.': // it may become part of a number
		return syntax.Tokens(a.Text + b.Text)[0].Text != a.Text
	}
	return false
}
