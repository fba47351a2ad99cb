package strands

import (
	"fmt"
	"math"
	"strconv"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/filter"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Regrid returns the grid of an image with other steps or, with none, its own.
func Regrid[R word.Real](w *Worker, site int, image *probe.Samples, steps []R) *probe.Samples {
	if len(steps) == 0 {
		return &probe.Samples{Grid: image.Grid}
	}
	grid, err := image.Grid.WithSteps(asWritten(steps))
	w.refuse(site, err)
	return &probe.Samples{Grid: grid}
}

// asWritten returns the shortest decimals that round to some reals. A step of 0.7 is then 0.7
// in the header of a file, and not 0.699999988.
func asWritten[R word.Real](xs []R) []float64 {
	decimals := make([]float64, len(xs))
	for i, x := range xs {
		decimals[i], _ = strconv.ParseFloat(fmt.Sprint(x), 64) // it is a number
	}
	return decimals
}

// Blur returns an image with a Gaussian blur. The numbers are a deviation for each axis, and
// then the value of the voxels beyond the image, if its border gives one.
func Blur[R word.Real](w *Worker, site int, image *probe.Samples, border abi.Border, numbers []R) *probe.Samples {
	grid := image.Grid
	deviations := asWritten(numbers[:grid.Dim])
	for axis, deviation := range deviations {
		if !(deviation >= 0) || math.IsInf(deviation, 0) {
			w.refuse(site, fmt.Errorf("the deviation of a blur must be a positive number, or 0 to leave an axis alone, and not %g", deviation))
		}
		deviations[axis] = min(deviation/grid.Spacing[axis], math.MaxFloat64)
	}
	var outside []float64
	for _, x := range numbers[grid.Dim:] {
		outside = append(outside, float64(x))
	}
	return filtered(w, site, image, func(job filter.Job[R]) error { return filter.Blur(job, deviations, border, outside) })
}

// Prefilter returns the coefficients of the spline of some degree that passes through an image's samples.
func Prefilter[R word.Real](w *Worker, site int, image *probe.Samples, degree int) *probe.Samples {
	return filtered(w, site, image, func(job filter.Job[R]) error { return filter.Prefilter(job, degree) })
}

func filtered[R word.Real](w *Worker, site int, image *probe.Samples, run func(filter.Job[R]) error) *probe.Samples {
	r, result := w.run, w.newImage(site, image.Grid, image.Raster.Shape)
	w.refuse(site, run(filter.Job[R]{
		Source: image.Raster, Target: raster.View[R](result.Raster.Data), ISA: r.isa, Workers: r.Workers,
		Parallel: func(tasks int64, do func(worker int, task int64)) error {
			w.nested(func() error { return r.parallel(tasks, func(w *Worker, task int64) { do(w.number, task) }) })
			return nil
		},
	}))
	return result
}

// Label returns the sample of an image at an index as an int. If no sample exists there, since
// the border gives a value instead, read is that value.
func Label[R word.Real](w *Worker, site int, image *probe.Samples, border abi.Border, exists bool, read R, index []R) int64 {
	n, err := probe.Whole(float64(read))
	if exists {
		n, err = probe.Label(image, border, index)
	}
	if err == nil && w.run.UnpackInt(w.run.PackInt(n)) != n {
		err = fmt.Errorf("the label %d does not fit in a 32-bit int; compile with --long-int", n)
	}
	w.refuse(site, err)
	return n
}
