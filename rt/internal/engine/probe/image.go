// Package probe presents an image to the code that samples it.
package probe

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A SampleType is a type of sample that is read in place.
type SampleType uint8

// The sample types. Vector kernels know these numbers.
const (
	Uint8 SampleType = iota
	Int16
	Uint16
	Float32
	Float64 // only where reals have 64 bits
)

// Sample is the Go type of a SampleType.
type Sample interface {
	uint8 | int16 | uint16 | float32 | float64
}

// A Grid is an image's samples. Of the five slices, the one that Type names is set.
type Grid struct {
	Type    SampleType
	Uint8   []uint8
	Int16   []int16
	Uint16  []uint16
	Float32 []float32
	Float64 []float64

	Row, Plane int // the samples from a voxel to the next along y, and along z

	raster     *raster.Raster
	size       [3]int
	components int
	scale      [3][3]float64
	shift      [3]float64
}

// NewGrid returns the samples of a fitted raster, converted if they are of a rare type.
func NewGrid(ctx context.Context, r *raster.Raster, double bool) (_ *Grid, err error) {
	g := &Grid{size: [3]int{1, 1, 1}, components: r.Components()}
	if g.scale, g.shift, err = r.WorldToIndex(); err != nil {
		return nil, err
	}
	if err := checkResolution(r, double); err != nil {
		return nil, err
	}
	if g.raster, err = r.ConvertOnce(ctx, readAs(r.Type, double)); err != nil {
		return nil, err
	}
	copy(g.size[:], r.Sizes)
	g.Row = g.components * g.size[0]
	g.Plane = g.Row * g.size[1]
	switch data := g.raster.Data; g.raster.Type {
	case raster.Uint8:
		g.Type, g.Uint8 = Uint8, data
	case raster.Int16:
		g.Type, g.Int16 = Int16, raster.View[int16](data)
	case raster.Uint16:
		g.Type, g.Uint16 = Uint16, raster.View[uint16](data)
	case raster.Float32:
		g.Type, g.Float32 = Float32, raster.View[float32](data)
	default:
		g.Type, g.Float64 = Float64, raster.View[float64](data)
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

// Raster returns the samples that g reads.
func (g *Grid) Raster() *raster.Raster { return g.raster }

// FitsLanes reports whether vector code can address g. It holds an index in a
// float32, and the number of a row and its size in bytes in 32 bits each.
func (g *Grid) FitsLanes() bool {
	return max(g.size[0], g.size[1], g.size[2]) < 1<<22 &&
		int64(g.size[1])*int64(g.size[2]) <= math.MaxInt32 && int64(g.Row)*int64(g.raster.Type.Size()) <= math.MaxUint32
}

// Facts returns what vector kernels need to read g, in the order that they know:
// the samples' address and type, the bytes in a voxel, a row and a plane, and the
// rows in a plane.
func (g *Grid) Facts() []word.Word {
	size := word.Word(g.raster.Type.Size())
	return []word.Word{
		word.Word(uintptr(unsafe.Pointer(&g.raster.Data[0]))), word.Word(g.Type),
		word.Word(g.components) * size, word.Word(g.Row) * size, word.Word(g.Plane) * size,
		word.Pack(int32(g.size[1])),
	}
}

// An Image is a Grid with its geometry in a program's own types.
type Image[R word.Real, I word.Int] struct {
	*Grid
	Size  [3]I
	Scale [9]R // d rows of d; a position p has the index Scale•p + Shift
	Shift [3]R
}

// NewImage returns g with its geometry.
func NewImage[R word.Real, I word.Int](g *Grid) Image[R, I] {
	img, dim := Image[R, I]{Grid: g}, len(g.raster.Sizes)
	for i := range dim {
		img.Size[i], img.Shift[i] = I(g.size[i]), R(g.shift[i])
		for j := range dim {
			img.Scale[i*dim+j] = R(g.scale[i][j])
		}
	}
	return img
}
