package strands

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/isa"
)

// MaxStrands limits the strands of one run.
const MaxStrands = min(1<<36, math.MaxInt)

var errLongSeq = fmt.Errorf("a sequence has more than the limit of %d numbers", word.MaxSeq)

func errNoRoom(strands int64) error {
	return fmt.Errorf("there is not enough memory for %d strands", strands)
}

// A run is one execution of a program.
type run struct {
	*Program
	Options
	ctx     context.Context
	code    Code
	grids   []*probe.Grid
	strings []string
	frame   frame
	reading []reading
	path    isa.ISA // of its kernels

	pictureBits   int // of the deepest picture among the inputs
	warnedOutside bool

	create, birth, start, update, stabilize method

	lanesPerPass int
	uniforms     []word.Word
	workers      []*Worker // the first also runs the global code
	first        domain
	world        *world // if the strands run in steps

	cutShort atomic.Int64 // strands that were active at the limit of steps
	setAside atomic.Int64 // bytes in the batches of the workers' journals

	// Tasks after lastTask are abandoned. It is -1 once the run is cancelled.
	lastTask atomic.Int64
	failure  struct {
		sync.Mutex
		task int64
		err  error
	}
}

// A method is one of a strand's functions on the chosen path.
type method struct {
	runs     Status
	portable func(*Worker) Status
	kernel   func(*Frame)
}

func newRun(p *Program, options Options) *run {
	r := &run{Program: p, Options: options, strings: slices.Clip(p.Strings)}
	r.lastTask.Store(math.MaxInt64)
	return r
}

// within does some of the run's work, which ctx may cancel.
func (r *run) within(ctx context.Context, work func() error) error {
	if r.ctx = ctx; ctx.Err() != nil {
		return context.Cause(ctx)
	}
	cancelled := make(chan struct{})
	stop := context.AfterFunc(ctx, func() { r.lastTask.Store(-1); close(cancelled) })
	err := r.watchFiles(work)
	runtime.KeepAlive(r) // kernels hold only the addresses of its memory
	if !stop() {         // too late to matter, unless work says so
		<-cancelled
		r.lastTask.Store(math.MaxInt64)
	}
	if site := r.firstOutside(); site >= 0 && err == nil && !r.warnedOutside {
		r.warnedOutside = true
		r.Warn(r.place(site) + ": warning: " + outsideMessage + "; it read the nearest samples")
	}
	return err
}

// setUp computes the globals, and lists the first strands.
func (r *run) setUp(args []Argument) error {
	path, err := isa.Choose()
	if err != nil {
		return err
	}
	values, err := r.bindInputs(args)
	if err != nil {
		return err
	}
	r.code = r.New(values)
	r.choose(path)
	if err := r.global(r.code.Setup); err != nil {
		return err
	}
	return r.first.settle(r)
}

func (r *run) choose(path isa.ISA) {
	var k Kernels
	r.lanesPerPass = r.newStore().lanes()
	switch {
	case r.code.Uniforms == nil || slices.ContainsFunc(r.grids, func(g *probe.Grid) bool { return !g.FitsLanes() }):
	case path == isa.AVX512:
		k = r.Vector.AVX512
	case path == isa.AVX2:
		k, r.lanesPerPass = r.Vector.AVX2, r.lanesPerPass/2
	}
	if r.path = path; k.Place == nil && k.Initialize == nil && k.Start == nil && k.Update == nil && k.Stabilize == nil {
		r.path = isa.Go
	}
	r.birth = method{Fresh, r.code.Initialize, k.Initialize}
	if r.create = r.birth; r.Layout.Iterators != nil {
		r.create = method{Fresh, r.code.Place, k.Place}
	}
	r.start = method{Starting, r.code.Start, k.Start}
	r.update = method{Active, r.code.Update, k.Update}
	r.stabilize = method{Stabilizing, r.code.Stabilize, k.Stabilize}
}

// maxLive is the most strands that run in steps just so that what they print shows at once.
const maxLive = 4096

func (r *run) execute() (*Result, error) {
	if r.Plan != nil && r.first.total > 0 {
		if err := r.Plan(r.outline()); err != nil {
			return nil, err
		}
	}
	runAll := r.runTiles
	if r.Interaction != "" || r.Snapshot != nil || r.Prints && r.first.total <= maxLive {
		runAll = r.runSteps
	}
	result, err := runAll()
	if err == nil && !r.Array {
		result.Dropped = r.cutShort.Load()
	}
	return result, err
}

// global runs a global function, which may be nil.
func (r *run) global(f func(*Worker)) error {
	if f == nil {
		return nil
	}
	return errors.Join(r.parallel(1, func(w *Worker, _ int64) { f(w) }), r.flush())
}

// prepare brings what the methods read up to date with the globals.
func (r *run) prepare(w *Worker) {
	if r.code.Prepare != nil {
		r.code.Prepare(w)
	}
	if r.code.Uniforms == nil {
		return
	}
	const copies = 8
	words := append(r.code.Uniforms(w), r.Vector.Constants...)
	if r.uniforms == nil {
		r.uniforms = word.Aligned(copies * (len(words) + 1))
	}
	for i, x := range words {
		*(*[copies]word.Word)(r.uniforms[copies*i:]) = [copies]word.Word{x, x, x, x, x, x, x, x}
	}
}

// parallel runs tasks on the workers. Of those that fail, the first is reported.
func (r *run) parallel(tasks int64, do func(w *Worker, task int64)) error {
	n := int(max(1, min(int64(r.Workers), tasks)))
	for len(r.workers) < n {
		r.workers = append(r.workers, r.newWorker())
	}
	var next atomic.Int64
	work := func(w *Worker) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer w.recoverFailure()
		for w.task = next.Add(1) - 1; w.task < tasks; w.task = next.Add(1) - 1 {
			w.store = nil
			w.Poll()
			do(w, w.task)
		}
	}
	var group sync.WaitGroup
	for _, w := range r.workers[1:n] {
		group.Go(func() { work(w) })
	}
	work(r.workers[0])
	group.Wait()
	if r.ctx.Err() != nil {
		return context.Cause(r.ctx)
	}
	if r.failure.err == nil && r.Strict {
		if site := r.firstOutside(); site >= 0 {
			return errors.New(r.place(site) + ": " + outsideMessage)
		}
	}
	return r.failure.err
}
