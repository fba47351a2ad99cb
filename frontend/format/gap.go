package format

import (
	"strings"
	"unicode"

	"github.com/godiderot/diderot/frontend/source"
)

// A gap is the comments and the line breaks between two tokens.
type gap struct {
	comments []comment
	breaks   int    // after the last comment
	margin   string // the space between the last break or comment and the token
}

type comment struct {
	breaks int      // before it
	margin string   // the space before it on its line
	lines  []string // with no space at their ends
}

func readGap(text string) (g gap) {
	for {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		space := source.Lines(text[:len(text)-len(rest)])
		if g.breaks, g.margin = len(space)-1, space[len(space)-1]; rest == "" {
			return g
		}
		end := strings.IndexAny(rest, "\r\n")
		switch {
		case strings.HasPrefix(rest, "/*"):
			end = strings.Index(rest[2:], "*/") + 4
		case end < 0:
			end = len(rest)
		}
		c := comment{breaks: g.breaks, margin: g.margin}
		for _, line := range source.Lines(rest[:end]) {
			c.lines = append(c.lines, strings.TrimRightFunc(line, unicode.IsSpace))
		}
		g.comments, text = append(g.comments, c), rest[end:]
	}
}

// breaksLine reports whether the token after g is on a line of its own, but for comments.
func (g gap) breaksLine() bool {
	for _, c := range g.comments {
		if c.breaks > 0 {
			return true
		}
	}
	return g.breaks > 0
}

// moved returns the lines of a comment that starts a line, indented to a new margin. If some
// line does not start with the old margin, they stay as they are.
func (c comment) moved(margin string) []string {
	lines := []string{c.lines[0]}
	for _, line := range c.lines[1:] {
		rest, ok := strings.CutPrefix(line, c.margin)
		switch {
		case line == "":
		case !ok:
			return c.lines
		default:
			line = margin + rest
		}
		lines = append(lines, line)
	}
	return lines
}
