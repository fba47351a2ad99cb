// Package report shows errors and warnings at the terminal, with their lines of source.
package report

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/frontend/source"
)

// Load reads, checks and lowers a file. It writes warnings to w, and gives errors
// their lines of source.
func Load(path string, options compile.Options, w io.Writer) (*compile.Program, error) {
	src, err := compile.Read(path)
	if err != nil {
		return nil, err
	}
	p, err := compile.Lower(src, options)
	if err != nil {
		return nil, Quote(src, err)
	}
	Warn(p, w)
	return p, nil
}

// Warn writes the program's warnings.
func Warn(p *compile.Program, w io.Writer) {
	if len(p.Warnings) > 0 {
		show(w, Quote(p.Source, p.Warnings).Error())
	}
}

// A Text is an error that is ready to be shown as it is, such as faults with their lines.
type Text string

func (r Text) Error() string { return string(r) }

// Quote returns faults in the source as a [Text] that shows each one's line, and
// any other error as it is.
func Quote(s compile.Source, err error) error {
	var faults source.List
	if !errors.As(err, &faults) {
		return err
	}
	lines := source.Lines(s.Text)
	var text []string
	for _, d := range faults {
		if text = append(text, quoted(d, lines)); d.Other != (source.Pos{}) {
			text = append(text, quoted(source.Diagnostic{File: d.File, Pos: d.Other, Message: source.OtherPlace}, lines))
		}
	}
	return Text(strings.Join(text, "\n"))
}

// quoted returns a diagnostic with its line, given those of the program's own file.
func quoted(d source.Diagnostic, own source.Text) string {
	lines := d.Pos.Text(own)
	if d.Pos.Line < 1 || int(d.Pos.Line) > len(lines) {
		return d.Error()
	}
	return d.Error() + "\n" + excerpt(lines.Line(d.Pos.Line), d.Pos, lines.Extent(d))
}

// excerpt returns the part of a line around a position, with a caret under that and
// tildes under the rest of the span.
func excerpt(line []rune, pos source.Pos, span source.Span) string {
	const reach = 70
	at := min(int(pos.Col)-1, len(line))
	start, end := max(0, at-reach), min(len(line), at+reach)
	from, to := start, end
	if span.From.Line == pos.Line {
		from = min(max(start, int(span.From.Col)-1), at)
	}
	if span.To.Line == pos.Line {
		to = min(end, max(at, int(span.To.Col)-1))
	}
	shown := func(from, to int) string {
		return strings.Map(func(r rune) rune {
			if !unicode.IsPrint(r) {
				return ' '
			}
			return r
		}, strings.ReplaceAll(string(line[from:to]), "\t", "    "))
	}
	under := func(mark string, from, to, less int) string {
		return strings.Repeat(mark, max(0, uniseg.StringWidth(shown(from, to))-less))
	}
	return fmt.Sprintf("%5d | %s\n      | %s%s^%s", pos.Line, shown(start, end), under(" ", start, from, 0), under("~", from, at, 0), under("~", at, to, 1))
}

// Exit returns a command's exit status, having written its error to w.
func Exit(command string, err error, w io.Writer) int {
	if err == nil {
		return 0
	}
	if !errors.As(err, new(Text)) {
		err = fmt.Errorf("%s: %w", command, err)
	}
	show(w, err.Error())
	return 1
}

var quotedFault = regexp.MustCompile(`(?m)^(.*:\d+:\d+: (warning: )?.*)\n( *\d+ \|)(.*)\n( +\|)(.*)$`)

// show writes a message, with its faults in colour if w is a terminal that wants that.
func show(w io.Writer, message string) {
	f, isFile := w.(*os.File)
	if kind := os.Getenv("TERM"); isFile && term.IsTerminal(int(f.Fd())) && kind != "" && kind != "dumb" && os.Getenv("NO_COLOR") == "" {
		const bold, dim, red, yellow, plain = "\x1b[1m", "\x1b[2m", "\x1b[1;31m", "\x1b[1;33m", "\x1b[0m"
		message = quotedFault.ReplaceAllStringFunc(message, func(fault string) string {
			m, colour := quotedFault.FindStringSubmatch(fault), red
			if m[2] != "" {
				colour = yellow
			}
			return bold + m[1] + plain + "\n" + dim + m[3] + plain + m[4] + "\n" + dim + m[5] + plain + colour + m[6] + plain
		})
	}
	_, _ = fmt.Fprintln(w, message) // there is nowhere else to say so
}
