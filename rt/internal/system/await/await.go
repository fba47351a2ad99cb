// Package await waits for work that may not notice that it has been cancelled.
package await

import (
	"context"
	"time"
)

// Work runs work and returns its error. Once ctx is done, it waits only for the grace. If work
// has not ended by then, Work returns false and ctx's cause, and leaves work running.
func Work(ctx context.Context, grace time.Duration, work func() error) (ended bool, err error) {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return true, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return true, err
	case <-time.After(grace):
		return false, context.Cause(ctx)
	}
}
