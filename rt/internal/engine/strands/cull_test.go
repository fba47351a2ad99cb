package strands

import (
	"sync"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/cull"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func smallVolume(t *testing.T) *probe.Samples {
	t.Helper()
	image := &raster.Raster{Type: raster.Uint8, Sizes: []int{2, 2, 2}, Data: make([]byte, 8)}
	grid, err := geometry.Of(image, image, false)
	if err != nil {
		t.Fatal(err)
	}
	samples, err := probe.NewSamples(t.Context(), image, grid, false)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func settlesAll([]bounds.Interval) bool { return true }

// That worker is made before the culls are. If it could judge no cube, a run with one worker would
// give the same results and cull nothing.
func TestTheWorkerOfTheGlobalCodeCanJudgeCubes(t *testing.T) {
	samples := smallVolume(t)
	var first *Worker
	p := NewCompiled(abi.Description{}, func([]bind.Value) Code {
		return Code{
			Setup:  func(w *Worker) { first = w },
			Images: func() []*probe.Samples { return []*probe.Samples{samples} },
			Culls:  []cull.Test{{Taps: 2, Width: 1, Settles: settlesAll}},
		}
	}, &Vector{})
	if _, err := p.Run(t.Context(), nil, program.Options{}); err != nil {
		t.Fatal(err)
	}
	if before, after := first.Verdict(0, true, 0, 0, 0), first.Verdict(0, true, 0, 0, 0); before > 0 || !(after > 0) || len(first.visits) == 0 {
		t.Errorf("its verdicts are %v and %v, and it has room for %d reports", before, after, len(first.visits))
	}
}

// A stage's image may lie in the same memory in the next run, with other samples.
func TestOnlyTheCubesOfInputsAreKept(t *testing.T) {
	r := &run{Options: program.Options{Kept: &sync.Map{}}}
	for n := range 2 {
		r.images = append(r.images, smallVolume(t))
		r.code.Culls = append(r.code.Culls, cull.Test{Image: n, Taps: 2, Width: 1, Settles: settlesAll})
	}
	r.inputs = []bind.Value{{}, {Samples: r.images[1]}}
	r.newCulls()
	for _, table := range r.culls {
		cull.NewJudge(table, false).Decide(0)
	}
	r.culls = nil
	r.newCulls()
	if made, given := r.culls[0].Price(0), r.culls[1].Price(0); made <= given {
		t.Errorf("the second run must pay %d for a stage's image, and %d for an input", made, given)
	}
}
