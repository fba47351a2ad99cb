package format

import (
	"slices"

	"github.com/godiderot/diderot/frontend/syntax"
)

// snug lists the binary operators that never have spaces.
var snug = []string{"*", "/", "•", "⊗", "^", "..", "#"}

// space decides the spaces around the operators and the brackets in n. If an operator has no
// spaces, neither do those in its operands, so that a % b*c cannot suggest the wrong grouping.
// Tight says that n is such an operand.
func (l *layout) space(n syntax.Node, tight bool) {
	first, last := l.within(n.Place().Span)
	tight = tight && n.Place().Span == n.Place().Outer
	tightOperands := false
	switch n := n.(type) {
	case *syntax.Operation:
		op := &l.spots[l.at(n.Pos())]
		switch {
		case n.Op == "|":
			l.spots[first].glueAfter, l.spots[last].glueBefore = true, true
			l.spots[last+1].glueBefore = l.spots[last+1].glueBefore || isOneOf(l.tokens[last+1].Text, "([")
		case len(n.Args) == 1:
			op.glueAfter, tightOperands = true, tight && n.Op != "real" && n.Op != "int"
		case n.Op != "||":
			tightOperands = tight || slices.Contains(snug, n.Op)
			op.glueBefore, op.glueAfter = tightOperands, tightOperands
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
		tightOperands = true
	}
	for _, child := range syntax.Children(n) {
		l.space(child, tightOperands)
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
	case b.Text != "" && b.Text[0] == '.': // without a space, the point may join a number
		return syntax.Tokens(a.Text + b.Text)[0].Text != a.Text
	}
	return false
}
