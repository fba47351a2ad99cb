package strands

import (
	"context"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/program"
)

// A Stepper is a run that its caller takes step by step. Inputs and Outputs are the
// program's generated structs.
type Stepper[Inputs, Outputs any] struct {
	world     *world
	gate      gate
	args      []program.Argument
	arguments func(Inputs) []program.Argument
	outputs   func(*program.Result) *Outputs

	// After a cancellation, abandoned work may still be changing the world. So once there is a
	// fault, only these two fields are read.
	counts Counts
	fault  error
}

// Counts is how far a run has come.
type Counts struct {
	Steps, Active, Stable int
	Done                  bool
}

// Start makes the first strands of p.
func Start[Inputs, Outputs any](ctx context.Context, p *Compiled, inputs Inputs, options program.Options, arguments func(Inputs) []program.Argument, outputs func(*program.Result) *Outputs) (*Stepper[Inputs, Outputs], error) {
	if err := p.allows(options); err != nil {
		return nil, err
	}
	if options.DryRun != nil {
		return nil, errors.New("a dry run has no steps; give that option to Run")
	}
	s := &Stepper[Inputs, Outputs]{args: arguments(inputs), arguments: arguments, outputs: outputs}
	r := newRun(p, s.gate.guard(options.WithDefaults()))
	s.world, r.stock.isEager = &world{run: r}, true
	err := s.do(ctx, func() error {
		if err := r.setUp(s.args); err != nil {
			return err
		}
		return s.world.populate()
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// do does some of the run's work. Any error ends the run.
func (s *Stepper[Inputs, Outputs]) do(ctx context.Context, work func() error) error {
	switch {
	case s.fault != nil:
		return s.fault
	case s.world == nil:
		return errors.New("the world has not been started")
	case ctx.Err() != nil:
		return context.Cause(ctx)
	}
	x := s.world
	s.fault = s.gate.await(ctx, func() error { return x.within(ctx, work) })
	if s.fault != nil {
		s.counts.Done = true
		return s.fault
	}
	s.counts = Counts{x.step, x.active, x.stable, x.ended()}
	return nil
}

// Counts returns the counts after the last call that succeeded.
func (s *Stepper[Inputs, Outputs]) Counts() Counts { return s.counts }

// Step runs up to n steps, or with 0 all that are left.
func (s *Stepper[Inputs, Outputs]) Step(ctx context.Context, n int) error {
	if n < 0 {
		return fmt.Errorf("cannot run %d steps", n)
	}
	return s.do(ctx, func() (err error) {
		for taken := 0; err == nil && !s.world.ended() && (n == 0 || taken < n); taken++ {
			err = s.world.advance()
		}
		return err
	})
}

// Collect returns the outputs of the stable strands and, with activeToo, of the active ones. An
// array always includes the active ones, since it can have no gaps.
func (s *Stepper[Inputs, Outputs]) Collect(activeToo bool) (out *Outputs, err error) {
	err = s.do(context.Background(), func() error {
		result, err := s.world.collect(activeToo || s.world.Array)
		if err == nil {
			result.Globals, err = s.world.globalOutputs(true)
		}
		if err == nil {
			out = s.outputs(result)
		}
		return err
	})
	return out, err
}

// Set changes the inputs that differ from those that the run was last given. If any of them
// cannot change, it changes none and says why, and the run can go on.
func (s *Stepper[Inputs, Outputs]) Set(inputs Inputs) (refusal error) {
	err := s.do(context.Background(), func() error {
		r := s.world.run
		args, values := s.arguments(inputs), map[int]bind.Value{}
		for i, in := range r.Inputs {
			switch {
			case args[i].Equal(s.args[i]):
			case in.Type.Dim > 0:
				refusal = fmt.Errorf("input %s: an image cannot change once the strands exist; start a new world", in.Name)
			case in.Formula != "" && !args[i].Set:
				refusal = fmt.Errorf("input %s: its default is computed only when a world starts; give it a value, or start a new world", in.Name)
			case in.Fixed:
				refusal = fmt.Errorf("input %s: globals of %s were computed from it, so it cannot change; start a new world", in.Name, r.Source)
			default:
				if values[i], refusal = r.bound.One(r.ctx, in, args[i]); refusal != nil {
					refusal = fmt.Errorf("input %s: %w", in.Name, refusal)
				}
			}
			if refusal != nil {
				return nil
			}
		}
		for i, v := range values {
			r.code.Set(i, v)
		}
		s.args = args
		if len(values) > 0 {
			for _, c := range r.culls {
				c.Forget()
			}
		}
		return nil
	})
	return errors.Join(err, refusal)
}
