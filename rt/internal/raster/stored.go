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

// Section returns the voxels that start at the index first, as a grid with these sizes.
func (s Stored) Section(first int, sizes ...int) Stored {
	out, start, n := *s.Raster, first*s.VoxelBytes(), product(sizes)*s.VoxelBytes()
	if out.Sizes, out.Orientation, out.kept = sizes, (Orientation{}), nil; s.From != nil {
		return Stored{&out, io.NewSectionReader(s.From, int64(start), int64(n))}
	}
	out.Data = s.Data[start:][:n]
	return Stored{Raster: &out}
}

// WriteTo writes the samples as they are in memory.
func (s Stored) WriteTo(w io.Writer) (written int64, err error) {
	err = s.Each(func(piece *Raster) error {
		n, err := w.Write(piece.Data)
		written += int64(n)
		return err
	})
	return written, err
}

// EachOfComponent is [Stored.Each] for one component of the voxels. Do may change the piece.
func (s Stored) EachOfComponent(component int, do func(piece *Raster) error) error {
	const most = 1 << 14
	buffer, n := make([]byte, min(most, s.Voxels())*s.Type.Size()), s.Components()
	return s.Each(func(voxels *Raster) error {
		for first, count := 0, voxels.Len()/n; first < count; first += most {
			piece := &Raster{Type: s.Type, Sizes: []int{min(most, count-first)}}
			piece.Data = buffer[:piece.Sizes[0]*s.Type.Size()]
			voxels.gather(piece.Data, first*n+component, []stride{{piece.Sizes[0], n}})
			if err := do(piece); err != nil {
				return err
			}
		}
		return nil
	})
}
