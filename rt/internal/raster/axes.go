package raster

import (
	"runtime"
	"slices"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// An Axis is one axis of the array in a file.
type Axis struct {
	Size      int
	Component bool // it runs within a voxel, not across the grid
}

// Arrange returns r, whose Data has these axes, fastest first, with Shape and
// Sizes set and the components moved to the front. That copies the samples
// unless they are there already.
func (r *Raster) Arrange(axes []Axis) (*Raster, error) {
	out := *r
	out.Shape, out.Sizes = nil, nil
	var sizes, components, grid []int
	for i, axis := range axes {
		sizes = append(sizes, axis.Size)
		switch {
		case !axis.Component:
			grid = append(grid, i)
			out.Sizes = append(out.Sizes, axis.Size)
		case axis.Size > 1:
			components = append(components, i)
			out.Shape = slices.Insert(out.Shape, 0, axis.Size)
		}
	}
	return out.Permute(sizes, append(components, grid...))
}

// Permute takes r.Data as an array with axes of these sizes, fastest first, and
// returns r with the data transposed so that axis i is the old axis order[i].
// Axes of size 1 may be left out of order. Shape and Sizes are unchanged.
func (r *Raster) Permute(sizes, order []int) (*Raster, error) {
	order = slices.DeleteFunc(slices.Clone(order), func(axis int) bool { return sizes[axis] == 1 })
	if slices.IsSorted(order) || len(r.Data) == 0 {
		return r, nil
	}
	data, err := memory.Make[byte](len(r.Data))
	if err != nil {
		return nil, err
	}
	var walk []stride
	for _, axis := range order {
		walk = append(walk, stride{sizes[axis], product(sizes[:axis])})
	}
	r.gather(data, 0, walk)
	return r.with(r.Type, data), nil
}

type stride struct{ count, step int }

// gather fills data by walking r's samples from the one at first.
func (r *Raster) gather(data []byte, first int, walk []stride) {
	switch r.Type.Size() {
	case 1:
		gather(data, r.Data[first:], walk)
	case 2:
		gather(View[uint16](data), View[uint16](r.Data)[first:], walk)
	case 4:
		gather(View[uint32](data), View[uint32](r.Data)[first:], walk)
	case 8:
		gather(View[uint64](data), View[uint64](r.Data)[first:], walk)
	}
	runtime.KeepAlive(r)
}

// gather fills dst by walking src with these strides, fastest first.
func gather[T Numeric](dst, src []T, walk []stride) {
	outer := walk[len(walk)-1]
	if len(walk) == 1 {
		for i := range dst {
			dst[i] = src[i*outer.step]
		}
		return
	}
	n := len(dst) / outer.count
	for i := range outer.count {
		gather(dst[i*n:][:n], src[i*outer.step:], walk[:len(walk)-1])
	}
}
