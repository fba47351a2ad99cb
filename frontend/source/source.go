// Package source holds positions in a Diderot file and the messages that refer
// to them. It is not a stable API.
package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Pos is a place in a file. Both numbers count from 1, and columns count
// characters. The zero Pos is no place.
type Pos struct{ Line, Col int32 }

// Compare orders positions as they come in the file.
func (p Pos) Compare(q Pos) int {
	return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Col, q.Col))
}

// A Span is the text from one position up to another.
type Span struct{ From, To Pos }

// Contains reports whether the character at p is in s.
func (s Span) Contains(p Pos) bool { return s.From.Compare(p) <= 0 && p.Compare(s.To) < 0 }

// A Diagnostic is an error or a warning about a program.
type Diagnostic struct {
	File    string
	Pos     Pos
	Span    Span // around Pos, if it is known
	Warning bool
	Message string
}

func (d Diagnostic) Error() string {
	place := d.File
	if d.Pos != (Pos{}) {
		place = fmt.Sprintf("%s:%d:%d", d.File, d.Pos.Line, d.Pos.Col)
	}
	if d.Warning {
		return place + ": warning: " + d.Message
	}
	return place + ": " + d.Message
}

// A List is diagnostics in source order.
type List []Diagnostic

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, d := range l {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// maxDiagnostics limits the errors, and the warnings, that one file can cause.
const maxDiagnostics = 50

// A Log collects the diagnostics of one file.
type Log struct {
	File             string
	errors, warnings List
	spans            map[Pos]Span
}

// Errorf records an error, unless the place has one already.
func (l *Log) Errorf(pos Pos, format string, args ...any) {
	l.add(&l.errors, Diagnostic{File: l.File, Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// Oncef is Errorf, but does nothing if the same message has been logged for another place.
func (l *Log) Oncef(pos Pos, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if !slices.ContainsFunc(l.errors, func(d Diagnostic) bool { return d.Message == message }) {
		l.Errorf(pos, "%s", message)
	}
}

// Warnf records a warning.
func (l *Log) Warnf(pos Pos, format string, args ...any) {
	l.add(&l.warnings, Diagnostic{File: l.File, Pos: pos, Warning: true, Message: fmt.Sprintf(format, args...)})
}

// Cover gives a span to the diagnostics at pos: to an error there that has none yet, and to
// those logged later. Callers cover nested expressions from the inside out, so an error keeps
// the innermost span.
func (l *Log) Cover(pos Pos, span Span) {
	if at, found := l.errors.find(pos); found && l.errors[at].Span == (Span{}) {
		l.errors[at].Span = span
	}
	if l.spans == nil {
		l.spans = map[Pos]Span{}
	}
	l.spans[pos] = span
}

func (l List) find(pos Pos) (at int, found bool) {
	return slices.BinarySearchFunc(l, pos, func(d Diagnostic, pos Pos) int { return d.Pos.Compare(pos) })
}

func (l *Log) add(list *List, d Diagnostic) {
	if at, taken := list.find(d.Pos); !taken && len(*list) < maxDiagnostics {
		d.Span = l.spans[d.Pos]
		*list = slices.Insert(*list, at, d)
	}
}

// Err returns the errors as a [List], or nil if there are none.
func (l *Log) Err() error {
	if len(l.errors) == 0 {
		return nil
	}
	return l.errors
}

// Warnings returns the warnings.
func (l *Log) Warnings() List { return l.warnings }
