package strands

import (
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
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
// the length of the sequence. A probe outside its domain does not end the run here: its site is
// only flagged, to be reported later.
func (w *Worker) Fail(site int, details ...int64) {
	var cause string
	switch w.run.Sites[site].Fault {
	case abi.DivideByZero:
		cause = "an int is divided by zero"
	case abi.OutsideImage:
		w.flags[site] = 1
		return
	case abi.BadIndex:
		cause = fmt.Sprintf("the index %d is out of range for a sequence of length %d", details[0], details[1])
	}
	panic(failure{fmt.Errorf("%s: %s%s", w.run.place(site), cause, w.culprit())})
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
	id := w.store.ids[w.at()]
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

// firstOutside returns the first site in the source at which a probe has been
// outside its domain, or -1.
func (r *run) firstOutside() int {
	first := -1
	for _, w := range r.workers {
		for site, flag := range w.flags {
			if flag != 0 && (first < 0 || r.Sites[site].Line < r.Sites[first].Line || r.Sites[site].Line == r.Sites[first].Line && site < first) {
				first = site
			}
		}
	}
	return first
}
