package survey

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func line[T raster.Numeric](samples []T, shape ...int) *raster.Raster {
	r := &raster.Raster{Type: raster.TypeOf[T](), Data: raster.Bytes(samples), Shape: shape}
	r.Sizes = []int{len(samples) / r.Components()}
	return r
}

func TestHistograms(t *testing.T) {
	ramp := make([]int16, 3000)
	for i := range ramp {
		ramp[i] = int16(i)
	}
	nan, huge := math.NaN(), math.MaxFloat64
	for name, c := range map[string]struct {
		image   *raster.Raster
		channel Channel
		want    string // the least and the greatest value, the usual ones, the number of bins, and the first and the last count
	}{
		"a bin for each label": {line([]uint8{3, 3, 5, 7}), 0, "3 7 [3 7] 5 2 1"},
		"many labels":          {line(slices.Repeat([]uint8{0, 1, 2}, 1000)), 0, "0 2 [0 2] 3 1000 1000"},
		"equal bins of ints":   {line(ramp), 0, "0 2999 [0 2997] 250 12 12"},
		"padding":              {line(append(slices.Repeat([]int16{-3000}, 9000), ramp...)), 0, "-3000 2999 [3 2996] 250 9000 24"},
		"CT":                   {line(slices.Concat(slices.Repeat([]int16{-3000, -2000, -1010}, 1000), ramp)), 0, "-3000 2999 [-1000 2994] 250 1000 24"},
		"not finite":           {line([]float64{nan, 0.5, math.Inf(1), 1.5, 1.5}), 0, "0.5 1.5 [0.5 1.5] 256 1 2"},
		"constant":             {line([]float32{-0.5, -0.5}), 0, "-0.5 -0.5 [-0.5 0] 1 2 2"},
		"zero":                 {line([]uint8{0}), 0, "0 0 [0 1] 1 1 1"},
		"huge":                 {line([]float64{-huge, huge}), 0, fmt.Sprint(-huge, huge, []float64{-huge, huge}, 256, 1, 1)},
		"norms":                {line([]int8{3, -4, 0, 1}, 2), Norm, "1 5 [1 5] 5 1 1"},
		"a component":          {line([]int8{3, -4, 0, 1}, 2), 1, "-4 1 [-4 1] 6 1 1"},
		"colours":              {line([]uint8{1, 2, 2, 255, 1, 1, 4, 255}, 4), Colour, "1 4 [1 4] 4 3 1"},
	} {
		h := HistogramOf(c.image, c.channel)
		if _, err := json.Marshal(h); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if got := fmt.Sprint(h.Least, h.Greatest, h.Usual, len(h.Counts), h.Counts[0], h.Counts[len(h.Counts)-1]); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
	if h := HistogramOf(line([]float64{nan}), 0); h != nil {
		t.Errorf("NaN alone has the histogram %v", h)
	}
}

func TestLargeImageIsSampled(t *testing.T) {
	samples := make([]uint8, 2*mostRead)
	for i := range len(samples) / 4 {
		samples[len(samples)-1-i] = 1
	}
	h := HistogramOf(line(samples), 0)
	if all := h.Counts[0] + h.Counts[1]; !h.IsRough || all > mostRead || math.Abs(float64(h.Counts[1])/float64(all)-0.25) > 0.001 {
		t.Errorf("a quarter of the samples are 1, but the histogram is %+v", h)
	}
}

func TestVoxels(t *testing.T) {
	series := line([]int64{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1<<53 + 1}, 10)
	series.Orientation = raster.Spaced([]float64{5}, []float64{-2})
	if v, err := VoxelAt(series, []int{1}, 9); err != nil || fmt.Sprint(v.Position, v.Values) != "[3] [9007199254740993]" {
		t.Errorf("got %v and %v", v, err)
	}
	for _, index := range [][]int{nil, {-1}, {2}, {0, 0}} {
		if v, err := VoxelAt(series, index, 0); err == nil {
			t.Errorf("%v has the voxel %v", index, v)
		}
	}
}
