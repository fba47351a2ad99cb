package engine

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/strands"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A Stage is a program that global code runs, with a strand for each element of a grid.
type Stage = strands.Stage

// ValueOf returns an input of a stage, or a global output, that has these components.
func ValueOf(words ...Word) Value { return Value{Words: words} }

// ValueOfSeq is ValueOf for a dynamic sequence.
func ValueOfSeq(s Seq) Value { return Value{Words: word.All(s)} }

// SampleField returns the image of a stage's values.
func SampleField[R word.Real, I word.Int](w *Worker, site int, stage *Stage, inputs []Value) Image[R, I] {
	return probe.NewImage[R, I](strands.SampleField(w, site, stage, inputs))
}

// SampleLater is SampleField for an image that is only output, and so is computed as it is written.
func SampleLater[R word.Real, I word.Int](w *Worker, site int, stage *Stage, inputs []Value) Image[R, I] {
	return probe.NewImage[R, I](strands.SampleLater(w, site, stage, inputs))
}

// Reduce returns the components of a reduction of a stage's values.
func Reduce(w *Worker, site int, stage *Stage, inputs []Value, of abi.Reduction) Seq {
	return strands.ReduceGrid(w, site, stage, inputs, of)
}

// Histogram returns how many of a stage's values are in each of n bins.
func Histogram[R word.Real, I word.Int](w *Worker, site int, stage *Stage, inputs []Value, lo, hi R, n I) Seq {
	return strands.Histogram(w, site, stage, inputs, lo, hi, int64(n))
}

// Blur returns an image with a Gaussian blur. The numbers are a deviation for each axis, and
// then any value for the voxels beyond the image.
func Blur[R word.Real, I word.Int](w *Worker, site int, img Image[R, I], border I, numbers ...R) Image[R, I] {
	return probe.NewImage[R, I](strands.Blur(w, site, img.Samples, abi.Border(border), numbers))
}

// Prefilter returns the coefficients of the spline that passes through an image's samples.
func Prefilter[R word.Real, I word.Int](w *Worker, site int, img Image[R, I], degree I) Image[R, I] {
	return probe.NewImage[R, I](strands.Prefilter[R](w, site, img.Samples, int(degree)))
}

// Keep frees the images of all stages but these.
func Keep[R word.Real, I word.Int](w *Worker, images ...Image[R, I]) {
	live := make([]*Samples, len(images))
	for i, img := range images {
		live[i] = img.Samples
	}
	strands.Keep(w, live)
}

// Regrid returns the grid of an image with other steps or, with none, its own.
func Regrid[R word.Real, I word.Int](w *Worker, site int, img Image[R, I], steps ...R) Image[R, I] {
	return probe.NewImage[R, I](strands.Regrid(w, site, img.Samples, steps))
}

// PlaceOn says that the first strands are the elements of a grid.
func PlaceOn[R word.Real, I word.Int](w *Worker, grid Image[R, I]) { strands.PlaceOn(w, grid.Samples) }

// Relate returns where the elements of a grid are in an image.
func Relate[R word.Real, I word.Int](grid, img Image[R, I]) probe.Relation[R] {
	return probe.Relate(grid, img)
}

// Label returns the sample at an index as an int or, if none exists, the value that was read there.
func Label[R word.Real, I word.Int](w *Worker, site int, img Image[R, I], border I, exists bool, read R, index ...R) I {
	return I(strands.Label(w, site, img.Samples, abi.Border(border), exists, read, index))
}
