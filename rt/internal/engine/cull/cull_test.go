package cull

import (
	"math"
	"sync"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestAVoxelOpensTheBricksThatReadIt(t *testing.T) {
	opens[uint8](t, raster.Uint8, 200)
	opens[int16](t, raster.Int16, -300)
	opens[uint16](t, raster.Uint16, 40000)
	opens(t, raster.Float32, float32(math.NaN()))
	opens(t, raster.Float32, float32(math.Inf(-1)))
	opens(t, raster.Float64, math.NaN())
}

func TestLaterRunsRecallBricks(t *testing.T) {
	samples := make([]float32, 24*8*8) // three bricks
	samples[4], samples[12] = 1, 2
	image := &raster.Raster{Type: raster.Float32, Sizes: []int{24, 8, 8}, Data: raster.Bytes(samples)}
	grid, err := geometry.Of(image, image, false)
	if err != nil {
		t.Fatal(err)
	}
	var kept sync.Map
	run := func(taps int, level float64) *Cull {
		g, err := NewSamples(t.Context(), image, grid, false)
		if err != nil {
			t.Fatal(err)
		}
		c := NewCull(g, taps, func(samples bounds.Interval) bool { return samples.Hi < level })
		c.Recall(&kept)
		return c
	}
	first := run(2, 0.5)
	first.Judge(0, false)
	first.Judge(1, false)
	for c, want := range map[*Cull][3]abi.Verdict{
		first:       {abi.Open, abi.Open, abi.Unjudged},
		run(2, 1.5): {abi.Settled, abi.Open, abi.Unjudged},
		run(6, 1.5): {abi.Unjudged, abi.Unjudged, abi.Unjudged}, // its bricks reach further
	} {
		if got := [3]abi.Verdict{c.Verdict(0), c.Verdict(1), c.Verdict(2)}; got != want {
			t.Errorf("with %d taps the verdicts are %v, not %v", c.taps, got, want)
		}
	}
}

func opens[T Sample](t *testing.T, sampleType raster.Type, odd T) {
	const nx, ny, nz, taps = 43, 21, 13, 4
	for _, voxel := range [][3]int{{0, 0, 0}, {18, 10, 10}, {19, 11, 11}, {nx - 1, ny - 1, nz - 1}} {
		samples := make([]T, nx*ny*nz)
		samples[voxel[0]+nx*(voxel[1]+ny*voxel[2])] = odd
		image := &raster.Raster{Type: sampleType, Sizes: []int{nx, ny, nz}, Data: raster.Bytes(samples)}
		grid, err := geometry.Of(image, image, true)
		if err != nil {
			t.Fatal(err)
		}
		g, err := NewSamples(t.Context(), image, grid, true)
		if err != nil {
			t.Fatal(err)
		}
		for _, withVectors := range []bool{false, cpu.X86.HasAVX2} {
			c, settled := NewCull(g, taps, func(samples bounds.Interval) bool { return samples == bounds.Real(0) }), 0
			for i := range samples {
				first, reads := [3]int{i % nx, i / nx % ny, i / nx / ny}, true
				for axis, x := range first {
					reads = reads && x <= voxel[axis] && voxel[axis] < x+taps
				}
				brick := c.Brick(first[0], first[1], first[2])
				if c.Verdict(brick) == abi.Unjudged {
					c.Judge(brick, withVectors)
				}
				if c.Verdict(brick) == abi.Settled {
					if settled++; reads {
						t.Fatalf("%v: a probe from %v reads %v, but is settled", sampleType, first, voxel)
					}
				}
			}
			if settled < len(samples)/4 {
				t.Errorf("%v: with %v, only %d probes are settled", sampleType, voxel, settled)
			}
		}
	}
}
