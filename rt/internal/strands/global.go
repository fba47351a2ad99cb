package strands

import "github.com/godiderot/diderot/rt/internal/word"

// The sets of strands that a global block can run over.
const (
	allStrands = iota
	activeStrands
	stableStrands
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

// Members returns the size of a set of strands, and readies it for Member.
func (w *Worker) Members(set int) int {
	x := w.run.world
	if x.members[set] == nil {
		members := make([]int32, 0, x.active+x.stable)
		for i := range x.n {
			if status := x.status(i); status != Dead && (set == allStrands || (status == Stable) == (set == stableStrands)) {
				members = append(members, int32(i))
			}
		}
		x.members[set] = members
	}
	return len(x.members[set])
}

// Member returns strand k of a set.
func (w *Worker) Member(set, k int) int { return int(w.run.world.members[set][k]) }

// MemberWord returns a slot of a strand that Member gave.
func (w *Worker) MemberWord(strand, slot int) word.Word { return w.run.world.get(strand, slot) }

// MemberSeq returns a dynamic sequence of a strand that Member gave.
func (w *Worker) MemberSeq(strand, n int) word.Seq {
	return w.run.world.seqs[strand*w.run.Layout.Seqs+n].Shared()
}

// EndAll gives every active strand a status, from a global block.
func (w *Worker) EndAll(status Status) {
	x := w.run.world
	if status == Stabilizing {
		w.must(x.flush())
		x.prepare(w)
		x.share()
		x.show(w.frame)
	}
	for i := range x.n {
		if s := x.status(i); s != Dead && s != Stable {
			x.setStatus(i, status)
		}
	}
	if status == Stabilizing {
		for chunk := range x.chunks {
			w.Poll()
			from, to := x.blocksOf(chunk)
			w.apply(&x.stabilize, x.store, from, to)
		}
		w.must(x.flush())
	}
	if status != Dead {
		x.stable += x.active
	}
	x.active, x.members = 0, [3][]int32{}
	x.recount(0)
}
