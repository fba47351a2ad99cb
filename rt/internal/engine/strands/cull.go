package strands

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
)

// Judging a brick reads all of its samples, which is wasted if few strands come there. So it is
// rationed: a worker has some credit at the start, and earns more with each step of a strand. A
// cube that it cannot pay for stays Unjudged, and is probed as usual.
const (
	firstCredit = 4 << 20
	wasteFine   = 3 // times the price, for a brick in which little is settled
)

// A docket is what a worker needs to judge cubes.
type docket struct {
	judges  []*cull.Judge // for each cull
	visits  []uint32      // see [abi.Call]
	credit  int64         // see [cull.Table.Price]
	advance int64         // what it has been given for steps that are still to come
	wage    int64         // for a step of a strand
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
		d.wage = max(d.wage, table.Worth())
	}
	return d
}

// foresee gives the worker credit ahead, since verdicts save the more the sooner they come. That is
// half of what it will earn, if all its strands take as many steps as some have just taken.
func (w *Worker) foresee(steps, strands int64) {
	share := float64(w.run.first.count()) / float64(max(1, w.run.Workers))
	if advance := int64(min(float64(steps)/float64(max(1, strands))*share*float64(w.wage)/2, 1<<60)); advance > w.advance && !slices.ContainsFunc(w.run.culls, (*cull.Table).IsLarge) {
		w.credit, w.advance = w.credit+advance-w.advance, advance
	}
}

// judge judges a cube, and reports whether the worker could pay for that.
func (w *Worker) judge(j *cull.Judge, cube int) bool {
	price := j.Price(cube)
	if w.credit < price {
		return false
	}
	if w.credit -= price; !j.Decide(cube) {
		w.credit -= wasteFine * price
	}
	w.Poll()
	return true
}

// judgeVisits judges the cubes that a routine has reported, as long as the worker's credit lasts.
func (w *Worker) judgeVisits(visits []uint32) {
	for _, visit := range visits {
		if visit == math.MaxUint32 {
			continue
		}
		j, cube := w.judges[visit/abi.MaxCubes], int(visit%abi.MaxCubes)
		if j.Verdict(cube) == abi.Unjudged && !w.judge(j, cube) {
			return
		}
	}
}

// Verdict returns that of a cull, for a probe whose first voxel is (x, y, z). It is NaN unless
// the voxels fit in the image, and the cube there has been judged. If not, it may judge the cube
// for later probes.
func (w *Worker) Verdict(cull int, fits bool, x, y, z int) float32 {
	verdict := abi.Open
	if w.credit += w.wage; fits {
		j := w.judges[cull]
		cube := j.Cube(x, y, z)
		if verdict = j.Verdict(cube); verdict == abi.Unjudged {
			verdict = abi.Open
			w.judge(j, cube)
		}
	}
	return math.Float32frombits(uint32(verdict))
}
