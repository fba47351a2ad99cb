package strands

import (
	"sync"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func oneVoxel(t *testing.T) *probe.Samples {
	t.Helper()
	image := &raster.Raster{Type: raster.Uint8, Sizes: []int{1, 1, 1}, Data: []byte{0}}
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

// That worker is made before the culls are. If its routines could report no brick, a run with
// one worker would give the same results and cull nothing.
func TestTheWorkerOfTheGlobalCodeCanReportBricks(t *testing.T) {
	samples := oneVoxel(t)
	room := 0
	p := NewCompiled(abi.Description{}, func([]bind.Value) Code {
		return Code{
			Setup:  func(w *Worker) { room = len(w.visits) },
			Images: func() []*probe.Samples { return []*probe.Samples{samples} },
			Culls:  []Cull{{Taps: 2}},
		}
	}, &Vector{})
	if _, err := p.Run(t.Context(), nil, program.Options{}); err != nil || room == 0 {
		t.Errorf("it has room for %d reports, and the error is %v", room, err)
	}
}

// A stage's image may lie in the same memory in the next run, with other samples.
func TestOnlyTheBricksOfInputsAreKept(t *testing.T) {
	var kept sync.Map
	r := &run{Options: program.Options{Kept: &kept}}
	for n := range 2 {
		r.images = append(r.images, oneVoxel(t))
		r.code.Culls = append(r.code.Culls, Cull{Image: n, Taps: 2})
	}
	r.inputs = []bind.Value{{}, {Samples: r.images[1]}}
	for _, isFirst := range []bool{true, false} {
		r.culls = nil
		for _, image := range r.images {
			r.culls = append(r.culls, probe.NewCull(image, 2, func(bounds.Interval) bool { return true }))
		}
		if r.recall(); isFirst {
			r.culls[0].Judge(0, false)
			r.culls[1].Judge(0, false)
		}
	}
	if made, given := r.culls[0].Verdict(0), r.culls[1].Verdict(0); made != abi.Unjudged || given != abi.Settled {
		t.Errorf("the second run starts with the verdict %v for a stage's image, and %v for an input", made, given)
	}
}
