package rt

import (
	"context"

	"github.com/godiderot/diderot/rt/internal/engine/strands"
)

// A World is a run that goes step by step, as a generated package's Start returns it.
// It holds all its strands in memory and no other resource, so it needs no closing.
// One goroutine at a time may use it.
//
//	world, err := particles.Start(ctx, in)
//	for err == nil && !world.Done() {
//		err = world.Step(ctx, 10)
//		…
//	}
type World[Inputs, Outputs any] strands.Stepper[Inputs, Outputs]

func (w *World[Inputs, Outputs]) stepper() *strands.Stepper[Inputs, Outputs] {
	return (*strands.Stepper[Inputs, Outputs])(w)
}

// Step runs n steps, or fewer if the run ends first. With n = 0 it runs to the end.
//
// A fault of the program ends the run, and so does ctx if it is done while a step is
// under way. All later calls then return that error, and the counts stay as they were
// before this call.
func (w *World[Inputs, Outputs]) Step(ctx context.Context, n int) error {
	return w.stepper().Step(ctx, n)
}

// Done reports whether the run has ended: no strand is active, the [StepLimit] is
// reached, or a step has failed.
func (w *World[Inputs, Outputs]) Done() bool { return w.stepper().Counts().Done }

// Steps returns the number of steps so far.
func (w *World[Inputs, Outputs]) Steps() int { return w.stepper().Counts().Steps }

// Active returns the number of active strands.
func (w *World[Inputs, Outputs]) Active() int { return w.stepper().Counts().Active }

// Stable returns the number of stable strands.
func (w *World[Inputs, Outputs]) Stable() int { return w.stepper().Counts().Stable }

// Snapshot returns a copy of the outputs of all strands that are active or stable.
func (w *World[Inputs, Outputs]) Snapshot() (*Outputs, error) { return w.stepper().Collect(true) }

// Outputs returns what Run would, had it ended here. That is a snapshot, but without
// the active strands of a collection.
func (w *World[Inputs, Outputs]) Outputs() (*Outputs, error) { return w.stepper().Collect(false) }

// Set changes inputs for the steps to come: those that differ from what the world was
// last given. It changes nothing, and returns an error, if one of them is an image or
// was read for the globals' first values, since those would not follow it. The state of
// the strands that exist stays as it is.
func (w *World[Inputs, Outputs]) Set(in Inputs) error { return w.stepper().Set(in) }
