package vtk

import (
	"errors"
	"runtime"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

var errHole = errors.New("the pieces leave a hole in the image")

// join puts the samples of some pieces together. They may overlap.
func join(parts []*raster.Raster, pieces []piece, whole extent, a array) (*raster.Raster, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	defer runtime.KeepAlive(parts)
	t, sizes, stored := parts[0].Type, whole.sizes(a.atCells), 0
	for _, part := range parts {
		if stored += len(part.Data); part.Type != t {
			return nil, errors.New("the pieces have different types")
		}
	}
	total, err := raster.ByteSize(t, append(sizes, a.components))
	if err != nil || total > stored {
		return nil, errHole
	}
	voxel := t.Size() * a.components
	data, dataErr := memory.Make[byte](total)
	covered, err := memory.Make[bool](total / voxel)
	if dataErr != nil || err != nil {
		return nil, errors.Join(dataErr, err)
	}
	for i, p := range pieces {
		own := p.extent.sizes(a.atCells)
		var start [3]int
		for axis := range start {
			if start[axis] = p.extent[axis][0] - whole[axis][0]; start[axis]+own[axis] > sizes[axis] {
				return nil, errors.New("a piece is flat, so it has no cells of the image")
			}
		}
		for row := range own[1] * own[2] {
			first := start[0] + sizes[0]*(start[1]+row%own[1]+sizes[1]*(start[2]+row/own[1]))
			copy(data[first*voxel:], parts[i].Data[row*own[0]*voxel:][:own[0]*voxel])
			for x := range own[0] {
				covered[first+x] = true
			}
		}
	}
	if slices.Contains(covered, false) {
		return nil, errHole
	}
	return &raster.Raster{Type: t, Data: data}, nil
}
