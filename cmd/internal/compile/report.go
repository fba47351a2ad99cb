package compile

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/frontend/source"
)

// Load reads, checks and lowers a file. It writes warnings to w, and gives errors
// their lines of source.
func Load(path string, options Options, w io.Writer) (*Program, error) {
	src, err := Read(path)
	if err != nil {
		return nil, err
	}
	p, err := Lower(src, options)
	if err != nil {
		return nil, src.Quote(err)
	}
	p.Warn(w)
	return p, nil
}

// Warn writes the program's warnings.
func (p *Program) Warn(w io.Writer) {
	for _, warning := range p.Warnings {
		_, _ = fmt.Fprintln(w, warning) // there is nowhere else to say so
	}
}

// A Report is faults in a program, ready to be shown as they are.
type Report string

func (r Report) Error() string { return string(r) }

// Quote returns faults in the source as a [Report] that shows each one's line, and
// any other error as it is.
func (s Source) Quote(err error) error {
	var faults source.List
	if !errors.As(err, &faults) {
		return err
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(s.Text, "\ufeff")), "\n")
	var text []string
	for _, d := range faults {
		if text = append(text, d.Error()); d.Pos.Line > 0 && int(d.Pos.Line) <= len(lines) {
			text = append(text, excerpt([]rune(lines[d.Pos.Line-1]), d.Pos))
		}
	}
	return Report(strings.Join(text, "\n"))
}

// excerpt returns the part of a line around a position, with a caret under it.
func excerpt(line []rune, pos source.Pos) string {
	const reach = 70
	at := min(int(pos.Col)-1, len(line))
	start := max(0, at-reach)
	shown := strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) { // tabs too, so that the caret lines up
			return ' '
		}
		return r
	}, string(line[start:min(len(line), at+reach)]))
	return fmt.Sprintf("%5d | %s\n      | %s^", pos.Line, shown, strings.Repeat(" ", at-start))
}

// Exit returns a command's exit status, having written its error to w.
func Exit(command string, err error, w io.Writer) int {
	if err == nil {
		return 0
	}
	if report := Report(""); !errors.As(err, &report) {
		err = fmt.Errorf("%s: %w", command, err)
	}
	_, _ = fmt.Fprintln(w, err)
	return 1
}

// Version returns the version of the module that the command was built from.
func Version() string {
	const module = "github.com/godiderot/diderot"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
