// Package await waits for work that may not notice that it has been cancelled.
package await

import (
	"context"
	"time"
)

// Work returns work's error or, if work has not ended within a grace after ctx is
// done, ctx's cause. Work then goes on by itself.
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
