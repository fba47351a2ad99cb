// Package mgh reads FreeSurfer's volumes: .mgh, and .mgz once gzip is undone.
package mgh

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

type header struct {
	Version    int32
	Sizes      [3]int32
	Frames     int32
	Type, _    int32
	IsPlaced   int16
	Spacings   [3]float32
	Directions [3][3]float32
	Centre     [3]float32 // the position of the index Sizes/2
	_          [194]byte
}

// Read returns the volume in src, with its frames as components.
func Read(src *payload.Source) (*raster.Raster, error) {
	var h header
	if binary.Read(src, binary.BigEndian, &h) != nil {
		return nil, errors.New("the MGH header ends early; the file is truncated")
	}
	t, known := map[int32]raster.Type{0: raster.Uint8, 1: raster.Int32, 3: raster.Float32, 4: raster.Int16, 10: raster.Uint16}[h.Type]
	if !known {
		return nil, fmt.Errorf("the MGH type %d is not supported; use uchar, short, ushort, int or float", h.Type)
	}
	x, y, z, frames := int(h.Sizes[0]), int(h.Sizes[1]), int(h.Sizes[2]), int(h.Frames)
	total, err := raster.ByteSize(t, []int{x, y, z, frames})
	if err != nil {
		return nil, err
	}
	r := &raster.Raster{Type: t, Volumes: frames, Orientation: h.orientation()}
	if err := (payload.Storage{Encoding: payload.Raw, Order: binary.BigEndian}).Read(r, src, total); err != nil {
		return nil, err
	}
	if frames > 1 {
		r.Kind = "list"
	}
	if r, err = r.Arrange([]raster.Axis{{Size: x}, {Size: y}, {Size: z}, {Size: frames, Component: true}}); err != nil {
		return nil, err
	}
	return r, r.Validate()
}

func (h *header) orientation() raster.Orientation {
	if h.IsPlaced == 0 { // nibabel's default
		h.Spacings, h.Directions, h.Centre = [3]float32{1, 1, 1}, [3][3]float32{{-1, 0, 0}, {0, 0, 1}, {0, -1, 0}}, [3]float32{}
	}
	o := raster.Spaced([]float64{float64(h.Centre[0]), float64(h.Centre[1]), float64(h.Centre[2])}, make([]float64, 3))
	o.Space, o.Unit = raster.RAS, raster.Millimetre
	for axis, step := range o.Directions {
		for i := range step {
			step[i] = 0 + float64(float64(h.Spacings[axis])*float64(h.Directions[axis][i])) // 0 + keeps zeros positive
			o.Origin[i] -= float64(step[i] * float64(h.Sizes[axis]) / 2)
		}
	}
	return o
}
