package raster

import (
	"io"
	"runtime"
)

// Stored is a raster whose samples may be too many for memory.
type Stored struct {
	*Raster
	From io.ReaderAt // has the samples, or is nil if Data does
}

// PieceBytes is about how much of a Stored is read at a time.
const PieceBytes = 1 << 20

// VoxelBytes returns the size of one voxel.
func (r *Raster) VoxelBytes() int { return r.Components() * r.Type.Size() }

// Voxels returns the number of voxels in r's grid.
func (r *Raster) Voxels() int { return product(r.Sizes) }

// Each calls do for all voxels in order, some at a time. A piece lasts until do returns.
func (s Stored) Each(do func(piece *Raster) error) error {
	if s.From == nil {
		defer runtime.KeepAlive(s.Raster)
		return do(s.Raster)
	}
	piece, step := &Raster{}, max(1, PieceBytes/max(1, s.VoxelBytes()))
	for first := 0; first < s.Voxels(); first += step {
		if err := s.Read(piece, first, min(step, s.Voxels()-first)); err != nil {
			return err
		}
		if err := do(piece); err != nil {
			return err
		}
	}
	return nil
}

// Read makes piece a grid with these sizes, and fills it with the voxels in From that start at
// the index first. It reuses the memory of piece.
func (s Stored) Read(piece *Raster, first int, sizes ...int) error {
	data, n := piece.Data, product(sizes)*s.VoxelBytes()
	if cap(data) < n {
		data = make([]byte, n)
	}
	*piece = Raster{Type: s.Type, Shape: s.Shape, Kind: s.Kind, Sizes: sizes, Data: data[:n]}
	_, err := s.From.ReadAt(piece.Data, int64(first)*int64(s.VoxelBytes()))
	return err
}
