// Package survey says what the viewer shows of an image: where it lies, how its values are
// spread, and what one voxel holds.
package survey

import (
	"math"
	"strconv"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Channel is what is taken of each voxel: the component with its number, Norm or Colour.
type Channel int

// The channels that are not one component.
const (
	Norm   Channel = -1
	Colour Channel = -2 // the first three components
)

// String returns c as one word.
func (c Channel) String() string {
	switch c {
	case Norm:
		return "norm"
	case Colour:
		return "colour"
	}
	return "component-" + strconv.Itoa(int(c))
}

// Values returns how many values a voxel has in c.
func (c Channel) Values() int {
	if c == Colour {
		return 3
	}
	return 1
}

// Reader returns a function that gives the value with some number, of all that r has in c.
func (c Channel) Reader(r *raster.Raster) func(at int) float64 {
	sample, n := sampler(r), r.Components()
	switch {
	case c == Norm:
		return func(voxel int) float64 {
			sum := 0.0
			for i := range n {
				x := sample(voxel*n + i)
				sum += float64(x * x)
			}
			return math.Sqrt(sum)
		}
	case n == c.Values():
		return sample
	case c == Colour:
		return func(at int) float64 { return sample(at/3*n + at%3) }
	}
	return func(voxel int) float64 { return sample(voxel*n + int(c)) }
}

func sampler(r *raster.Raster) func(at int) float64 {
	switch r.Type {
	case raster.Uint8:
		return samplerOf[uint8](r)
	case raster.Int8:
		return samplerOf[int8](r)
	case raster.Uint16:
		return samplerOf[uint16](r)
	case raster.Int16:
		return samplerOf[int16](r)
	case raster.Uint32:
		return samplerOf[uint32](r)
	case raster.Int32:
		return samplerOf[int32](r)
	case raster.Uint64:
		return samplerOf[uint64](r)
	case raster.Int64:
		return samplerOf[int64](r)
	case raster.Float32:
		return samplerOf[float32](r)
	case raster.Float64:
		return samplerOf[float64](r)
	}
	panic("unknown type of sample")
}

func samplerOf[T raster.Numeric](r *raster.Raster) func(at int) float64 {
	samples := raster.View[T](r.Data)
	return func(at int) float64 { return float64(samples[at]) }
}
