package source

import (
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

// Extent returns what a diagnostic is about: its span, or else the word or the
// character at its position.
func (t Text) Extent(d Diagnostic) Span {
	if d.Span != (Span{}) {
		return d.Span
	}
	line, end := t.Line(d.Pos.Line), d.Pos
	for 0 < end.Col && int(end.Col) <= len(line) && IsNameChar(line[end.Col-1]) {
		end.Col++
	}
	end.Col = max(end.Col, d.Pos.Col+1)
	return Span{d.Pos, end}
}

// IsNameChar reports whether r may follow the first letter of a name.
func IsNameChar(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsMark(r) || '0' <= r && r <= '9' || r == '_' || r == '\''
}
