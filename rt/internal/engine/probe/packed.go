package probe

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Packed returns a copy of an image of 3×3 matrices that has only their lower triangles; see
// [abi.PackedPlace]. It is good for nothing but [Facts]. Packed returns nil if a matrix is not
// symmetric to the bit, if the samples are ints, or if there is no room.
func Packed(s *Samples) *Samples {
	if s.Type != abi.Float32 && s.Type != abi.Float64 {
		return nil
	}
	data, err := memory.Make[byte](len(s.Raster.Data) / 9 * abi.PackedWidth)
	if err != nil {
		return nil
	}
	memory.WillFill(data)
	if s.Type == abi.Float32 && !pack(raster.View[uint32](data), raster.View[uint32](s.Raster.Data)) ||
		s.Type == abi.Float64 && !pack(raster.View[uint64](data), raster.View[uint64](s.Raster.Data)) {
		return nil
	}
	row := s.Grid.Size[0] * abi.PackedWidth
	return &Samples{
		Type: s.Type, Grid: s.Grid, Raster: &raster.Raster{Type: s.Raster.Type, Data: data},
		Row: row, Plane: row * s.Grid.Size[1], components: abi.PackedWidth,
	}
}

func pack[Bits uint32 | uint64](to, from []Bits) (isSymmetric bool) {
	for ; len(from) >= 9 && len(to) >= abi.PackedWidth; from, to = from[9:], to[abi.PackedWidth:] {
		if (from[1]^from[3])|(from[2]^from[6])|(from[5]^from[7]) != 0 {
			return false
		}
		to[0], to[1], to[2], to[3], to[4], to[5] = from[0], from[3], from[4], from[6], from[7], from[8]
	}
	return true
}
