package program

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
)

// Options are a caller's choices for one run.
type Options struct {
	Workers int // 0 means one for each core
	Limit   int // of steps; 0 means none
	Strict  bool
	Space   string // the anatomical frame that images are converted to; "" is that of the first

	// PrintRoom, if not 0, limits the bytes of printed text that a worker holds while they wait
	// for their turn. Text beyond that is dropped.
	PrintRoom int

	Print    io.Writer
	Warn     func(message string)
	Progress func(done, total int64)
	Stepped  func(step int) // is called after each step, if the strands run in steps

	// Computed gets each default that the run computes, unless that is an image.
	Computed func(input int, value Argument)

	// Snapshot gets the outputs of the living strands at the start, after every
	// SnapshotEvery steps, and at the end. Of the global outputs it gets all but the images.
	Snapshot      func(step int, r *Result) error
	SnapshotEvery int

	// Part, if not nil, chooses the strands to run, given how many the program makes:
	// those from the number from up to, but not including, to.
	// In a program with no strand, it chooses the voxels of each image output.
	Part func(total int64) (from, to int64)
	// SplitsGlobals has Part choose from every global output too, as if its voxels, or its one
	// value, were strands. The parts of all shards then add up to each output.
	SplitsGlobals bool

	// Stride, if not nil, is given the shape of an array whose strands do not interact, unless
	// Part is set. It returns k, and only every k-th strand along each axis runs. The outputs have
	// that smaller shape.
	Stride func(shape []int) int

	// Kept, if not nil, is where a run leaves what it has learned of its input images, for later
	// runs that are given the same map. The images' samples must never change.
	Kept *sync.Map

	// Plan is called before any strand runs, with a Result that has the outputs' shape and
	// types but no data. For a collection, its Count is the number of strands at the start.
	// It is called again for each global output, once the strands have ended.
	Plan func(r *Result) error

	// Stream may be called after a Plan, if the outputs that it was for may be large.
	// If it returns a Sink, they go there and not into memory.
	Stream func() (Sink, error)

	// DryRun, if not nil, is told the shape of the first strands, and none of them is made.
	DryRun func(shape []int)
}

// A Sink takes the outputs of all strands in order, a page at a time. A page's data is valid
// only until the Sink returns.
type Sink func(page *Result) error

// maxWorkers keeps an absurd request from taking all memory.
const maxWorkers = 1024

// WithDefaults returns o with defaults for all that the caller has left out.
func (o Options) WithDefaults() Options {
	if o.DryRun != nil { // printed text and warnings are left to the real run
		o.Print, o.Warn = io.Discard, func(string) {}
		o.Part = func(int64) (from, to int64) { return 0, 0 }
	}
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	o.Workers = min(o.Workers, maxWorkers)
	if o.Print == nil {
		o.Print = os.Stdout
	}
	if o.Warn == nil {
		o.Warn = func(message string) { fmt.Fprintln(os.Stderr, message) }
	}
	return o
}
