// Package npy reads and writes NumPy's format for one array.
package npy

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Header returns what comes before r's samples. The array's axes are the grid's,
// slowest first, and then a voxel's.
func Header(r *raster.Raster) []byte {
	order, kind := '>', 'u'
	if raster.IsHostOrder(binary.LittleEndian) {
		order = '<'
	}
	if r.Type.IsFloat() {
		kind = 'f'
	} else if r.Type.IsSigned() {
		kind = 'i'
	}
	grid := slices.Clone(r.Sizes)
	slices.Reverse(grid)
	var shape strings.Builder
	for _, size := range slices.Concat(grid, r.Shape) {
		fmt.Fprintf(&shape, "%d, ", size)
	}
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	text := fmt.Sprintf("{'descr': '%c%c%d', 'fortran_order': False, 'shape': (%s), }", order, kind, r.Type.Size(), &shape)
	text += strings.Repeat(" ", alignment-1-(len(magic)+2+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}
