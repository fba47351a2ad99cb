package rt

import (
	"io"

	"github.com/godiderot/diderot/rt/internal/strands"
)

// An Option changes how a generated package's Run works.
type Option func(*strands.Options)

// Workers sets how many goroutines run strands. The default, 0, is one for each
// core. Results are the same for any number.
func Workers(n int) Option { return func(o *strands.Options) { o.Workers = n } }

// StepLimit ends the run after n steps. Active strands of an array are then output
// as they are, and those of a collection dropped. The default, 0, is no limit.
func StepLimit(n int) Option { return func(o *strands.Options) { o.Limit = max(n, 0) } }

// PrintTo sends what the program prints to w, instead of standard output.
func PrintTo(w io.Writer) Option { return func(o *strands.Options) { o.Print = w } }

// OnWarning sends warnings to f, instead of standard error.
func OnWarning(f func(message string)) Option { return func(o *strands.Options) { o.Warn = f } }

// OnProgress has f told how many strands have ended, out of those made so far.
// Calls come one at a time, but from any goroutine, and should be quick.
func OnProgress(f func(done, total int64)) Option { return func(o *strands.Options) { o.Progress = f } }

// Strict makes a probe outside its field's domain an error, instead of a warning.
func Strict() Option { return func(o *strands.Options) { o.Strict = true } }
