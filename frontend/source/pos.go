package source

import (
	"cmp"
	"fmt"
	"slices"
)

// An Imported is a file that a program imports.
type Imported struct {
	Path      string // for messages
	Name      string // relative to the program's own file, so it is the same on every machine
	Text      Text
	At        Pos // the import that was the first to name it
	IsLibrary bool
}

// A Pos is a place in a file. Both numbers count from 1, and columns count
// characters. The zero Pos is no place.
type Pos struct {
	File      *Imported // nil in the program's own file
	Line, Col int32
}

// Compare orders positions as they come in the program. An imported file comes at its import.
func (p Pos) Compare(q Pos) int {
	if p.File != q.File {
		return slices.CompareFunc(p.Trail(), q.Trail(), Pos.Compare)
	}
	return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Col, q.Col))
}

// Trail returns the imports that lead from the program's own file to p, and then p.
func (p Pos) Trail() []Pos {
	if p.File == nil {
		return []Pos{p}
	}
	return append(p.File.At.Trail(), p)
}

// Right returns the position that is some characters further along the line.
func (p Pos) Right(characters int) Pos {
	p.Col += int32(characters)
	return p
}

// SameLine reports whether two positions are on one line of one file.
func (p Pos) SameLine(q Pos) bool { return p.File == q.File && p.Line == q.Line }

// Path returns that of p's file, given that of the program's own.
func (p Pos) Path(own string) string {
	if p.File == nil {
		return own
	}
	return p.File.Path
}

// Text returns that of p's file, given that of the program's own.
func (p Pos) Text(own Text) Text {
	if p.File == nil {
		return own
	}
	return p.File.Text
}

// LineName returns words for p's line, as in "line 3" or "line 3 of std/camera".
func (p Pos) LineName() string {
	if p.File == nil {
		return fmt.Sprint("line ", p.Line)
	}
	return fmt.Sprint("line ", p.Line, " of ", p.File.Name)
}

// InLibrary reports whether p is in a file of the library.
func (p Pos) InLibrary() bool { return p.File != nil && p.File.IsLibrary }

// A Span is the text from one position up to another.
type Span struct{ From, To Pos }

// Contains reports whether the character at p is in s.
func (s Span) Contains(p Pos) bool {
	return s.From.File == p.File && s.From.Compare(p) <= 0 && p.Compare(s.To) < 0
}
