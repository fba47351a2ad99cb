package strands

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// NumActive returns the number of active strands.
func (w *Worker) NumActive() int {
	if w.run.world == nil {
		return 0
	}
	return w.run.world.active
}

// NumStable returns the number of stable strands.
func (w *Worker) NumStable() int {
	if w.run.world == nil {
		return 0
	}
	return w.run.world.stable
}

// NumStrands returns the number of active and stable strands.
func (w *Worker) NumStrands() int { return w.NumActive() + w.NumStable() }

// EndAll gives every active strand this status, for a global block that makes them all
// stabilize or die. If the status is Stabilizing, their stabilize methods run at once.
func (w *Worker) EndAll(status abi.Status) {
	x := w.run.world
	if status == abi.Stabilizing {
		w.must(x.flush())
		x.prepare(w)
		w.nested(func() error { return x.index(false) })
	}
	for i := range x.n {
		if s := x.status(i); s != abi.Dead && s != abi.Stable {
			x.setStatus(i, status)
		}
	}
	if status == abi.Stabilizing {
		stamp := w.stamp
		w.nested(func() error {
			return x.parallel(int64(len(x.chunks)), func(w *Worker, chunk int64) {
				from, to := x.blocksOf(int(chunk))
				x.show(w.call)
				w.stamp = stamp
				w.apply(&x.stabilize, x.store, from, to)
			})
		})
		w.must(x.flush())
	}
	if status != abi.Dead {
		x.stable += x.active
	}
	x.active = 0
	x.recount(0)
}

// NoteDefault tells the caller the value of an input, if the program has computed that.
func NoteDefault(w *Worker, input int, value []word.Word) {
	if r := w.run; r.Computed != nil && r.inputs[input].IsStandIn {
		r.Computed(input, r.bound.Argument(r.Inputs[input], value))
	}
}
