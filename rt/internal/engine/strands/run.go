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

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/system/isa"
)

var errNoRoom = errors.New("there is not enough memory")

func errNoRoomFor(strands int64) error {
	return fmt.Errorf("%w for %d strands", errNoRoom, strands)
}

// A run is one execution of a program.
type run struct {
	*Compiled
	program.Options
	ctx    context.Context
	code   Code
	bound  *bind.Inputs
	inputs []bind.Value // as they were at the start
	culls  []*cull.Table
	isa    abi.ISA          // the one that has been chosen for this machine
	path   abi.ISA          // the instruction set of its routines, or abi.Go
	images []*probe.Samples // see [Code.Images]

	packing        packing
	stock          stock
	outsideInStage *abi.Site // see [run.firstOutside]

	// These are set for the run of a stage.
	parent   *run
	target   []byte          // where its values go, or nil
	delivers *program.Column // the global output that they are, or nil

	warnedOutside bool

	// Create initializes the first strands, and birth those that new asks for.
	create, birth, start, leap, update, stabilize method

	lanesPerPass int         // how many strands a routine runs at once
	uniforms     []word.Word // see [abi.Table]
	workers      []*Worker   // the first also runs the global code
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
	runs     abi.Status // it runs for the strands that have this status
	portable func(*Worker) abi.Status
	routine  func(*abi.Call) // nil if only the portable code runs
	uniforms []word.Word     // for the routine, if they are not the run's
}

func newRun(p *Compiled, options program.Options) *run {
	r := &run{Compiled: p, Options: options, bound: bind.New(p.Program, options)}
	r.lastTask.Store(math.MaxInt64)
	return r
}

// within does some of the run's work under ctx: once that is done, the work ends at its next
// poll. It also gives the run's one warning about probes outside their domain.
func (r *run) within(ctx context.Context, work func() error) error {
	r.ctx = ctx
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	err := r.cancellable(func() error { return r.bound.WhileReading(work) })
	if site := r.firstOutside(); site != nil && err == nil && !r.warnedOutside {
		r.warnedOutside = true
		r.Warn(r.place(*site) + ": warning: " + outsideMessage + "; it read the nearest samples")
	}
	return err
}

// cancellable does some work whose tasks are abandoned once the run's context is done.
func (r *run) cancellable(work func() error) error {
	cancelled := make(chan struct{})
	stop := context.AfterFunc(r.ctx, func() { r.lastTask.Store(-1); close(cancelled) })
	err := work()
	runtime.KeepAlive(r) // routines hold only the addresses of its memory
	wasCancelled := !stop()
	// If the work has noticed the cancellation, err says so. If not, the run may go on.
	if wasCancelled {
		<-cancelled
		r.lastTask.Store(math.MaxInt64)
	}
	return err
}

// setUp computes the globals, and lists the first strands.
func (r *run) setUp(args []program.Argument) (err error) {
	if r.isa, err = isa.Choose(); err != nil {
		return err
	}
	values, err := r.bound.All(r.ctx, args)
	if err != nil {
		return err
	}
	return r.begin(values)
}

// begin is setUp for inputs that are bound.
func (r *run) begin(inputs []bind.Value) error {
	r.inputs, r.code = inputs, r.newCode(inputs)
	if err := r.global(r.code.Setup); err != nil {
		return err
	}
	if r.Strand != "" {
		r.stock.dropSpare()
	}
	if err := r.first.define(r); err != nil {
		return err
	}
	if r.code.Images != nil {
		r.images = r.code.Images()
	}
	r.choose()
	r.newCulls()
	for _, w := range r.workers { // these have run the global code so far
		w.docket = r.newDocket()
	}
	return nil
}

// choose sets the methods and the path. It falls back on the portable code if the program has no
// routines for the instruction set, or if an image is too large for routines to address.
func (r *run) choose() {
	path := r.isa
	routines, hasRoutines := r.vector.Routines[path]
	if !hasRoutines || slices.ContainsFunc(r.images, func(s *probe.Samples) bool { return !probe.FitsLanes(s) }) {
		routines, path = Routines{}, abi.Go
	}
	r.path, r.lanesPerPass = path, r.newStore().lanes()*path.VectorBytes()/abi.SlotBytes
	r.birth = method{runs: abi.Fresh, portable: r.code.Initialize, routine: routines.Initialize}
	r.create = r.birth
	if r.Layout.Iterators != nil {
		r.create = method{runs: abi.Fresh, portable: r.code.Place, routine: routines.Place}
	}
	r.start = method{runs: abi.Starting, portable: r.code.Start, routine: routines.Start}
	r.update = method{runs: abi.Active, portable: r.code.Update, routine: routines.Update}
	if r.Limit == 0 { // a limit needs the steps counted
		r.leap = method{runs: abi.Active, routine: routines.Leap}
	}
	r.stabilize = method{runs: abi.Stabilizing, portable: r.code.Stabilize, routine: routines.Stabilize}
}

// A program that prints runs in steps if it has at most maxLive strands, so that its text shows
// after each step and not only at the end.
const maxLive = 4096

func (r *run) execute() (*program.Result, error) {
	if r.DryRun != nil {
		r.DryRun(r.dryShape())
		return r.outline(), nil
	}
	result, err := &program.Result{}, error(nil)
	if r.Strand != "" {
		result, err = r.runStrands()
	}
	if err == nil {
		result.Globals, err = r.globalOutputs(true)
	}
	return result, err
}

func (r *run) runStrands() (*program.Result, error) {
	if r.Plan != nil && r.first.total > 0 && len(r.strandOutputs) > 0 {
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

// parallel runs the tasks with the numbers from 0 up to tasks, which the workers take in order.
// If several fail, it returns the error of the one with the lowest number.
func (r *run) parallel(tasks int64, do func(w *Worker, task int64)) error {
	n := int(max(1, min(int64(r.Workers), tasks)))
	for len(r.workers) < n {
		r.workers = append(r.workers, r.newWorker(len(r.workers)))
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
		if site := r.firstOutside(); site != nil {
			return errors.New(r.place(*site) + ": " + outsideMessage)
		}
	}
	return r.failure.err
}
