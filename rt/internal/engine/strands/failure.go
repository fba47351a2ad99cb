package strands

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A failure is the panic that takes a worker out of generated code. With an error it ends the
// run. With none it only ends a task that is no longer needed.
type failure struct{ err error }

const outsideMessage = "a probe is outside its field's domain (test with inside, or give the image a border such as clamp)"

// Poll ends the task if the run has been cancelled, or if an earlier task has failed.
func (w *Worker) Poll() {
	if w.task > w.run.lastTask.Load() {
		panic(failure{})
	}
}

// Fail ends the run with the fault of a site. For a bad index, the details are the index and
// the number of elements, and for a bad int the real. A probe outside its domain does not end the run here: its site is
// only flagged, to be reported later.
func (w *Worker) Fail(site int, details ...word.Word) {
	var cause string
	switch r := w.run; r.Sites[site].Fault {
	case abi.DivideByZero:
		cause = "an int is divided by zero"
	case abi.OutsideImage:
		w.flags[site] = 1
		return
	case abi.BadIndex:
		cause = fmt.Sprintf("the index %d is out of range for a sequence of length %d", r.UnpackInt(details[0]), r.UnpackInt(details[1]))
	case abi.BadComponent:
		cause = fmt.Sprintf("the index %d is out of range for a tensor's axis of size %d", r.UnpackInt(details[0]), r.UnpackInt(details[1]))
	case abi.BadInt:
		cause = r.whyNoInt(r.UnpackReal(details[0]))
	case abi.Refused:
		panic("only the runtime refuses")
	}
	w.refuse(site, errors.New(cause))
}

func (p *Compiled) whyNoInt(x float64) string {
	text := string(p.appendReal(nil, x))
	switch {
	case !raster.Finite(x):
		return "int(x) has no value for " + text + "; test x with isfinite first"
	case !p.LongInt && math.Abs(x) < 1<<63:
		return text + " does not fit in a 32-bit int; compile with --long-int, or clamp it first"
	}
	return text + " does not fit in an int; clamp it first"
}

// refuse ends the run at a site, if there is an error.
func (w *Worker) refuse(site int, err error) {
	if err != nil {
		panic(failure{fmt.Errorf("%s: %w%s", w.run.place(w.run.Sites[site]), err, w.culprit())})
	}
}

// must ends the run if there is an error.
func (w *Worker) must(err error) {
	if err != nil {
		panic(failure{fmt.Errorf("%s: %w%s", w.run.Source, err, w.culprit())})
	}
}

// culprit names the running strand for an error message. In global code it returns "".
func (w *Worker) culprit() string {
	if w.store == nil {
		return ""
	}
	id := w.store.id(w.at())
	if w.run.parent != nil {
		return ", at the grid's element" + w.run.first.describe(id)
	}
	return fmt.Sprintf(", in strand %d%s", id, w.run.first.describe(id))
}

func (w *Worker) recoverFailure() {
	switch p := recover().(type) {
	case nil:
	case failure:
		w.run.fail(w.task, p.err)
	case bind.MemoryFault:
		w.run.fail(w.task, w.run.bound.Explain(p))
	default:
		panic(p)
	}
}

// fails does some work, and reports whether that has met an error, which it drops.
func (w *Worker) fails(work func()) (hasFailed bool) {
	defer func() {
		p := recover()
		if f, isFailure := p.(failure); isFailure && f.err != nil {
			hasFailed = true
		} else if p != nil {
			panic(p)
		}
	}()
	work()
	return false
}

// fail records a task's error, unless an earlier task has failed, and abandons the later tasks.
// Earlier ones run on, so the error that is reported does not depend on the workers' timing.
func (r *run) fail(task int64, err error) {
	r.failure.Lock()
	defer r.failure.Unlock()
	if err == nil || r.failure.err != nil && r.failure.task < task {
		return
	}
	r.failure.task, r.failure.err = task, err
	if last := r.lastTask.Load(); last > task {
		r.lastTask.CompareAndSwap(last, task) // fails only if the run has just been cancelled
	}
}

// firstOutside returns the first site in the source at which a probe has been outside its
// domain, in this run or in one of its stages. It returns nil if there is none.
func (r *run) firstOutside() *abi.Site {
	first := r.outsideInStage
	for site := range r.Sites {
		isFlagged := slices.ContainsFunc(r.workers, func(w *Worker) bool { return w.flags[site] != 0 })
		if isFlagged && (first == nil || r.Sites[site].Line < first.Line) {
			first = &r.Sites[site]
		}
	}
	return first
}
