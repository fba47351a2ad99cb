package compile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/debug"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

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
	if len(p.Warnings) > 0 {
		show(w, p.Quote(p.Warnings).Error())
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
	lines := source.Lines(s.Text)
	var text []string
	for _, d := range faults {
		if text = append(text, d.Error()); d.Pos.Line > 0 && int(d.Pos.Line) <= len(lines) {
			text = append(text, excerpt(lines.Line(d.Pos.Line), d.Pos, lines.Extent(d)))
		}
	}
	return Report(strings.Join(text, "\n"))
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
	if report := Report(""); !errors.As(err, &report) {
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
