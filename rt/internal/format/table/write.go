package table

import (
	"bufio"
	"io"
	"strconv"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Holds reports whether r has at most two axes, its components counted as one.
func Holds(r *raster.Raster) bool { return min(len(r.Shape), 1)+len(r.Sizes) <= 2 }

// Write writes a line for each voxel or, if they are scalars, for each row of a grid.
func Write(w io.Writer, s raster.Stored, separator byte) error {
	columns := s.Components()
	if len(s.Shape) == 0 && len(s.Sizes) > 1 {
		columns = s.Sizes[0]
	}
	buffered, written := bufio.NewWriter(w), 0
	err := s.Each(func(piece *raster.Raster) error {
		for start, values := range piece.Floats() {
			for i, x := range values {
				gap := separator
				if written++; written%columns == 0 {
					gap = '\n'
				}
				if _, err := buffered.Write(append(appendSample(buffered.AvailableBuffer(), piece, start+i, x), gap)); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// appendSample writes the sample of r at an index, whose value is x or near it.
func appendSample(text []byte, r *raster.Raster, at int, x float64) []byte {
	switch r.Type {
	case raster.Float32, raster.Float64:
		return strconv.AppendFloat(text, x, 'g', -1, 8*r.Type.Size())
	case raster.Int64: // too wide for x
		return strconv.AppendInt(text, raster.View[int64](r.Data)[at], 10)
	case raster.Uint64:
		return strconv.AppendUint(text, raster.View[uint64](r.Data)[at], 10)
	case raster.Uint8, raster.Int8, raster.Uint16, raster.Int16, raster.Uint32, raster.Int32:
		return strconv.AppendInt(text, int64(x), 10)
	}
	panic("table: unknown type of sample")
}
