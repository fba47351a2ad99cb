// Package preview runs a program again and again for the page of diderot view, with
// its images kept in memory.
//
// Each line that it reads is a number, a space and a request in JSON, or only the number
// of a request to cancel. Each request gets a line with its number and a reply. The first
// line written has the number 0 and describes the program.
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
	"sync"
	"sync/atomic"
	"time"

	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A request is the state of the page's controls.
type request struct {
	Inputs cli.Changes `json:"inputs"`
	Limit  int         `json:"limit"`
	view
}

// A reply is what the page shows for a request.
type reply struct {
	Error    string   `json:"error,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Printed  string   `json:"printed,omitempty"`
	Values   []string `json:"values,omitempty"` // the global outputs that are not drawn
	Seconds  float64  `json:"seconds"`
	Line     []string `json:"line,omitempty"` // the program's flags for the same result
	*drawing          // nil if no output can be drawn
}

type server struct {
	*cli.Session
	last atomic.Pointer[outcome] // the last run, if it succeeded; another view of it needs no new run
}

// An outcome is what a run has left.
type outcome struct {
	cli.Outcome
	reply
	canvas
}

// Serve answers requests for p, with the command line words, until in ends.
func Serve(p *program.Program, defaults []program.Argument, words []string, in io.Reader, out io.Writer) error {
	session, err := cli.NewSession(p, defaults, words)
	if err != nil {
		return err
	}
	s := &server{Session: session}
	send(out, "0", describe(p, session))
	var sending sync.Mutex
	var cancels sync.Map // by a request's number
	for lines := bufio.NewReader(in); ; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return nil // the page's server has gone
		}
		number, text, isRequest := strings.Cut(strings.TrimSpace(line), " ")
		if !isRequest {
			if cancel, ok := cancels.Load(number); ok {
				cancel.(context.CancelFunc)()
			}
			continue
		}
		ctx, cancel := context.WithCancel(context.Background())
		cancels.Store(number, cancel)
		go func() {
			defer cancel()
			shown := s.answer(ctx, text)
			cancels.Delete(number)
			sending.Lock()
			defer sending.Unlock()
			send(out, number, shown)
		}()
	}
}

func send[Message description | reply](out io.Writer, number string, message Message) {
	text, err := json.Marshal(message)
	if err != nil {
		text, _ = json.Marshal(reply{Error: err.Error()}) // it is only text
	}
	_, _ = fmt.Fprintf(out, "%s %s\n", number, text) // if no one reads, the requests end too
}

func (s *server) answer(ctx context.Context, text string) reply {
	var r request
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		return reply{Error: err.Error()}
	}
	o := s.run(ctx, r)
	shown := o.reply
	if shown.Error != "" {
		return shown
	}
	if len(o.subjects) == 0 {
		shown.Line = s.Line(o.Outcome, -1, "", nil)
		return shown
	}
	var err error
	switch shown.drawing, err = o.draw(r.view); {
	case err != nil:
		shown.Error = err.Error()
	case shown.isPNG:
		shown.Line = s.Line(o.Outcome, shown.Output, ".png", r.Range)
	default:
		shown.Line = s.Line(o.Outcome, shown.Output, ".nrrd", nil)
	}
	return shown
}

func (s *server) run(ctx context.Context, r request) *outcome {
	if last := s.last.Load(); last != nil && last.Limit == r.Limit && maps.EqualFunc(last.Changes, r.Inputs, slices.Equal) {
		return last
	}
	s.last.Store(nil)
	var printed excerpt
	o, start := &outcome{}, time.Now()
	ran, err := s.Run(ctx, r.Inputs, r.Limit, &printed, func(message string) { o.Warnings = append(o.Warnings, message) })
	if o.Printed, o.Seconds = printed.String(), time.Since(start).Seconds(); err != nil {
		o.Error = err.Error()
		return o
	}
	o.Outcome, o.subjects, o.Values = ran, subjectsOf(ran.Result), valuesOf(ran.Result)
	s.last.Store(o)
	return o
}

// An excerpt keeps the start of what is written to it.
type excerpt struct {
	text  []byte
	isCut bool
}

func (e *excerpt) Write(text []byte) (int, error) {
	const most = 32 << 10
	kept := min(len(text), most-len(e.text))
	e.text, e.isCut = append(e.text, text[:kept]...), kept < len(text)
	return len(text), nil
}

func (e *excerpt) String() string {
	if e.isCut {
		return "(only some of what was printed)\n" + string(e.text)
	}
	return string(e.text)
}
