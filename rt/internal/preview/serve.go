// Package preview runs a program again and again for the page of diderot view, with
// its images kept in memory.
//
// Each line that it reads is a number, a space and a request in JSON. A line cancels
// the request before it, and one with no JSON does only that. Each request gets a line
// with its number and a frame. The first line written has the number 0 and describes
// the program.
package preview

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/godiderot/diderot/rt/internal/cli"
	"github.com/godiderot/diderot/rt/internal/strands"
)

// A request is the state of the page's controls.
type request struct {
	Inputs cli.Changes `json:"inputs"`
	Limit  int         `json:"limit"`
	view
}

// A frame is what the page shows for a request.
type frame struct {
	Cancelled bool     `json:"cancelled,omitempty"`
	Error     string   `json:"error,omitempty"`
	Warnings  []string `json:"warnings,omitempty"`
	Printed   string   `json:"printed,omitempty"`
	Seconds   float64  `json:"seconds"`
	Line      []string `json:"line,omitempty"` // the program's flags for the same result
	*drawing
}

type server struct {
	*cli.Session
	last *outcome
}

// An outcome is a run that has succeeded. Another view of it needs no new run.
type outcome struct {
	request
	frame
	canvas
}

// Serve answers requests for p, with the command line words, until in ends.
func Serve(p *strands.Program, defaults []strands.Argument, words []string, in io.Reader, out io.Writer) error {
	session, err := cli.NewSession(p, defaults, words)
	if err != nil {
		return err
	}
	s := &server{Session: session}
	if err := send(out, "0", describe(p, session)); err != nil {
		return err
	}
	cancel, answered := func() {}, make(chan error, 1)
	answered <- nil
	for lines := bufio.NewReader(in); ; {
		line, err := lines.ReadString('\n')
		if cancel(); err != nil {
			return nil // the page's server has gone
		}
		number, text, isRequest := strings.Cut(line, " ")
		if !isRequest {
			continue
		}
		if err := <-answered; err != nil {
			return err
		}
		cancel = begin(func(ctx context.Context) { answered <- send(out, number, s.answer(ctx, text)) })
	}
}

func begin(work func(context.Context)) (cancel func()) {
	ctx, cancel := context.WithCancel(context.Background())
	go work(ctx)
	return cancel
}

func send[Message description | frame](out io.Writer, number string, message Message) error {
	text, err := json.Marshal(message)
	if err == nil {
		_, err = fmt.Fprintf(out, "%s %s\n", number, text)
	}
	return err
}

func (s *server) answer(ctx context.Context, text string) (f frame) {
	var r request
	err := json.Unmarshal([]byte(text), &r)
	if err == nil {
		f, err = s.run(ctx, r)
	}
	if err == nil {
		f.drawing, err = s.last.draw(r.view)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return frame{Cancelled: true}
	case err != nil:
		f.Error = err.Error()
	case f.isPNG:
		f.Line = s.Line(r.Inputs, r.Limit, f.Output, ".png", r.Range)
	default:
		f.Line = s.Line(r.Inputs, r.Limit, f.Output, ".nrrd", nil)
	}
	return f
}

// run makes the last outcome that of r.
func (s *server) run(ctx context.Context, r request) (f frame, err error) {
	if s.last != nil && s.last.Limit == r.Limit && maps.EqualFunc(s.last.Inputs, r.Inputs, slices.Equal) {
		return s.last.frame, nil
	}
	var printed excerpt
	var warnings []string
	start := time.Now()
	s.last = nil
	result, err := s.Run(ctx, r.Inputs, r.Limit, &printed, func(message string) { warnings = append(warnings, message) })
	if f = (frame{Warnings: warnings, Printed: printed.String(), Seconds: time.Since(start).Seconds()}); err == nil {
		s.last = &outcome{request: r, frame: f, canvas: canvas{result: result, isArray: s.IsArray()}}
	}
	return f, err
}

// An excerpt keeps the start of what is written to it.
type excerpt struct {
	text []byte
	lost int
}

func (e *excerpt) Write(text []byte) (int, error) {
	const most = 32 << 10
	kept := min(len(text), most-len(e.text))
	e.text, e.lost = append(e.text, text[:kept]...), e.lost+len(text)-kept
	return len(text), nil
}

func (e *excerpt) String() string {
	if e.lost > 0 {
		return fmt.Sprintf("%s\n… and %d more bytes", e.text, e.lost)
	}
	return string(e.text)
}
