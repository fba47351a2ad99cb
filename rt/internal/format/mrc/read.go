// Package mrc reads the MRC and CCP4 maps of electron microscopy and crystallography.
package mrc

import (
	"fmt"
	"math/bits"

	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A mode is what one voxel is.
type mode struct {
	stored     raster.Type
	components int
	kind       string
}

const byteMode, halfMode, nibbleMode = 0, 12, 101

func (h *header) mode() (mode, error) {
	m, known := map[int32]mode{
		byteMode: {raster.Uint8, 1, ""}, 1: {raster.Int16, 1, ""}, 2: {raster.Float32, 1, ""},
		3: {raster.Int16, 2, "complex"}, 4: {raster.Float32, 2, "complex"}, 6: {raster.Uint16, 1, ""},
		halfMode: {raster.Uint16, 1, ""}, 16: {raster.Uint8, 3, "RGB-color"}, nibbleMode: {raster.Uint8, 1, ""},
	}[h.Mode]
	if !known {
		return m, fmt.Errorf("the MRC mode %d is not supported, only 0 to 4, 6, 12, 16 and 101", h.Mode)
	}
	if h.Mode == byteMode && h.hasSignedBytes() {
		m.stored = raster.Int8
	}
	return m, nil
}

// Read returns the map in src. Its grid's axes are the file's columns, rows and sections, and the
// volumes of a stack are components.
func Read(src *payload.Source) (*raster.Raster, error) {
	h, order, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	if min(h.Sizes[0], h.Sizes[1], h.Sizes[2]) < 1 || h.ExtensionSize < 0 {
		return nil, fmt.Errorf("a map cannot have the sizes %v and an extended header of %d bytes", h.Sizes, h.ExtensionSize)
	}
	m, err := h.mode()
	if err != nil {
		return nil, err
	}
	r := &raster.Raster{Type: m.stored, Kind: m.kind}
	if r.Volumes, err = h.volumes(); err != nil {
		return nil, err
	}
	if r.Orientation, err = h.orientation(); err != nil {
		return nil, err
	}
	columns, rows, sections := int(h.Sizes[0]), int(h.Sizes[1]), int(h.Sizes[2])
	storedColumns := columns
	if h.Mode == nibbleMode {
		storedColumns -= columns / 2
	}
	total, err := raster.ByteSize(r.Type, []int{m.components, storedColumns, rows, sections})
	if err != nil {
		return nil, err
	}
	if err := (payload.Storage{Encoding: payload.Raw, Order: order, ByteSkip: int64(h.ExtensionSize)}).Read(r, src, total); err != nil {
		return nil, err
	}
	switch h.Mode {
	case halfMode:
		r, err = dtype.Widen(r)
	case nibbleMode:
		r, err = spreadNibbles(r, columns)
	}
	if err != nil {
		return nil, err
	}
	if r.Volumes > 1 {
		r.Kind = "list"
	}
	r, err = r.Arrange([]raster.Axis{
		{Size: m.components, Component: true}, {Size: columns}, {Size: rows}, {Size: sections / r.Volumes}, {Size: r.Volumes, Component: true},
	})
	if err != nil {
		return nil, err
	}
	return r, r.Validate()
}

// spreadNibbles gives each half of a byte a byte of its own, the low half first.
func spreadNibbles(r *raster.Raster, columns int) (*raster.Raster, error) {
	r, err := r.Unmapped()
	if err != nil {
		return nil, err
	}
	for i, b := range r.Data {
		r.Data[i] = bits.RotateLeft8(b, 4)
	}
	r.Data, err = raster.SpreadBits(r.Data, 4, columns, raster.Uint8)
	return r, err
}
