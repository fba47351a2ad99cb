// Package view serves the page on which a program or a scan is explored.
//
// It builds the program as an executable that stays running, and passes the page's
// requests to that. A change to the source replaces the executable. A scan needs no
// program for its slices, and gets the standard one for its rendering.
package view

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/godiderot/diderot/cmd/internal/build"
	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/rt/engine/scan"
	"github.com/godiderot/diderot/std"
)

// Config is what the command line says.
type Config struct {
	Path    string // of a program, or of an image
	Options compile.Options
	Words   []string // for the program
	Port    int      // 0 is any that is free

	Listening func(url string)
	Log       io.Writer // gets the faults in the source
}

// A state is what every open page is told.
type state struct {
	File     string          `json:"file"`
	Key      []string        `json:"key"`     // under which the page keeps what the user has set
	Command  []string        `json:"command"` // up to the program's own flags
	Windows  bool            `json:"windows"`
	Building bool            `json:"building"`
	Error    string          `json:"error"`
	Warnings string          `json:"warnings"`
	Build    string          `json:"build"` // changes with Program
	Program  json.RawMessage `json:"program"`

	Scan *scan.Description `json:"scan"` // if the page shows one
}

type viewer struct {
	Config
	scan *scanView // nil if Path is a program

	mutex   sync.Mutex
	state   state
	changed chan struct{} // is closed and replaced when state changes

	starting sync.Mutex // guards child
	child    *child     // of the last source that worked, if any
}

// Serve serves the page on loopback until ctx is done.
func Serve(ctx context.Context, config Config) error {
	v := &viewer{Config: config, changed: make(chan struct{})}
	v.Options.Preview = true
	image, err := openIfImage(config.Path)
	if err != nil {
		return err
	}
	var run func(context.Context) error
	if image != nil {
		run, err = v.forScan(image)
	} else {
		run, err = v.forProgram()
	}
	if err != nil {
		return err
	}
	v.state.Windows, v.state.Key = runtime.GOOS == "windows", slices.Concat(flags.Words(config.Options), []string{config.Path}, config.Words)
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(config.Port)))
	if err != nil {
		return fmt.Errorf("%w; choose another with --port", err)
	}
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	secret := rand.Text()
	server := &http.Server{Handler: v.handler(secret), ReadHeaderTimeout: time.Minute}
	go func() { end(server.Serve(listener)) }()
	defer func() { _ = server.Close() }() // the pages' streams would never end by themselves
	config.Listening("http://" + listener.Addr().String() + "/" + secret + "/")

	if err := run(ctx); err != nil && ctx.Err() == nil {
		return err
	}
	if err := context.Cause(ctx); errors.As(err, new(*net.OpError)) {
		return err
	}
	return nil
}

// forProgram reads the source, and returns what keeps it running until its context is done.
func (v *viewer) forProgram() (run func(context.Context) error, err error) {
	src, err := read(v.Path)
	v.state = state{File: src.Name(), Command: v.command(v.Path), Building: true}
	if std.Names(v.Path) {
		v.state.File = v.Path
	}
	return func(ctx context.Context) error {
		defer v.replace(nil)
		// A fault in the source shows in the page, where the user can watch it go. Any other error
		// at the start, such as a bad command line, cannot be mended by saving, so it ends the command.
		err := v.load(ctx, src.Source)
		if err != nil && !errors.As(err, new(report.Text)) {
			return err
		}
		v.report(err)
		v.watch(ctx, src)
		return nil
	}, err
}

// command returns the words that run a program, up to its own flags.
func (v *viewer) command(program string) []string {
	return slices.Concat([]string{"diderot", "run", program}, flags.Words(v.Options))
}

func (v *viewer) update(change func(*state)) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	change(&v.state)
	close(v.changed)
	v.changed = make(chan struct{})
}

// running returns the child. One that has died, perhaps for lack of memory, starts again.
func (v *viewer) running() (*child, error) {
	v.starting.Lock()
	defer v.starting.Unlock()
	if v.child == nil {
		return nil, errors.New("there is no program to run yet")
	}
	if v.child.hasExited() {
		c, err := v.child.again()
		if err != nil {
			return nil, err
		}
		v.child = c
	}
	return v.child, nil
}

func (v *viewer) replace(c *child) {
	v.starting.Lock()
	defer v.starting.Unlock()
	if v.child != nil {
		v.child.stop()
		<-v.child.exited
	}
	v.child = c
}

// load makes src the program that runs.
func (v *viewer) load(ctx context.Context, src compile.Source) error {
	v.update(func(s *state) { s.Building = true })
	executable, err := build.Cached(src, v.Options, func(*compile.Program) {})
	if err != nil {
		return report.Quote(src, err)
	}
	c, err := startChild(ctx, executable, v.Words)
	if err != nil {
		return err
	}
	warnings := ""
	if faults := compile.Analyze(src, v.Options, compile.ImageTypes{}).Warnings(); faults != nil {
		warnings = report.Quote(src, faults).Error()
	}
	v.replace(c)
	v.update(func(s *state) { s.Program, s.Warnings, s.Build = c.description, warnings, time.Now().String() })
	return nil
}

func (v *viewer) report(err error) {
	message := ""
	if report.Exit("diderot", err, v.Log) != 0 {
		message = err.Error()
	}
	v.update(func(s *state) { s.Building, s.Error = false, message })
}
