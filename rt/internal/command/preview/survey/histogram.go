package survey

import (
	"iter"
	"math"
	"runtime"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Histogram is how the finite values of an image are spread.
type Histogram struct {
	Least    float64    `json:"least"`
	Greatest float64    `json:"greatest"`
	Usual    [2]float64 `json:"usual"` // two different values, between which all but the outliers lie
	From     float64    `json:"from"`  // where the first bin starts
	Width    float64    `json:"width"` // of a bin
	Counts   []int      `json:"counts"`
	IsCT     bool       `json:"isCT"`    // the values seem to be Hounsfield units
	IsRough  bool       `json:"isRough"` // only a share of the image was read
}

const (
	mostBins = 256
	mostRead = 1 << 25 // samples, so that most of a large image stays on the disk
	mostKept = 1 << 16 // values, which are sorted to find the usual ones
)

// HistogramOf returns that of a channel of r, or nil if it finds no finite value.
func HistogramOf(r *raster.Raster, c Channel) *Histogram {
	defer runtime.KeepAlive(r)
	h := &Histogram{Least: math.Inf(1), Greatest: math.Inf(-1), IsRough: r.Len() > mostRead}
	count, areWhole := 0, true
	for values := range finiteValues(r, c) {
		for _, x := range values {
			h.Least, h.Greatest, areWhole = min(h.Least, x), max(h.Greatest, x), areWhole && x == math.Trunc(x)
		}
		count += len(values)
	}
	if count == 0 {
		return nil
	}
	h.chooseBins(areWhole)
	var kept []float64
	seen, every, first := 0, count/mostKept|1, h.From/h.Width
	for values := range finiteValues(r, c) {
		for _, x := range values {
			h.Counts[min(max(int(x/h.Width-first), 0), len(h.Counts)-1)]++
		}
		for i := (every - seen%every) % every; i < len(values); i += every {
			kept = append(kept, values[i])
		}
		seen += len(values)
	}
	slices.Sort(kept)
	h.IsCT = isCT(kept)
	h.Usual = h.usual(kept)
	return h
}

// chooseBins gives each bin equally many whole numbers, if the values are whole. Otherwise the
// bars would rise and fall like a comb.
func (h *Histogram) chooseBins(areWhole bool) {
	h.From, h.Width = h.Least, float64(h.Greatest/mostBins)-float64(h.Least/mostBins) // the difference itself may overflow
	bins := mostBins
	switch {
	case areWhole && max(-h.Least, h.Greatest) < 1<<50:
		values := h.Greatest - h.Least + 1
		h.From, h.Width = h.Least-0.5, math.Ceil(values/mostBins)
		bins = int(math.Ceil(values / h.Width))
	case h.Width == 0:
		h.Width, bins = max(math.Abs(h.Least)/mostBins, math.SmallestNonzeroFloat64), 1
	}
	h.Counts = make([]int, bins)
}

// finiteValues yields the finite values of a channel, or of evenly spaced runs of a large image.
// The slice is reused.
func finiteValues(r *raster.Raster, c Channel) iter.Seq[[]float64] {
	const run = 1024
	total, read, step := r.Voxels()*c.Values(), c.Reader(r), run
	if r.Len() > mostRead {
		step = int(run*float64(r.Len())/mostRead) | 1 // odd, so that the runs do not line up with the rows
	}
	return func(yield func([]float64) bool) {
		values := make([]float64, 0, run)
		for start := 0; start < total; start += step {
			values = values[:0]
			for at := start; at < min(start+run, total); at++ {
				if x := read(at); x-x == 0 {
					values = append(values, x)
				}
			}
			if !yield(values) {
				return
			}
		}
	}
}
