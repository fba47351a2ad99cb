// Package preview runs a program again and again for the page of diderot view, with
// its images kept in memory.
//
// Each line that it reads is a number, a verb and a request in JSON, with spaces between them, or
// only the number of a request to cancel. Each request gets a line with its number and a reply. The
// first line written has the number 0 and describes the program. The verbs are:
//
//	render  run the program, unless the last run will do, and draw an output
//	line    give the command line that does the same, without waiting for any run
//	images  describe the input images
//	voxel   say what an output of the last run has at an index
package preview

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/godiderot/diderot/rt/internal/command/cli"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A request is the state of the page's controls.
type request struct {
	Inputs  cli.Changes     `json:"inputs"`
	Limit   int             `json:"limit"`
	Output  string          `json:"output"`
	Views   map[string]view `json:"views"`   // by the outputs' names
	IsDraft bool            `json:"isDraft"` // a drag is under way, so speed matters more than detail
	Lag     int             `json:"lag"`     // the milliseconds that drafts have lately taken beyond their runs
	Index   []int           `json:"index"`   // of a voxel
}

// A refusal is the reply to a request that has no other.
type refusal struct {
	Error string `json:"error"`
}

type server struct {
	*cli.Session
	pace       pace
	last       atomic.Pointer[outcome] // the last run, if it succeeded; another view of it needs no new run
	outline    atomic.Pointer[outcome] // the last that has succeeded, without its values
	histograms sync.Map                // by an input's name and its file
}

// Serve answers requests for p, with the command line words, until in ends.
func Serve(p *program.Program, defaults []program.Argument, words []string, in io.Reader, out io.Writer) error {
	session, err := cli.NewSession(p, defaults, words)
	if err != nil {
		return err
	}
	s := &server{Session: session}
	var sending sync.Mutex
	send := func(number string, text []byte) {
		sending.Lock()
		defer sending.Unlock()
		_, _ = fmt.Fprintf(out, "%s %s\n", number, text) // if no one reads, the requests end too
	}
	send("0", encode(describe(p, session), nil))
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
			reply := s.answer(ctx, text)
			cancels.Delete(number)
			send(number, reply)
		}()
	}
}

// answer returns the reply to a verb and its request.
func (s *server) answer(ctx context.Context, text string) []byte {
	verb, text, _ := strings.Cut(text, " ")
	var r request
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		return refuse(err)
	}
	switch verb {
	case "render":
		return encode(s.render(ctx, r), nil)
	case "line":
		return encode(s.line(r), nil)
	case "images":
		return encode(s.images(ctx, r))
	case "voxel":
		return encode(s.voxel(r))
	}
	return refuse(fmt.Errorf("there is no verb %q", verb))
}

func encode[Reply any](reply Reply, err error) []byte {
	if err != nil {
		return refuse(err)
	}
	text, err := json.Marshal(reply)
	if err != nil {
		return refuse(err)
	}
	return text
}

func refuse(err error) []byte {
	text, _ := json.Marshal(refusal{err.Error()}) // it is only text
	return text
}
