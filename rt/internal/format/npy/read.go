package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/dtype"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Read returns the array in src, whose last axis is the fastest. The file does not say which
// axes are a voxel's, so the result is Loose.
func Read(src *payload.Source) (*raster.Raster, error) {
	header, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(valueOf(header, "descr"), "[") {
		return nil, dtype.ErrHolds("records")
	}
	descr, hasType := enclosed(valueOf(header, "descr"), "'", "'")
	shape, hasShape := enclosed(valueOf(header, "shape"), "(", ")")
	order := valueOf(header, "fortran_order")
	fortran := strings.HasPrefix(order, "True")
	if !hasType || !hasShape || !fortran && !strings.HasPrefix(order, "False") {
		return nil, fmt.Errorf("the header %.100q does not give descr, fortran_order and shape", strings.TrimSpace(header))
	}
	element, err := dtype.Parse(descr)
	if err != nil {
		return nil, err
	}
	r := &raster.Raster{Type: element.Stored, Loose: true}
	if r.Sizes, err = parseSizes(shape); err != nil {
		return nil, err
	}
	if element.Parts == 2 {
		r.Shape, r.Kind = []int{2}, "complex"
	}
	total, err := raster.ByteSize(r.Type, slices.Concat(r.Shape, r.Sizes))
	if err != nil {
		return nil, err
	}
	if err := (payload.Storage{Encoding: payload.Raw, Order: element.Order}).Read(r, src, total); err != nil {
		return nil, err
	}
	if fortran {
		stored, order := []int{element.Parts}, []int{0}
		for axis, size := range slices.Backward(r.Sizes) {
			stored, order = append(stored, size), append(order, axis+1)
		}
		if r, err = r.Permute(stored, order); err != nil {
			return nil, err
		}
	}
	return element.Values(r)
}

// readHeader returns the Python dictionary that describes the array, with single quotes.
func readHeader(src *payload.Source) (string, error) {
	const versionAt, lengthAt = 6, 8
	var start [lengthAt + 4]byte
	if _, err := io.ReadFull(src, start[:lengthAt]); err != nil {
		return "", errTruncated
	}
	lengthSize := 4
	switch version := start[versionAt]; {
	case version == 1:
		lengthSize = 2
	case version != 2 && version != 3:
		return "", fmt.Errorf("version %d of NumPy's format is not supported, only 1 to 3", version)
	}
	if _, err := io.ReadFull(src, start[lengthAt:][:lengthSize]); err != nil {
		return "", errTruncated
	}
	length := binary.LittleEndian.Uint32(start[lengthAt:])
	if length > payload.MaxHeader {
		return "", payload.ErrLongHeader
	}
	text, err := raster.AppendFrom(nil, src, int(length), int(length))
	if err != nil {
		return "", errTruncated
	}
	return strings.ReplaceAll(string(text), `"`, "'"), nil
}

var errTruncated = errors.New("the NumPy header ends early; the file is truncated")

// valueOf returns the header from the value of a key on, or "".
func valueOf(header, key string) string {
	_, rest, _ := strings.Cut(header, "'"+key+"'")
	return strings.TrimLeft(rest, ": \t")
}

func enclosed(text, opening, closing string) (string, bool) {
	text, opens := strings.CutPrefix(text, opening)
	text, _, closes := strings.Cut(text, closing)
	return text, opens && closes
}

// parseSizes returns the sizes in a shape, last first. A lone number gets one axis.
func parseSizes(shape string) (sizes []int, err error) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(shape, ",", " ")) {
		size, err := strconv.Atoi(strings.TrimSuffix(word, "L")) // as Python 2 wrote it
		if err != nil {
			return nil, fmt.Errorf("the shape has %.40q, which is not a size", word)
		}
		sizes = append(sizes, size)
	}
	if slices.Reverse(sizes); sizes == nil {
		return []int{1}, nil
	}
	return sizes, nil
}
