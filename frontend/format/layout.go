package format

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/godiderot/diderot/frontend/source"
	"github.com/godiderot/diderot/frontend/syntax"
)

// A layout says where each token goes.
type layout struct {
	tokens
	spots      []spot
	semicolons []int // how many come before each token
}

// A spot is the place of one token.
type spot struct {
	gap
	glueBefore, glueAfter bool // no space goes there
	leads                 bool // it starts a statement or is a block's brace, so level is its indentation
	level                 int
}

// newLayout makes the choices that need no tree.
func newLayout(text string) *layout {
	l := &layout{tokens: syntax.Tokens(text), semicolons: []int{0}}
	l.spots = make([]spot, len(l.tokens))
	for i, t := range l.tokens {
		l.spots[i].gap = readGap(t.Gap)
	}
	for i, t := range l.tokens {
		s := &l.spots[i]
		s.glueAfter = isOneOf(t.Text, "([{.#:")
		s.glueBefore = isOneOf(t.Text, ")]},;.#:") || isOneOf(t.Text, "([{") && i > 0 && takesSuffix(l.tokens[i-1].Text)
		if t.Text == "," && l.tokens[i-1].Text == ":" {
			s.glueAfter = true
		}
		if isOneOf(t.Text, ",;") && s.comments == nil && l.tokens[i-1].Text != "{" {
			if t.Text == "," { // it ends the line before
				l.spots[i+1].breaks = max(l.spots[i+1].breaks, min(1, s.breaks))
			}
			s.breaks = 0
		}
		if l.semicolons = append(l.semicolons, l.semicolons[i]); t.Text == ";" {
			l.semicolons[i+1]++
		}
	}
	l.spots[0].leads, l.spots[len(l.spots)-1].leads = true, true
	return l
}

// takesSuffix reports whether a bracket after this token is a call or a subscript, and so
// takes no space before it.
func takesSuffix(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return (source.IsNameChar(last) || strings.ContainsRune(")]}", last)) &&
		!slices.Contains([]string{"if", "else", "foreach", "in", "return", "initially"}, text)
}

// lead marks token i as the start of a statement at this level. With ownLine, it also starts a
// line.
func (l *layout) lead(i, level int, ownLine bool) {
	s := &l.spots[i]
	if s.leads, s.level = true, level; ownLine && i > 0 && !s.breaksLine() {
		s.breaks = 1
	}
}

// join moves a token up to the one before, unless a comment is in the way.
func (l *layout) join(i int) {
	if l.spots[i].comments == nil {
		l.spots[i].breaks = 0
	}
}

// pad puts spaces before a pair of brackets, and inside them.
func (l *layout) pad(open, closing int) {
	l.spots[open].glueBefore, l.spots[open].glueAfter, l.spots[closing].glueBefore = false, false, closing == open+1
}

func (l *layout) program(p *syntax.Program) {
	for _, s := range p.Globals {
		l.line(s, 0, true)
	}
	l.method(p.Initialize, 0)
	if p.Strand == nil {
		return
	}
	l.strand(p.Strand)
	l.method(p.Start, 0)
	l.method(p.Update, 0)
	first, last := l.around(p.Create)
	if l.lead(first, 0, true); l.tokens[last].Text == ";" {
		last--
	}
	l.join(first + 1)
	l.pad(first+1, last)
	l.space(p.Create, false)
}

func (l *layout) strand(s *syntax.Strand) {
	open, closing := l.around(s)
	l.lead(open, 0, true)
	for _, p := range s.Params {
		l.space(p, false)
		_, open = l.around(p.Name)
	}
	for l.tokens[open].Text != "{" {
		open++
	}
	l.braces(open, closing, 0, true)
	for _, d := range s.State {
		l.line(d, 1, true)
	}
	for _, m := range []*syntax.Block{s.Initialize, s.Start, s.Update, s.Stabilize} {
		l.method(m, 1)
	}
}

// method lays out a word and its block, which may be nil.
func (l *layout) method(b *syntax.Block, level int) {
	if b != nil {
		l.lead(l.at(b.Span.From)-1, level, true)
		l.body(b, level)
	}
}

func (l *layout) braces(open, closing, level int, ownLines bool) {
	l.pad(open, closing)
	l.lead(open, level, false)
	l.lead(closing, level, ownLines)
	if s := &l.spots[open+1]; s.comments == nil {
		s.breaks = min(s.breaks, 1)
	}
	l.spots[closing].breaks = min(l.spots[closing].breaks, 1)
	if l.tokens[open-1].Text != ";" && l.tokens[open-1].Text != "{" && l.tokens[open-1].Text != "}" {
		l.join(open)
	}
}

// line lays out one of a list of statements.
func (l *layout) line(s syntax.Stmt, level int, ownLine bool) {
	if first, _ := l.around(s); l.tokens[first].Text != ";" {
		l.stmt(s, level)
		l.lead(first, level, ownLine)
	}
}

// body lays out the body of an if, a loop, a method or a function.
func (l *layout) body(s syntax.Stmt, level int) {
	first, _ := l.around(s)
	if l.tokens[first].Text != "{" && l.spots[first].breaksLine() {
		level++
	}
	l.lead(first, level, false)
	l.stmt(s, level)
}

// spreads reports whether a block takes several lines. A short one may stay on one.
func (l *layout) spreads(b *syntax.Block) bool {
	const most = 3
	first, last := l.around(b)
	return b.Span.From.Line != b.Span.To.Line || l.semicolons[last]-l.semicolons[first] > most
}

func (l *layout) stmt(s syntax.Stmt, level int) {
	switch s := s.(type) {
	case *syntax.Block:
		if first, last := l.around(s); first != last {
			l.braces(first, last, level, l.spreads(s))
		}
		for _, inner := range s.Stmts {
			l.line(inner, level+1, l.spreads(s))
		}
	case *syntax.If:
		l.space(s.Cond, false)
		l.body(s.Then, level)
		if s.Else == nil {
			return
		}
		_, last := l.around(s.Then)
		if b, ok := s.Then.(*syntax.Block); ok && l.spreads(b) {
			l.join(last + 1)
		}
		l.lead(last+1, level, false)
		l.body(s.Else, level)
	case *syntax.Foreach:
		l.space(s.Var, false)
		l.space(s.In, false)
		l.body(s.Body, level)
	case *syntax.While:
		l.spots[l.at(s.Pos())+1].glueBefore = false // the word is not reserved, so it looked like a call
		l.space(s.Cond, false)
		l.body(s.Body, level)
	case *syntax.Function:
		for _, n := range syntax.Children(s) {
			if n == syntax.Node(s.Body) && l.tokens[l.at(s.Body.Pos())].Text == "{" {
				l.body(s.Body, level)
			} else {
				l.space(n, false)
			}
		}
	case *syntax.Import, *syntax.Decl, *syntax.Assign, *syntax.Print, *syntax.Return, *syntax.New, *syntax.Jump:
		l.space(s, false)
	default:
		panic("format: unknown kind of statement")
	}
}
