package strands

import (
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bind"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// That worker is made before the culls are. If its routines could report no brick, a run with
// one worker would give the same results and cull nothing.
func TestTheWorkerOfTheGlobalCodeCanReportBricks(t *testing.T) {
	image := &raster.Raster{Type: raster.Uint8, Sizes: []int{1, 1, 1}, Data: []byte{0}}
	grid, err := geometry.Of(image, image, false)
	if err != nil {
		t.Fatal(err)
	}
	samples, err := probe.NewSamples(t.Context(), image, grid, false)
	if err != nil {
		t.Fatal(err)
	}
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
