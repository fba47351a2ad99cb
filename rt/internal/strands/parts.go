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

var errRevealed = errors.New("the program was not run")

// ProgramOf returns the program of a generated Run function.
func ProgramOf[Inputs, Outputs any, Option ~func(*Options)](run func(context.Context, Inputs, ...Option) (*Outputs, error)) (p *Program, err error) {
	var none Inputs
	_, err = run(context.Background(), none, func(o *Options) { o.Reveal = func(revealed *Program) { p = revealed } })
	if p == nil || !errors.Is(err, errRevealed) {
		return nil, errors.New("the function is not the Run of a generated package")
	}
	return p, nil
}

// Shape returns that of p's first strands. It prints nothing, since a run will.
func Shape(ctx context.Context, p *Program, args []Argument) ([]int, error) {
	var g gate
	r := newRun(p, Options{Print: io.Discard, Warn: func(string) {}}.withDefaults())
	if err := g.await(ctx, func() error { return r.within(ctx, func() error { return r.setUp(args) }) }); err != nil {
		return nil, err
	}
	return r.wholeShape(), nil
}
