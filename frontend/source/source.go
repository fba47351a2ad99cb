// Package source holds positions in a Diderot file and the messages that refer
// to them. It is not a stable API.
package source

import (
	"fmt"
	"slices"
	"strings"
)

// A Diagnostic is an error or a warning about a program.
type Diagnostic struct {
	File    string // the path of the program's own file
	Pos     Pos
	Other   Pos  // a second place to show, such as an earlier declaration, if there is one
	Span    Span // around Pos, if it is known
	Warning bool
	Message string
}

// OtherPlace is what is said at a diagnostic's Other.
const OtherPlace = "this is the other place"

func (d Diagnostic) Error() string {
	place := d.File
	if d.Pos != (Pos{}) {
		place = fmt.Sprintf("%s:%d:%d", d.Pos.Path(d.File), d.Pos.Line, d.Pos.Col)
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

// maxDiagnostics limits the errors, and the warnings, that one program can cause.
const maxDiagnostics = 50

// A Log collects the diagnostics of one program.
type Log struct {
	File             string
	errors, warnings List
	spans            map[Pos]Span
}

// Errorf records an error, unless the place has one already.
func (l *Log) Errorf(pos Pos, format string, args ...any) {
	l.add(&l.errors, Diagnostic{File: l.File, Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// Clashf is Errorf for a fault that lies in two places.
func (l *Log) Clashf(pos, other Pos, format string, args ...any) {
	l.add(&l.errors, Diagnostic{File: l.File, Pos: pos, Other: other, Message: fmt.Sprintf(format, args...)})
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
