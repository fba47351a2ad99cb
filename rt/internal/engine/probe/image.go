// Package probe presents an image to the code that samples it: its samples and geometry, the
// voxels that a border supplies beyond its edge, and the places where a probe can be skipped.
package probe

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Sample is the Go type of a SampleType.
type Sample interface {
	uint8 | int16 | uint16 | float32 | float64
}

// Samples is what portable code reads of an image. Of the five slices, the one that Type names is set.
type Samples struct {
	Type    abi.SampleType
	Uint8   []uint8
	Int16   []int16
	Uint16  []uint16
	Float32 []float32
	Float64 []float64

	Row, Plane int // the strides along y and z, in samples

	dim         int
	size        [3]int
	components  int
	scale       [3][3]float64
	translation [3]float64
}

// A Grid is an image's samples, with the raster that holds them.
type Grid struct {
	Samples
	Raster *raster.Raster
}

// NewGrid returns the samples of a fitted raster, converted if they are of a rare type.
func NewGrid(ctx context.Context, r *raster.Raster, double bool) (_ *Grid, err error) {
	g := &Grid{Samples: Samples{dim: len(r.Sizes), size: [3]int{1, 1, 1}, components: r.Components()}}
	if g.scale, g.translation, err = r.WorldToIndex(); err != nil {
		return nil, err
	}
	if err := checkResolution(r, double); err != nil {
		return nil, err
	}
	if g.Raster, err = r.ConvertOnce(ctx, readAs(r.Type, double)); err != nil {
		return nil, err
	}
	copy(g.size[:], r.Sizes)
	g.Row = g.components * g.size[0]
	g.Plane = g.Row * g.size[1]
	//exhaustive:ignore // readAs gives only these
	switch data := g.Raster.Data; g.Raster.Type {
	case raster.Uint8:
		g.Type, g.Uint8 = abi.Uint8, data
	case raster.Int16:
		g.Type, g.Int16 = abi.Int16, raster.View[int16](data)
	case raster.Uint16:
		g.Type, g.Uint16 = abi.Uint16, raster.View[uint16](data)
	case raster.Float32:
		g.Type, g.Float32 = abi.Float32, raster.View[float32](data)
	case raster.Float64:
		g.Type, g.Float64 = abi.Float64, raster.View[float64](data)
	default:
		panic("the samples have not been converted")
	}
	return g, nil
}

// checkResolution refuses a grid in which probes would land visibly beside their positions.
func checkResolution(r *raster.Raster, double bool) error {
	bits, fractionBits, advice := 32, 23, "compile with --double"
	if double {
		bits, fractionBits, advice = 64, 52, "move its origin nearer"
	}
	const coarsest = 1.0 / 16
	if voxels := r.Resolution(fractionBits); voxels > coarsest {
		return fmt.Errorf("%s: the grid reaches so far from the world's origin that %d-bit positions in it are %.3g voxels apart; %s",
			cmp.Or(r.Name, "the image"), bits, voxels, advice)
	}
	return nil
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

// FitsLanes reports whether vector routines can address g. They hold an index in a float32, and
// use 32 bits for the number of a row and for a row's size in bytes.
func (g *Grid) FitsLanes() bool {
	return max(g.size[0], g.size[1], g.size[2]) < 1<<22 &&
		int64(g.size[1])*int64(g.size[2]) <= math.MaxInt32 && int64(g.Row)*int64(g.Raster.Type.Size()) <= math.MaxUint32
}

// Facts returns what vector routines need to read g.
func (g *Grid) Facts() [abi.FactsPerImage]word.Word {
	size := word.Word(g.Raster.Type.Size())
	return [...]word.Word{
		abi.ImageAddress:      word.Word(uintptr(unsafe.Pointer(&g.Raster.Data[0]))),
		abi.ImageSampleType:   word.Word(g.Type),
		abi.ImageVoxelBytes:   word.Word(g.components) * size,
		abi.ImageRowBytes:     word.Word(g.Row) * size,
		abi.ImagePlaneBytes:   word.Word(g.Plane) * size,
		abi.ImageRowsPerPlane: word.Pack(int32(g.size[1])),
	}
}

// An Image is samples with their geometry in a program's own types. The position p in the
// world has the index Scale•p + Translation.
type Image[R word.Real, I word.Int] struct {
	Samples     *Samples
	Size        [3]I
	Scale       [9]R // d rows of d
	Translation [3]R
}

// NewImage returns samples with their geometry.
func NewImage[R word.Real, I word.Int](s *Samples) Image[R, I] {
	img := Image[R, I]{Samples: s}
	for i := range s.dim {
		img.Size[i], img.Translation[i] = I(s.size[i]), R(s.translation[i])
		for j := range s.dim {
			img.Scale[i*s.dim+j] = R(s.scale[i][j])
		}
	}
	return img
}
