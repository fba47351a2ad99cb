package format

import (
	"strings"

	"github.com/rivo/uniseg"
)

const tab = 4

// A printer writes the lines of a layout.
type printer struct {
	*layout
	lines    []*line
	level    int       // of the statement
	brackets []bracket // that are open
}

type line struct {
	indent  int
	text    strings.Builder
	width   int
	comment string // at its end, to be lined up with its neighbours'
}

// A bracket says how to indent the lines in it, and one that starts by closing it.
type bracket struct{ inside, closing int }

func (l *layout) print() string {
	p := &printer{layout: l}
	for i, t := range l.tokens {
		p.token(i, t.Text)
	}
	return p.String()
}

func (p *printer) last() *line { return p.lines[len(p.lines)-1] }

func (p *printer) write(text string) {
	p.last().text.WriteString(text)
	p.last().width += uniseg.StringWidth(text)
}

// separate starts a line if there are breaks, and otherwise writes a space if one is wanted.
// It reports whether it started a line.
func (p *printer) separate(breaks, indent int, space bool) bool {
	switch {
	case p.lines == nil:
	case breaks > 1:
		p.lines = append(p.lines, &line{})
	case breaks == 0 && space:
		p.write(" ")
		return false
	case breaks == 0:
		return false
	}
	p.lines = append(p.lines, &line{indent: indent})
	p.write(strings.Repeat(" ", indent))
	return true
}

// indents returns the indentation of a line that a token starts, and of comments above it.
func (p *printer) indents(i int) (token, comments int) {
	s, closes := p.spots[i], isOneOf(p.tokens[i].Text, ")]}")
	switch n := len(p.brackets); {
	case s.leads && closes:
		return tab * s.level, tab * (s.level + 1)
	case s.leads:
		return tab * s.level, tab * s.level
	case n == 0:
		return tab * (p.level + 1), tab * (p.level + 1)
	case closes:
		return p.brackets[n-1].closing, p.brackets[n-1].inside
	default:
		return p.brackets[n-1].inside, p.brackets[n-1].inside
	}
}

func (p *printer) token(i int, text string) {
	s := p.spots[i]
	indent, commentIndent := p.indents(i)
	for n, c := range s.comments {
		endsLine := n+1 < len(s.comments) && s.comments[n+1].breaks > 0 || n+1 == len(s.comments) && (s.breaks > 0 || text == "")
		switch {
		case endsLine && s.leads && (s.breaks > 0 || text == "") && p.continues(c, len(s.margin), indent):
			above := p.last()
			p.lines = append(p.lines, &line{indent: above.indent, comment: c.lines[0]})
			p.write(strings.Repeat(" ", above.width))
		case endsLine || n+1 < len(s.comments):
			p.comment(c, commentIndent, endsLine)
		default:
			p.comment(c, indent, false)
		}
	}
	if text == "" {
		return
	}
	p.separate(s.breaks, indent, s.comments != nil && !isOneOf(text, ",;") || s.comments == nil && i > 0 && p.spaced(i))
	p.write(text)
	switch {
	case s.leads:
		p.level = s.level
	case isOneOf(text, "([{"):
		p.open(i)
	case isOneOf(text, ")]}"):
		p.brackets = p.brackets[:len(p.brackets)-1]
	}
}

// open records the bracket that token i opens. Lines inside it are aligned with the token
// after it, or are indented one level if that token starts a line.
func (p *printer) open(i int) {
	const deepest = 120 // keeps the text of absurd programs small
	b := bracket{inside: p.last().width, closing: p.last().indent}
	if !p.spots[i].glueAfter {
		b.inside++
	}
	if p.spots[i+1].breaksLine() || b.inside > deepest {
		b.inside = min(b.closing+tab, deepest)
	}
	p.brackets = append(p.brackets, b)
}

// continues reports whether c continues the comment at the end of the line above. It does if
// it stands well to the right of the next statement, both at that statement's old indentation,
// was, and at its new one, will.
func (p *printer) continues(c comment, was, will int) bool {
	return p.lines != nil && p.last().comment != "" && c.breaks == 1 && len(c.lines) == 1 && len(c.margin) > was+tab && p.last().width > will+tab
}

func (p *printer) comment(c comment, indent int, endsLine bool) {
	if endsLine && c.breaks == 0 && len(c.lines) == 1 && p.lines != nil {
		p.last().comment = c.lines[0]
		return
	}
	lines := c.lines
	if p.separate(c.breaks, indent, true) {
		lines = c.moved(strings.Repeat(" ", indent))
	}
	p.write(lines[0])
	for _, text := range lines[1:] {
		p.lines = append(p.lines, &line{indent: indent})
		p.write(text)
	}
}

// String returns the lines, with the comments at the ends of neighbours lined up.
func (p *printer) String() string {
	const widest = 100 // a longer line does not push the others' comments away
	var text strings.Builder
	column, until := 0, 0
	for n, l := range p.lines {
		if n >= until {
			for column, until = 0, n; until < len(p.lines) && p.lines[until].comment != "" && p.lines[until].indent == l.indent; until++ {
				if width := p.lines[until].width; width <= widest {
					column = max(column, width)
				}
			}
		}
		if text.WriteString(l.text.String()); l.comment != "" {
			text.WriteString(strings.Repeat(" ", 2+max(0, column-l.width)) + l.comment)
		}
		text.WriteByte('\n')
	}
	return text.String()
}
