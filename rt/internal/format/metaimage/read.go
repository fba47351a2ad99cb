package metaimage

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var elementTypes = map[string]raster.Type{
	"MET_CHAR": raster.Int8, "MET_UCHAR": raster.Uint8, "MET_SHORT": raster.Int16, "MET_USHORT": raster.Uint16,
	"MET_INT": raster.Int32, "MET_UINT": raster.Uint32, "MET_LONG": raster.Int32, "MET_ULONG": raster.Uint32,
	"MET_LONG_LONG": raster.Int64, "MET_ULONG_LONG": raster.Uint64, "MET_FLOAT": raster.Float32, "MET_DOUBLE": raster.Float64,
}

// Read returns the image in src.
func Read(src *payload.Source) (*raster.Raster, error) {
	h, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	if f, ok := h.find("ObjectType"); ok && !strings.EqualFold(f.value, "Image") {
		return nil, f.errorf("is %.40q, not Image", f.value)
	}
	for _, name := range []string{"NDims", "DimSize", "ElementType"} {
		if _, ok := h.find(name); !ok {
			return nil, fmt.Errorf("the header has no %s field", name)
		}
	}
	r := &raster.Raster{Type: h.elementType()}
	dims := h.integers("NDims", 1, 1, 1, raster.MaxAxes-1)[0]
	channels := h.integers("ElementNumberOfChannels", 1, 1, 1, raster.MaxAxisSize)[0]
	sizes := h.integers("DimSize", dims, 1, 1, raster.MaxAxisSize)
	r.Orientation = h.orientation(dims)
	storage := h.storage()
	if h.err != nil {
		return nil, h.err
	}
	total, err := raster.ByteSize(r.Type, slices.Concat([]int{channels}, sizes))
	if err != nil {
		return nil, err
	}
	if err := h.readData(r, src, storage, total); err != nil {
		return nil, err
	}
	axes := []raster.Axis{{Size: channels, Component: true}}
	for axis, size := range sizes {
		axes = append(axes, raster.Axis{Size: size, Component: axis >= 3})
	}
	if r, err = r.Arrange(axes); err != nil {
		return nil, err
	}
	r.Volumes = r.Components() / channels
	// The format does not say what the components mean, so guess from what ITK's programs
	// write.
	switch {
	case channels == 1:
	case channels == len(r.Sizes) && r.Type.IsFloat():
		r.VolumeKind = "vector"
	case channels == 3 && r.Type == raster.Uint8:
		r.VolumeKind = "RGB-color"
	default:
		r.VolumeKind = "list"
	}
	if r.Kind = r.VolumeKind; r.Volumes > 1 {
		r.Kind = "list"
	}
	return r, r.Validate()
}

func (h *header) elementType() raster.Type {
	f, _ := h.find("ElementType")
	t, known := elementTypes[strings.TrimSuffix(strings.ToUpper(f.value), "_ARRAY")]
	if !known {
		h.fail(f.errorf("is %.40q, which is not a type of number such as MET_SHORT", f.value))
	}
	return t
}

// orientation returns the orientation of the first three axes. Version 1 of the format has it
// in ElementOrigin and ElementDirection, and uses the older fields for the place in a scene.
func (h *header) orientation(dims int) raster.Orientation {
	ones := slices.Repeat([]float64{1}, dims)
	spacings := h.reals(ones, "ElementSpacing", "ElementSize")
	matrix := h.reals(slices.Concat(raster.Spaced(nil, ones).Directions...), "ElementDirection", "TransformMatrix", "Rotation", "Orientation")
	n := min(dims, 3)
	o := raster.Spaced(h.reals(make([]float64, dims), "ElementOrigin", "Origin", "Offset", "Position"), ones[:n])
	for axis, step := range o.Directions {
		for i := range step {
			step[i] = 0 + float64(spacings[axis]*matrix[axis*dims+i]) // 0 + keeps zeros positive
		}
	}
	if n == 3 {
		o.Space = raster.LPS
	}
	unit, _ := h.find("DistanceUnits")
	o.Unit = raster.ParseUnit(unit.value)
	return o
}

func (h *header) storage() payload.Storage {
	s := payload.Storage{Encoding: payload.Raw, Order: binary.LittleEndian}
	s.ByteSkip = int64(h.integers("HeaderSize", 1, 0, payload.AtEnd, raster.MaxBytes)[0])
	if h.truth(false, "BinaryDataByteOrderMSB", "ElementByteOrderMSB") {
		s.Order = binary.BigEndian
	}
	if !h.truth(true, "BinaryData") {
		s.Encoding = payload.Text
	} else if h.truth(false, "CompressedData") {
		s.Encoding = payload.Zlib
	}
	return s
}

func (h *header) readData(r *raster.Raster, src *payload.Source, s payload.Storage, total int) error {
	f := h.fields[dataFile]
	if strings.EqualFold(f.value, "LOCAL") {
		if s.ByteSkip > 0 { // it counts from the start of the file
			s.ByteSkip = max(0, s.ByteSkip-src.Offset())
		}
		return s.Read(r, src, total)
	}
	files, err := payload.Named(f.value, h.list)
	if err != nil {
		return fmt.Errorf("line %d: %w", f.line, err)
	}
	return s.ReadFiles(r, src, files, total)
}
