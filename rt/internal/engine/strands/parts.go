package strands

import (
	"context"
	"errors"
	"fmt"
	"io"
)

// Splittable returns an error unless any of p's strands can run without the others.
func (p *Program) Splittable() error {
	if p.Interaction != "" {
		return fmt.Errorf("%s cannot run in parts, since its strands interact: %s", p.Source, p.Interaction)
	}
	return nil
}

func (p *Program) allows(o Options) error {
	if o.Part == nil {
		return nil
	}
	return p.Splittable()
}

var errRevealed = errors.New("the program was not run")

// A Call is what [Run] is given.
type Call struct {
	Program   *Program
	Arguments []Argument
	Options
}

// Reveal returns what a generated Run function would run.
func Reveal[Inputs, Outputs any, Option ~func(*Options)](ctx context.Context, run func(context.Context, Inputs, ...Option) (*Outputs, error), in Inputs) (call Call, err error) {
	_, err = run(ctx, in, func(o *Options) { o.Reveal = func(revealed Call) { call = revealed } })
	if call.Program == nil || !errors.Is(err, errRevealed) {
		return Call{}, errors.Join(errors.New("the function is not the Run of a generated package"), err)
	}
	return call, nil
}

// Shape returns that of p's first strands. It prints nothing, since a run will.
func Shape(ctx context.Context, p *Program, args []Argument) ([]int, error) {
	var g gate
	none := func(int64) (from, to int64) { return 0, 0 }
	r := newRun(p, Options{Part: none, Print: io.Discard, Warn: func(string) {}}.withDefaults())
	if err := g.await(ctx, func() error { return r.within(ctx, func() error { return r.setUp(args) }) }); err != nil {
		return nil, err
	}
	return r.wholeShape(), nil
}
