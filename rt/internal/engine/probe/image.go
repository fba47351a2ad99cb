// Package probe presents an image to the code that samples it: its samples and geometry, and
// the voxels that a border supplies beyond its edge.
package probe

import (
	"context"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Sample is the Go type of a SampleType.
type Sample interface {
	uint8 | int16 | uint16 | float32 | float64
}

// Samples is what portable code reads of an image. Of the five slices, the one that Type names is
// set. A grid is Samples with none, as is an image that has been freed.
type Samples struct {
	Type    abi.SampleType
	Uint8   []uint8
	Int16   []int16
	Uint16  []uint16
	Float32 []float32
	Float64 []float64

	Row, Plane int // the strides along y and z, in samples

	Grid   *geometry.Grid
	Raster *raster.Raster // holds the samples, or is nil

	components int
	original   *raster.Raster // that Raster was converted from, or else Raster itself
	fractions  struct {
		sync.Once
		hidden bool
	}
}

// NewSamples returns those of a fitted raster, converted if they are of a rare type.
func NewSamples(ctx context.Context, r *raster.Raster, grid *geometry.Grid, double bool) (*Samples, error) {
	if err := grid.CheckResolution(); err != nil {
		return nil, err
	}
	converted, err := r.ConvertOnce(ctx, readAs(r.Type, double))
	if err != nil {
		return nil, err
	}
	s := &Samples{Grid: grid, Raster: converted, components: r.Components(), original: r}
	s.Row = s.components * grid.Size[0]
	s.Plane = s.Row * grid.Size[1]
	//exhaustive:ignore // readAs gives only these
	switch data := converted.Data; converted.Type {
	case raster.Uint8:
		s.Type, s.Uint8 = abi.Uint8, data
	case raster.Int16:
		s.Type, s.Int16 = abi.Int16, raster.View[int16](data)
	case raster.Uint16:
		s.Type, s.Uint16 = abi.Uint16, raster.View[uint16](data)
	case raster.Float32:
		s.Type, s.Float32 = abi.Float32, raster.View[float32](data)
	case raster.Float64:
		s.Type, s.Float64 = abi.Float64, raster.View[float64](data)
	default:
		panic("the samples have not been converted")
	}
	return s, nil
}

// readAs returns the type that probes read samples of type t in. It is t itself for the common
// types, which are then not copied.
func readAs(t raster.Type, double bool) raster.Type {
	switch {
	case t == raster.Int8:
		return raster.Int16
	case t.Real() == raster.Float32:
		return t
	case double:
		return raster.Float64
	}
	return raster.Float32
}

// Free drops the samples, and leaves only the grid.
func Free(s *Samples) { *s = Samples{Grid: s.Grid} }

// IsEmpty reports whether s, which may be nil, has nothing to read.
func IsEmpty(s *Samples) bool { return s == nil || s.Raster == nil }

// Identity returns an address that tells the samples of s from those of any other image.
func Identity(s *Samples) *byte { return &s.original.Data[0] }

// FitsLanes reports whether vector routines can address s. They hold an index in a float32, and
// use 32 bits for the number of a row and for a row's size in bytes.
func FitsLanes(s *Samples) bool {
	if IsEmpty(s) {
		return true
	}
	size := s.Grid.Size
	return slices.Max(size[:]) < 1<<22 && int64(size[1])*int64(size[2]) <= math.MaxInt32 && int64(s.Row)*int64(s.Raster.Type.Size()) <= math.MaxUint32
}

// Facts returns what vector routines need to read s.
func Facts(s *Samples) (facts [abi.FactsPerImage]word.Word) {
	if IsEmpty(s) {
		return facts
	}
	size := word.Word(s.Raster.Type.Size())
	return [...]word.Word{
		abi.ImageAddress:      word.Word(uintptr(unsafe.Pointer(&s.Raster.Data[0]))),
		abi.ImageSampleType:   word.Word(s.Type),
		abi.ImageVoxelBytes:   word.Word(s.components) * size,
		abi.ImageRowBytes:     word.Word(s.Row) * size,
		abi.ImagePlaneBytes:   word.Word(s.Plane) * size,
		abi.ImageRowSamples:   word.Word(s.Row),
		abi.ImageRowsPerPlane: word.Pack(int32(s.Grid.Size[1])),
	}
}
