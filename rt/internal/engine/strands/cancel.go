package strands

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/system/await"
)

// grace is how long a cancelled run has to reach its next poll, and to show what it has printed.
const grace = 200 * time.Millisecond

// runToEnd runs p until no strand is active, the limit is reached or ctx is done.
//
// Some of a run's work does not poll for cancellation: reading a file, say, or sorting many
// strands. If such work outlasts the grace, runToEnd returns without waiting for it. The work
// goes on until its next poll, but a gate keeps it from calling the caller's functions.
func (p *Compiled) runToEnd(ctx context.Context, args []program.Argument, options program.Options) (*program.Result, error) {
	if err := p.allows(options); err != nil {
		return nil, err
	}
	var g gate
	var result *program.Result
	r := newRun(p, g.guard(options.WithDefaults()))
	err := g.await(ctx, func() error {
		return r.within(ctx, func() (err error) {
			if err = r.setUp(args); err == nil {
				result, err = r.execute()
			}
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// A gate passes on a run's calls to the functions and the writer in its options, until it is
// closed. So a run that has been left behind cannot call into a caller that has moved on.
type gate struct {
	sync.RWMutex
	closed bool
}

// await returns work's error, and closes g if it has to return before work does.
func (g *gate) await(ctx context.Context, work func() error) error {
	if ctx.Done() == nil {
		return work()
	}
	ended, err := await.Work(ctx, grace, work)
	if !ended {
		g.close()
	}
	return err
}

// close refuses all further calls, and waits for those that are under way.
func (g *gate) close() {
	g.Lock()
	defer g.Unlock()
	g.closed = true
}

var errClosed = errors.New("the run has been cancelled")

func (g *gate) pass(call func() error) error {
	g.RLock()
	defer g.RUnlock()
	if g.closed {
		return errClosed
	}
	return call()
}

// guard returns options whose functions and writers are all behind g.
func (g *gate) guard(o program.Options) program.Options {
	guarded := o
	tell := func(call func()) { _ = g.pass(func() error { call(); return nil }) } // a closed gate just drops the news
	guarded.Print = gatedWriter{g, o.Print}
	guarded.Warn = func(message string) { tell(func() { o.Warn(message) }) }
	if o.Progress != nil {
		guarded.Progress = func(done, total int64) { tell(func() { o.Progress(done, total) }) }
	}
	if o.DryRun != nil {
		guarded.DryRun = func(shape []int) { tell(func() { o.DryRun(shape) }) }
	}
	if o.Stepped != nil {
		guarded.Stepped = func(step int) { tell(func() { o.Stepped(step) }) }
	}
	if o.Computed != nil {
		guarded.Computed = func(input int, value program.Argument) { tell(func() { o.Computed(input, value) }) }
	}
	if o.Stride != nil {
		guarded.Stride = func(shape []int) int {
			stride := 1
			tell(func() { stride = o.Stride(shape) })
			return stride
		}
	}
	if o.Snapshot != nil {
		guarded.Snapshot = func(step int, r *program.Result) error { return g.pass(func() error { return o.Snapshot(step, r) }) }
	}
	if o.Plan != nil {
		guarded.Plan = func(r *program.Result) error { return g.pass(func() error { return o.Plan(r) }) }
	}
	if o.Stream != nil {
		guarded.Stream = func() (_ program.Sink, err error) {
			var sink program.Sink
			err = g.pass(func() (err error) { sink, err = o.Stream(); return err })
			if sink == nil {
				return nil, err
			}
			return func(page *program.Result) error { return g.pass(func() error { return sink(page) }) }, err
		}
	}
	return guarded
}

type gatedWriter struct {
	gate *gate
	to   io.Writer
}

func (w gatedWriter) Write(data []byte) (n int, err error) {
	err = w.gate.pass(func() (err error) { n, err = w.to.Write(data); return err })
	return n, err
}
