package filter

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// budget returns how many multiplications take a few milliseconds, which is the most that a
// task should.
func (job *Job[R]) budget() int {
	if !job.hasVectors() {
		return 1 << 23
	}
	return 1 << 29 / sizeOf[R]()
}

// run applies the passes, which come in the order of their axes.
func (job *Job[R]) run(passes []*pass[R]) error {
	if len(passes) == 0 {
		return job.copy()
	}
	lead := job.chooseLead(passes)
	lead.cut(false, job.budget())
	rest := slices.DeleteFunc(passes, func(p *pass[R]) bool { return p == lead })

	team := team[R]{job: job, members: make([]member[R], job.Workers), scratch: lead.scratch()}
	for _, p := range rest {
		if job.shouldTurn(p) {
			p.setForm(turned)
		}
		p.cut(true, job.budget())
		team.scratch = max(team.scratch, p.scratch())
	}
	var err error
	if len(rest) > 0 && job.canFollow(lead, rest[0]) {
		err, rest = team.runBoth(lead, rest[0]), rest[1:]
	} else {
		err = team.run(lead, job.source())
	}
	for ; err == nil && len(rest) > 0; rest = rest[1:] {
		err = team.run(rest[0], samplesOf(job.Target))
	}
	return err
}

// copy is the filter that leaves every axis alone.
func (job *Job[R]) copy() error {
	const share = 1 << 18
	return job.Parallel(int64(ceilDiv(len(job.Target), share)), func(_ int, task int64) {
		first := int(task) * share
		n := min(share, len(job.Target)-first)
		convert(job.ISA, rows[R]{job.Target[first:], n}, job.source().skip(first), n, extent{1, n})
	})
}

// chooseLead returns the pass that reads the source. That is best the second, since the first
// can then follow it in the cache. But only the lead can cut its axis, so a long one needs it.
func (job *Job[R]) chooseLead(passes []*pass[R]) *pass[R] {
	least := func(p *pass[R]) int64 { // the cost of the smallest tile in place
		return int64(p.size) * int64(min(p.inner, narrowest/sizeOf[R]())) * int64(p.cost)
	}
	longest := slices.MaxFunc(passes, func(a, b *pass[R]) int { return cmp.Compare(least(a), least(b)) })
	if len(passes) == 1 || least(longest) > int64(job.budget()/8) {
		return longest
	}
	return passes[1]
}

// shouldTurn reports whether a pass in place is faster with its lines transposed. There must be
// enough of them to fill a vector, and so many must not be too much for the cache or for a task.
func (job *Job[R]) shouldTurn(p *pass[R]) bool {
	lanes := vectorBytes / sizeOf[R]()
	return p.form == lines && (p.poles != nil || job.hasVectors()) && p.outer >= lanes &&
		p.size+2*p.reach <= turnedBytes/vectorBytes/p.inner && p.size*p.inner*lanes <= job.budget()/p.cost
}

// canFollow reports whether one task can do a band of the lead's strips, and next's lines in it.
func (job *Job[R]) canFollow(lead, next *pass[R]) bool {
	return lead.form == strips && next.form != strips && lead.shape.size*lead.inner <= job.budget()/(lead.cost+next.cost)
}

// A worker is what a task computes with.
type worker[R word.Real] struct {
	isa     abi.ISA
	scratch []R // begins at a multiple of vectorBytes
}

// A team is the workers of a job. Each gets its scratch memory with its first task.
type team[R word.Real] struct {
	job     *Job[R]
	members []member[R]
	scratch int
}

type member[R word.Real] struct {
	worker[R]
	err error
}

// run applies one pass.
func (t *team[R]) run(p *pass[R], from samples) error {
	return t.each(p.counts().volume(), p.shape.volume(), p.cost, func(w worker[R], i int) {
		p.apply(w, t.job.Target, from, p.tile(i), p.after(i, t.job.Target, from))
	})
}

// runBoth applies two passes in one trip through memory. A band is the strips that lie side by
// side, so it holds whole lines.
func (t *team[R]) runBoth(lead, next *pass[R]) error {
	n, target := lead.counts(), t.job.Target
	return t.each(n.outer*n.size, lead.shape.size*lead.inner, lead.cost+next.cost, func(w worker[R], band int) {
		for i := band * n.inner; i < (band+1)*n.inner; i++ {
			lead.apply(w, target, t.job.source(), lead.tile(i), lead.after(i, target, t.job.source()))
		}
		left := lead.tile(band * n.inner)
		first := lead.offset(left, left.first.size) / next.pitch()
		end := first + left.shape.size*lead.inner/next.pitch()
		for ; first < end; first += next.shape.outer {
			shape := axis{min(next.shape.outer, end-first), next.size, next.inner}
			next.apply(w, target, samplesOf(target), tile{axis{outer: first}, shape}, lookahead{})
		}
	})
}

// each does n pieces of work, each on so many samples of this cost. A task takes several
// neighbours if they are small.
func (t *team[R]) each(n, samples, cost int, do func(w worker[R], i int)) error {
	share := max(1, t.job.budget()/8/cost/samples)
	err := t.job.Parallel(int64(ceilDiv(n, share)), func(worker int, task int64) {
		m := &t.members[worker]
		if m.scratch == nil && m.err == nil {
			m.isa = t.job.ISA
			m.scratch, m.err = aligned[R](t.scratch)
		}
		for i := int(task) * share; m.err == nil && i < min(n, int(task+1)*share); i++ {
			do(m.worker, i)
		}
	})
	for _, m := range t.members {
		err = cmp.Or(err, m.err)
	}
	return err
}

// aligned returns n reals that begin a cache line, since a vector across two costs two loads.
func aligned[R word.Real](n int) ([]R, error) {
	s, err := memory.Make[R](n + vectorBytes/sizeOf[R]())
	if err != nil {
		return nil, err
	}
	return s[int(-uintptr(unsafe.Pointer(&s[0]))%vectorBytes)/sizeOf[R]():][:n], nil
}
