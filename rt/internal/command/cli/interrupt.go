package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/godiderot/diderot/rt/internal/system/atomicfile"
	"github.com/godiderot/diderot/rt/internal/system/await"
)

var errInterrupted = errors.New("interrupted")

// grace is how long the work has to end by itself.
const grace = 300 * time.Millisecond

// interruptible returns work's error. After a signal it returns soon, even if work is stuck in
// a read or a write. In that case it removes the files that are half written, and the caller
// must end the process.
func interruptible(work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-signals:
			cancel(errInterrupted)
		case <-ctx.Done():
		}
	}()
	ended, err := await.Work(ctx, grace, func() error { return work(ctx) })
	if !ended {
		atomicfile.Abandon()
	}
	return err
}
