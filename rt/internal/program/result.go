package program

import (
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Result is outputs that share a shape: those of a run's strands, or one global output.
// A global image is like an array with a strand for each voxel, and any other global output
// like a collection of one strand. If a program has no strand, its Result has only Globals.
type Result struct {
	Array   bool      // and not a collection
	Globals []*Result // of the strands' Result, one for each global output
	Shape   []int     // of the array, first iterator first; of a collection or a part, its size
	Count   int
	Columns []Column
	Dropped int64 // strands of a collection that were active at the limit of steps

	// These are set only in a Result that has no data, such as Plan gets.
	Whole []int   // the shape of all the strands that the program starts with, even for a part
	Path  abi.ISA // the path that the run takes
}

// A Column is one output of every strand.
type Column struct {
	abi.Output
	Number  int // among the program's outputs
	Samples raster.Type
	Data    []byte
	Lengths []int // if the output is a dynamic sequence, each strand's number of elements

	Setting
}

// A Setting is what outputs take from the images of their run.
type Setting struct {
	raster.World
	PictureBits int // the most bits per sample of any image that is a picture
	// Model is set for an output that is on an image's grid. It has that grid's sizes and its
	// place in the world, but no samples.
	Model *raster.Raster
}

// Groups returns r, unless it has no columns, and then its Globals.
func (r *Result) Groups() []*Result {
	if len(r.Columns) == 0 {
		return r.Globals
	}
	return append([]*Result{r}, r.Globals...)
}

// Values returns one of r's columns on the strands' grid, whose x is the last iterator.
func (r *Result) Values(column Column) *raster.Raster {
	sizes := slices.Clone(r.Shape)
	slices.Reverse(sizes)
	values := RasterOf(column.Type, column.Samples, column.Data, sizes)
	values.ComputedIn, values.PictureBits = column.Space, column.PictureBits
	return values
}

// RasterOf returns values of type t as an image with these axes, fastest first.
func RasterOf(t abi.Type, samples raster.Type, data []byte, sizes []int) *raster.Raster {
	lists := raster.Thick(t.Lists) // the original compiler also drops axes of length 1
	r := &raster.Raster{Type: samples, Shape: slices.Concat(lists, t.Shape), Sizes: sizes, Data: data}
	if len(lists) > 0 {
		r.Kind = "list"
	}
	return r
}
