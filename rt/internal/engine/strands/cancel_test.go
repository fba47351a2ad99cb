package strands

import (
	"bytes"
	"context"
	"errors"
	"testing"
)

func TestCancelDoesNotWaitForWorkThatNeverPolls(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release, ended := make(chan struct{}), make(chan error)
	stuck := &Program{New: func([]Value) Code {
		return Code{Setup: func(w *Worker) {
			cancel()
			<-release
			w.Write("too late")
			ended <- w.run.flush()
		}}
	}}
	var printed bytes.Buffer
	if _, err := Run(ctx, stuck, nil, Options{Print: &printed}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	if close(release); <-ended == nil || printed.Len() > 0 {
		t.Errorf("the run has printed %q after its end", &printed)
	}
}
