package strands

import (
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
)

// A failure is the panic by which generated code ends a run. One with no error
// ends a task that has been abandoned.
type failure struct{ err error }

const outsideMessage = "a probe is outside its field's domain (test with inside, or give the image a border such as clamp)"

// Poll ends the task if the run no longer needs it.
func (w *Worker) Poll() {
	if w.task > w.run.lastTask.Load() {
		panic(failure{})
	}
}

// Fail ends the run with the fault of a site. For an index, the details are it and
// the sequence's length. A probe outside its domain is only noted.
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

// fail records the error of the earliest task, and abandons the later ones.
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
