package strands

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
)

// Judging a brick reads all of its samples, which is wasted if few strands come there. So it is
// rationed: a worker may read some samples at the start, and some more for each step of a strand.
// A cell that it cannot pay for stays Unjudged, and is probed as usual.
const (
	firstCredit   = 4 << 20
	creditPerStep = 32
	// A strand that can leap is on its way through the volume, so some of its steps are paid ahead.
	creditPerLeaper = 32 * creditPerStep
)

// A docket is what a worker needs to judge cells.
type docket struct {
	judges []*cull.Judge // for each cull
	visits []uint32      // see [abi.Call]
	credit int64         // in samples
}

// newCulls makes a table for each cull, with nothing judged.
func (r *run) newCulls() {
	for _, test := range r.code.Culls {
		samples := r.images[test.Image]
		test.Leaps = test.Leaps && r.leap.routine != nil
		table := cull.New(samples, test)
		// The images that stages make are new in each run, so there is nothing to recall of those.
		if r.Kept != nil && slices.ContainsFunc(r.inputs, func(in bind.Value) bool { return in.Samples == samples && !in.IsStandIn }) {
			table.Recall(r.Kept)
		}
		r.culls = append(r.culls, table)
	}
}

func (r *run) newDocket() docket {
	d := docket{visits: make([]uint32, len(r.culls)*chunkSize*2), credit: firstCredit}
	for _, table := range r.culls {
		d.judges = append(d.judges, cull.NewJudge(table, r.path != abi.Go))
	}
	if r.leap.routine != nil {
		d.credit += r.first.count() / int64(max(1, r.Workers)) * creditPerLeaper
	}
	return d
}

// judge judges a cell, and reports whether the worker could pay for that.
func (w *Worker) judge(j *cull.Judge, cell int) bool {
	price := j.Price(cell)
	if w.credit < price {
		return false
	}
	w.credit -= price
	j.Decide(cell)
	w.Poll()
	return true
}

// judgeVisits judges the cells that a routine has reported, as long as the worker's credit lasts.
func (w *Worker) judgeVisits(visits []uint32) {
	for _, visit := range visits {
		if visit == math.MaxUint32 {
			continue
		}
		j, cell := w.judges[visit/abi.MaxCells], int(visit%abi.MaxCells)
		if j.Verdict(cell) == abi.Unjudged && !w.judge(j, cell) {
			return
		}
	}
}

// Verdict returns that of a cull, for a probe whose first voxel is (x, y, z). It is NaN unless
// the voxels fit in the image, and the cell there has been judged. If not, it may judge the cell
// for later probes.
func (w *Worker) Verdict(cull int, fits bool, x, y, z int) float32 {
	verdict := abi.Open
	if w.credit += creditPerStep; fits {
		j := w.judges[cull]
		cell := j.Cell(x, y, z)
		if verdict = j.Verdict(cell); verdict == abi.Unjudged {
			verdict = abi.Open
			w.judge(j, cell)
		}
	}
	return math.Float32frombits(uint32(verdict))
}
