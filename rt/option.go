package rt

import (
	"context"
	"errors"
	"io"

	"github.com/godiderot/diderot/rt/internal/program"
)

// An Option changes how a generated package's Run works.
type Option func(*program.Options)

// Workers sets how many goroutines run strands. The default, 0, is one for each
// core. Results are the same for any number.
func Workers(n int) Option { return func(o *program.Options) { o.Workers = n } }

// StepLimit ends the run after n steps. Active strands of an array are then output
// as they are, and those of a collection dropped. The default, 0, is no limit.
func StepLimit(n int) Option { return func(o *program.Options) { o.Limit = max(n, 0) } }

// PrintTo sends what the program prints to w, instead of standard output.
func PrintTo(w io.Writer) Option { return func(o *program.Options) { o.Print = w } }

// OnWarning sends warnings to f, instead of standard error.
func OnWarning(f func(message string)) Option { return func(o *program.Options) { o.Warn = f } }

// OnProgress has f told how many strands have ended, out of those made so far.
// Calls come one at a time, but from any goroutine, and should be quick.
func OnProgress(f func(done, total int64)) Option { return func(o *program.Options) { o.Progress = f } }

// Strands runs only the strands whose numbers are from from up to, but not including,
// to. They are numbered from 0 in the order of the outputs, and [Shape] tells how many
// there are. The outputs of such parts, laid end to end, are those of the whole run.
// Each part's are a list, so its Shape is their number.
//
// It is an error if the program's strands interact.
func Strands(from, to int) Option {
	return func(o *program.Options) { o.Part = func(int64) (int64, int64) { return int64(from), int64(to) } }
}

// DryRun has Run check its inputs and compute its globals, but make no strand and print
// nothing. It tells f what [Shape] returns, and the outputs are empty.
func DryRun(f func(shape []int)) Option { return func(o *program.Options) { o.DryRun = f } }

// Shape returns the number of values of each iterator of an array, or the number of
// strands that a collection starts with. Run is a generated package's Run. It is a [DryRun].
func Shape[Inputs, Outputs any](ctx context.Context, run func(context.Context, Inputs, ...Option) (*Outputs, error), in Inputs) (shape []int, err error) {
	if _, err := run(ctx, in, DryRun(func(found []int) { shape = found })); err != nil {
		return nil, err
	}
	if shape == nil {
		return nil, errors.New("the function is not the Run of a generated package")
	}
	return shape, nil
}

// Strict makes a probe outside its field's domain an error, instead of a warning.
func Strict() Option { return func(o *program.Options) { o.Strict = true } }
