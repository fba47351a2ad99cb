package cull

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/bounds"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func volumeOf[T probe.Sample](t *testing.T, sampleType raster.Type, size [3]int, width int, data []T) *probe.Samples {
	t.Helper()
	image := &raster.Raster{Type: sampleType, Shape: []int{width}, Sizes: size[:], Data: raster.Bytes(data)}
	grid, err := geometry.Of(image, image, true)
	if err != nil {
		t.Fatal(err)
	}
	samples, err := probe.NewSamples(t.Context(), image, grid, true)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

// verdictAt judges the cube of a voxel, if need be, and returns its verdict.
func verdictAt(j *Judge, voxel [3]int) float64 {
	cube := j.Cube(voxel[0], voxel[1], voxel[2])
	if j.Verdict(cube) == abi.Unjudged {
		j.Decide(cube)
	}
	return float64(math.Float32frombits(uint32(j.Verdict(cube))))
}

func areZero(samples []bounds.Interval) bool { return samples[0] == bounds.Real(0) }

func TestClearancesEndAtTheCubesThatReadAVoxel(t *testing.T) {
	clearancesAround[uint8](t, raster.Uint8, 200)
	clearancesAround[int16](t, raster.Int16, -300)
	clearancesAround[uint16](t, raster.Uint16, 40000)
	clearancesAround(t, raster.Float32, float32(math.NaN()))
	clearancesAround(t, raster.Float32, float32(math.Inf(-1)))
	clearancesAround(t, raster.Float64, math.NaN())
	clearancesAround(t, raster.Float64, 1e-300)
}

func clearancesAround[T probe.Sample](t *testing.T, sampleType raster.Type, odd T) {
	const taps, edge = 4, 1 << minShift
	size := [3]int{141, 39, 37}
	for _, voxel := range [][3]int{{0, 0, 0}, {63, 31, 33}, {66, 34, 30}, {70, 10, 11}, {140, 38, 36}} {
		data := make([]T, size[0]*size[1]*size[2])
		data[voxel[0]+size[0]*(voxel[1]+size[1]*voxel[2])] = odd
		for _, withVectors := range []bool{false, hasVectors} {
			j := NewJudge(New(volumeOf(t, sampleType, size, 1, data), Test{Taps: taps, Width: 1, Leaps: true, Settles: areZero}), withVectors)
			for n := range j.cubes[0] * j.cubes[1] * j.cubes[2] {
				first, apart := [3]int{n % j.cubes[0] * edge, n / j.cubes[0] % j.cubes[1] * edge, n / j.cubes[0] / j.cubes[1] * edge}, 0
				for axis, x := range first { // in cubes, from the nearest whose probes read the voxel
					apart = max(apart, x/edge-voxel[axis]/edge, max(voxel[axis]-taps+1, 0)/edge-x/edge)
				}
				got, want := verdictAt(j, first), float64(min(apart-1, maxClearance)*edge)
				if apart == 0 && !math.IsNaN(got) || apart > 0 && !(got > 0 && math.Round(got) == want) {
					t.Fatalf("%v at %v: the verdict at %v, %d cubes away, is %v", sampleType, voxel, first, apart, got)
				}
			}
		}
	}
}

// The spans must be exactly those of the voxels that a cube reaches: wider ones would cull less.
func TestRangesAreThoseOfTheVoxels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		test := Test{Kind: []abi.CullKind{abi.TestCull, abi.SideCull}[random.IntN(2)], Taps: 2 + 2*random.IntN(3), Width: 1 + random.IntN(3), Slopes: true}
		size := [3]int{test.Taps + random.IntN(75), test.Taps + random.IntN(9), test.Taps + random.IntN(35)}
		data := make([]float32, size[0]*size[1]*size[2]*test.Width)
		for n := range data {
			data[n] = float32(random.IntN(100000))
		}
		j := NewJudge(New(volumeOf(t, raster.Float32, size, test.Width, data), test), hasVectors && random.IntN(3) > 0)
		for range 20 {
			var cube [3]int
			for axis := range cube {
				cube[axis] = random.IntN(size[axis]-test.Taps+1) >> j.shift
			}
			b := brick{cube[0] / brickX, cube[1] / brickY, cube[2] / brickZ}
			for channel, got := range j.spansOf(j.rangesOf(b), cube[0]%brickX, cube[1]%brickY+brickY*(cube[2]%brickZ)) {
				if want := spanByHand(j.Table, data, cube, channel); got != want {
					t.Fatalf("%+v in %v: channel %d of the cube %v has %v, want %v", test, size, channel, cube, got, want)
				}
			}
		}
	}
}

func spanByHand(t *Table, data []float32, cube [3]int, channel int) span {
	size, kind := t.samples.Grid.Size, channel/t.Width
	var found []float32
	for n := channel % t.Width; n < len(data); n += t.Width {
		isReached := true
		for axis, x := range [3]int{n / t.Width % size[0], n / t.samples.Row % size[1], n / t.samples.Plane} {
			end := min((cube[axis]+1)<<t.shift+t.Taps-1+t.apron(), size[axis])
			isReached = isReached && x >= cube[axis]<<t.shift-t.apron() && x < end && (axis != kind-1 || x+1 < end)
		}
		if isReached && kind == 0 {
			found = append(found, data[n])
		} else if isReached {
			found = append(found, data[n+[]int{1: t.Width, t.samples.Row, t.samples.Plane}[kind]]-data[n])
		}
	}
	return span{slices.Min(found), slices.Max(found)}
}

func TestSidesAreTheWidest(t *testing.T) {
	below := func(x float32) float64 { return float64(math.Nextafter32(x, float32(math.Inf(-1)))) }
	most, none := float64(float32(farthest)), bounds.Anything()
	for name, c := range map[string]struct {
		settles func(x bounds.Interval) bool
		want    sides
	}{
		"a level":  {func(x bounds.Interval) bool { return x.Hi < 7 || x.Lo >= 7 }, sides{bounds.Interval{Lo: -most, Hi: below(7)}, bounds.Interval{Lo: 7, Hi: most}}},
		"one side": {func(x bounds.Interval) bool { return x.Lo >= -3 }, sides{none, bounds.Interval{Lo: -3, Hi: most}}},
		"always":   {func(bounds.Interval) bool { return true }, sides{bounds.Interval{Lo: -most, Hi: most}, none}},
		"a width":  {func(x bounds.Interval) bool { return x.Hi-x.Lo < 0 }, sides{none, none}},
	} {
		if got := findSides(func(x []bounds.Interval) bool { return c.settles(x[0]) }); fmt.Sprint(got) != fmt.Sprint(c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestVerdictsOfSidesAndPeaks(t *testing.T) {
	size := [3]int{64, 4, 4}
	data := make([]int16, 64*4*4)
	for n := range data {
		data[n] = int16(n%64 - 30)
	}
	same := func(x []bounds.Interval) bounds.Interval { return x[0] }
	hasOneSign := func(x []bounds.Interval) bool { return x[0].Hi < 0 || x[0].Lo > 0 }
	sides := New(volumeOf(t, raster.Int16, size, 1, data), Test{Kind: abi.SideCull, Taps: 2, Width: 1, Leaps: true, Bounds: same, Kept: same, Settles: hasOneSign})
	sides.Facts(word.Pack[float64])
	peaks := New(sides.samples, Test{Kind: abi.PeakCull, Taps: 2, Width: 1, Bounds: same})
	for x, want := range map[int]string{12: "-13 -14", 24: "-1 -2", 28: "NaN 2", 32: "1 6", 60: "17 33"} {
		if got := fmt.Sprint(verdictAt(NewJudge(sides, false), [3]int{x}), verdictAt(NewJudge(peaks, false), [3]int{x})); got != want {
			t.Errorf("at %d the verdicts are %s, want %s", x, got, want)
		}
	}
}

func TestLaterRunsRecallRanges(t *testing.T) {
	data := make([]float32, 128*8*8) // two bricks
	data[4] = 1
	samples := volumeOf(t, raster.Float32, [3]int{128, 8, 8}, 1, data)
	var kept sync.Map
	run := func(taps int, level float64) *Judge {
		table := New(samples, Test{Taps: taps, Width: 1, Settles: func(x []bounds.Interval) bool { return x[0].Hi < level }})
		table.Recall(&kept)
		return NewJudge(table, false)
	}
	if got := verdictAt(run(2, 0.5), [3]int{4}); !math.IsNaN(got) {
		t.Errorf("the first run has the verdict %v", got)
	}
	second, wider := run(2, 1.5), run(6, 1.5)
	if second.Price(0) >= second.Price(brickX) || wider.Price(0) != second.Price(brickX) {
		t.Errorf("the prices are %d and %d, and %d with more taps", second.Price(0), second.Price(brickX), wider.Price(0))
	}
	if got := verdictAt(second, [3]int{4}); !(got > 0) {
		t.Errorf("the second run has the verdict %v", got)
	}
}

func TestForgettingLeavesNoOldAnswer(t *testing.T) {
	level := 5.0
	samples := volumeOf(t, raster.Uint8, [3]int{2, 2, 2}, 1, []uint8{3, 3, 3, 3, 3, 3, 3, 3})
	j := NewJudge(New(samples, Test{Taps: 2, Width: 1, Settles: func(x []bounds.Interval) bool { return x[0].Hi < level }}), false)
	before := verdictAt(j, [3]int{})
	level = 1
	if j.Forget(); !(before > 0) || !math.IsNaN(verdictAt(j, [3]int{})) {
		t.Errorf("the verdict is %v at first, and %v for a lower level", before, verdictAt(j, [3]int{}))
	}
}
