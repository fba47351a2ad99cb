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

// A Diagnostic is an error or a warning about a program.
type Diagnostic struct {
	File    string
	Pos     Pos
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

// maxDiagnostics bounds what a file of noise can print.
const maxDiagnostics = 50

// A Log collects the diagnostics of one file.
type Log struct {
	File             string
	errors, warnings List
}

// Errorf records an error, unless the place has one already.
func (l *Log) Errorf(pos Pos, format string, args ...any) {
	l.add(&l.errors, Diagnostic{File: l.File, Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// Warnf records a warning.
func (l *Log) Warnf(pos Pos, format string, args ...any) {
	l.add(&l.warnings, Diagnostic{File: l.File, Pos: pos, Warning: true, Message: fmt.Sprintf(format, args...)})
}

func (l *Log) add(list *List, d Diagnostic) {
	at, taken := slices.BinarySearchFunc(*list, d, func(a, b Diagnostic) int { return a.Pos.Compare(b.Pos) })
	if !taken && len(*list) < maxDiagnostics {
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
