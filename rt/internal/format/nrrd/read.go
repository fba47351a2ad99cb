package nrrd

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// typeNames lists the spellings of each type, first the one that is written.
var typeNames = map[raster.Type][]string{
	raster.Int8:    {"signed char", "int8", "int8_t"},
	raster.Uint8:   {"unsigned char", "uchar", "uint8", "uint8_t"},
	raster.Int16:   {"short", "short int", "signed short", "signed short int", "int16", "int16_t"},
	raster.Uint16:  {"unsigned short", "ushort", "unsigned short int", "uint16", "uint16_t"},
	raster.Int32:   {"int", "signed int", "int32", "int32_t"},
	raster.Uint32:  {"unsigned int", "uint", "uint32", "uint32_t"},
	raster.Int64:   {"long long int", "longlong", "long long", "signed long long", "signed long long int", "int64", "int64_t"},
	raster.Uint64:  {"unsigned long long int", "ulonglong", "unsigned long long", "uint64", "uint64_t"},
	raster.Float32: {"float"},
	raster.Float64: {"double"},
}

// Read returns the image in src.
func Read(src *payload.Source) (*raster.Raster, error) {
	h, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	for _, key := range []string{"type", "dimension", "sizes", "encoding"} {
		if !h.has(key) {
			return nil, fmt.Errorf("the header has no %s field", key)
		}
	}
	out := &raster.Raster{}
	if out.Type, err = h.sampleType(); err != nil {
		return nil, err
	}
	sizes, err := h.sizes()
	if err != nil {
		return nil, err
	}
	geometry, err := h.geometry(sizes)
	if err != nil {
		return nil, err
	}
	if err := h.readData(out, sizes, src); err != nil {
		return nil, err
	}
	return geometry.apply(out)
}

// Place gives a picture the orientation in some lines of a header, as Teem keeps
// them in the pictures that it writes.
func Place(r *raster.Raster, lines []string) error {
	h, err := readHeader(payload.NewSource(strings.NewReader(strings.Join(slices.Concat(magics[4:5], lines), "\n"))))
	if err != nil {
		return err
	}
	sizes := slices.Concat(r.Shape, r.Sizes)
	if h.keyword("dimension") == "3" && len(r.Shape) == 0 {
		sizes = slices.Concat([]int{1}, r.Sizes)
	}
	h.fields["kinds"] = strings.Repeat("list ", len(sizes)-2) + "space space"
	g, err := h.geometry(sizes)
	if err != nil {
		return err
	}
	r.Orientation = g.Orientation
	return r.Validate()
}

func (h *header) sampleType() (raster.Type, error) {
	for t, names := range typeNames {
		if slices.Contains(names, h.keyword("type")) {
			return t, nil
		}
	}
	return 0, h.errorf("type", "the type %.40q is not a type of number, such as short or float", h.fields["type"])
}

func (h *header) sizes() ([]int, error) {
	dimension, err := h.integer("dimension", "the dimension", 1)
	if err != nil {
		return nil, err
	}
	if dimension > raster.MaxAxes {
		return nil, h.errorf("dimension", "%d axes are more than the limit of %d", dimension, raster.MaxAxes)
	}
	words, err := h.perAxis("sizes", "sizes", int(dimension))
	if err != nil {
		return nil, err
	}
	sizes := make([]int, len(words))
	for i, text := range words {
		if sizes[i], err = strconv.Atoi(text); errors.Is(err, strconv.ErrRange) {
			return nil, h.errorf("sizes", "the size %.40s is more than the limit of %d", text, raster.MaxAxisSize)
		} else if err != nil || strings.HasPrefix(text, "-") {
			return nil, h.errorf("sizes", "sizes has %.40q, which is not a number of samples", text)
		}
	}
	return sizes, nil
}
