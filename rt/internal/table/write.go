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
func Write(w io.Writer, r *raster.Raster, separator byte) error {
	columns := r.Components()
	if len(r.Shape) == 0 && len(r.Sizes) > 1 {
		columns = r.Sizes[0]
	}
	buffered := bufio.NewWriter(w)
	for start, values := range r.Floats() {
		for i, x := range values {
			text, at := buffered.AvailableBuffer(), start+i
			switch r.Type {
			case raster.Float32, raster.Float64:
				text = strconv.AppendFloat(text, x, 'g', -1, 8*r.Type.Size())
			case raster.Int64: // too wide for x
				text = strconv.AppendInt(text, raster.View[int64](r.Data)[at], 10)
			case raster.Uint64:
				text = strconv.AppendUint(text, raster.View[uint64](r.Data)[at], 10)
			default:
				text = strconv.AppendInt(text, int64(x), 10)
			}
			gap := separator
			if (at+1)%columns == 0 {
				gap = '\n'
			}
			if _, err := buffered.Write(append(text, gap)); err != nil {
				return err
			}
		}
	}
	return buffered.Flush()
}
