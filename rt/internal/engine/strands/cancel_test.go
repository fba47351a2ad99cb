package strands

import (
	"bytes"
	"context"
	"errors"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/program"
)

func TestCancelDoesNotWaitForWorkThatNeverPolls(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release, ended := make(chan struct{}), make(chan error)
	stuck := NewCompiled(abi.Description{}, func([]bind.Value) Code {
		return Code{Setup: func(w *Worker) {
			cancel()
			<-release
			w.Write("too late")
			ended <- w.run.flush()
		}}
	}, &Vector{})
	var printed bytes.Buffer
	if _, err := stuck.Run(ctx, nil, program.Options{Print: &printed}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	close(release)
	if <-ended == nil || printed.Len() > 0 {
		t.Errorf("the run has printed %q after its end", &printed)
	}
}
