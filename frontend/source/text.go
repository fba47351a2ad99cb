package source

import (
	"slices"
	"strings"
	"unicode"
)

// A Text is the lines of a file, without their ends.
type Text []string

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Lines splits a file as positions count it.
func Lines(file string) Text {
	return strings.Split(lineEnds.Replace(strings.TrimPrefix(file, "\ufeff")), "\n")
}

// Line returns the characters of the line with this number, or none.
func (t Text) Line(n int32) []rune {
	if n < 1 || int(n) > len(t) {
		return nil
	}
	return []rune(t[n-1])
}

// Extent returns what a diagnostic is about: its span, or else the word, the string or the
// character at its position.
func (t Text) Extent(d Diagnostic) Span {
	if d.Span != (Span{}) {
		return d.Span
	}
	line, end := t.Line(d.Pos.Line), d.Pos
	for 0 < end.Col && int(end.Col) <= len(line) && IsNameChar(line[end.Col-1]) {
		end.Col++
	}
	if rest := line[min(len(line), max(0, int(d.Pos.Col)-1)):]; len(rest) > 0 && rest[0] == '"' {
		end = end.Right(slices.Index(rest[1:], '"') + 2)
	}
	end.Col = max(end.Col, d.Pos.Col+1)
	return Span{d.Pos, end}
}

// IsNameChar reports whether r may follow the first letter of a name.
func IsNameChar(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsMark(r) || '0' <= r && r <= '9' || r == '_' || r == '\''
}

// Within returns the text of a span, with its lines joined by newlines.
func (t Text) Within(s Span) string {
	var lines []string
	for n := s.From.Line; n <= s.To.Line; n++ {
		line := t.Line(n)
		if n == s.To.Line {
			line = line[:min(len(line), int(s.To.Col)-1)]
		}
		if n == s.From.Line {
			line = line[min(len(line), int(s.From.Col)-1):]
		}
		lines = append(lines, string(line))
	}
	return strings.Join(lines, "\n")
}

// CommentAbove returns the text of the // comments that fill the lines just above one, as one line.
func (t Text) CommentAbove(line int32) string {
	comment := ""
	for n := line - 1; ; n-- {
		text, isComment := strings.CutPrefix(strings.TrimSpace(string(t.Line(n))), "//")
		if !isComment {
			return strings.TrimSpace(comment)
		}
		comment = strings.TrimSpace(text) + " " + comment
	}
}
