// Package nifti reads and writes NIfTI-1 and NIfTI-2, and reads the Analyze format
// that they grew from.
package nifti

import (
	"encoding/binary"
	"math"
	"strings"
)

// A header has the fields that matter here, in the widths of NIfTI-2.
type header struct {
	order   binary.ByteOrder
	version *version
	magic   string

	regular    int64 // an unused byte, which only some writers set
	intentName string

	dim                         [8]int64
	pixdim                      [8]float64
	datatype, bitpix, intent    int64
	intentParams                [2]float64
	voxOffset                   float64
	slope, intercept            float64
	units, qformCode, sformCode int64
	quatern, qoffset            [3]float64
	srow                        [12]float64
}

// A version says where the fields lie, and how wide they are.
type version struct {
	size             int
	single, pair     string // the magic of one file, and of a header beside its data
	dimSize, real    int
	code, unitsSize  int
	magic, dim       int
	pixdim, datatype int
	intent, params   int
	intentName       int
	voxOffset, slope int
	units, qformCode int // sform_code, the quaternion, its offset and the rows follow qform_code
}

var (
	version1 = &version{
		size: 348, single: "n+1\x00", pair: "ni1\x00", dimSize: 2, real: 4, code: 2, unitsSize: 1,
		magic: 344, dim: 40, pixdim: 76, datatype: 70, intent: 68, intentName: 328, params: 56, voxOffset: 108, slope: 112, units: 123, qformCode: 252,
	}
	version2 = &version{
		size: 540, single: "n+2\x00\r\n\x1a\n", pair: "ni2\x00\r\n\x1a\n", dimSize: 8, real: 8, code: 4, unitsSize: 4,
		magic: 4, dim: 16, pixdim: 104, datatype: 12, intent: 504, intentName: 508, params: 80, voxOffset: 168, slope: 176, units: 500, qformCode: 344,
	}
)

// extenderSize is the size of the flag for extensions, which follows a header.
const extenderSize = 4

// Intents.
const (
	generalMatrix   = 1004
	symmetricMatrix = 1005
	displacement    = 1006
	vector          = 1007
	rgbVector       = 2003
	rgbaVector      = 2004
)

// identify returns an empty header of the version and byte order that a file starts with.
func identify(start []byte) *header {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, v := range []*version{version1, version2} {
			if len(start) >= 4 && order.Uint32(start) == uint32(v.size) {
				return &header{order: order, version: v}
			}
		}
	}
	return nil
}

// Sniff reports whether a file that starts with these bytes is a NIfTI header.
func Sniff(start []byte) bool { return identify(start) != nil }

// A codec moves fields between a header and its bytes, one way or the other.
type codec struct {
	data    []byte
	order   binary.ByteOrder
	writing bool
}

// transfer reads or writes every field.
func (h *header) transfer(data []byte, writing bool) {
	c, v := codec{data, h.order, writing}, h.version
	if writing {
		h.order.PutUint32(data, uint32(v.size))
		copy(data[v.magic:], h.magic)
	}
	h.magic = string(data[v.magic:][:len(v.single)])
	const intentNameSize, regularAt = 16, 38
	if writing {
		copy(data[v.intentName:][:intentNameSize], h.intentName)
	}
	h.intentName, _, _ = strings.Cut(string(data[v.intentName:][:intentNameSize]), "\x00")
	if v == version1 {
		c.integer(&h.regular, regularAt, 1)
	}
	for i := range h.dim {
		c.integer(&h.dim[i], v.dim+i*v.dimSize, v.dimSize)
	}
	c.integer(&h.datatype, v.datatype, 2)
	c.integer(&h.bitpix, v.datatype+2, 2)
	c.integer(&h.intent, v.intent, v.code)
	c.integer(&h.units, v.units, v.unitsSize)
	c.integer(&h.qformCode, v.qformCode, v.code)
	c.integer(&h.sformCode, v.qformCode+v.code, v.code)
	c.reals(h.pixdim[:], v.pixdim, v.real)
	c.reals(h.intentParams[:], v.params, v.real)
	c.real(&h.slope, v.slope, v.real)
	c.real(&h.intercept, v.slope+v.real, v.real)
	forms := v.qformCode + 2*v.code
	c.reals(h.quatern[:], forms, v.real)
	c.reals(h.qoffset[:], forms+3*v.real, v.real)
	c.reals(h.srow[:], forms+6*v.real, v.real)
	if offset := int64(h.voxOffset); v == version2 {
		c.integer(&offset, v.voxOffset, 8)
		h.voxOffset = float64(offset)
	} else {
		c.real(&h.voxOffset, v.voxOffset, 4)
	}
}

func (c codec) integer(n *int64, at, size int) {
	var wide [8]byte
	low := wide[:size]
	if c.order == binary.BigEndian {
		low = wide[8-size:]
	}
	if c.writing {
		c.order.PutUint64(wide[:], uint64(*n))
		copy(c.data[at:], low)
		return
	}
	copy(low, c.data[at:])
	*n = int64(c.order.Uint64(wide[:])) << (64 - 8*size) >> (64 - 8*size)
}

func (c codec) real(x *float64, at, size int) {
	if size == 4 {
		bits := int64(math.Float32bits(float32(*x)))
		c.integer(&bits, at, size)
		*x = float64(math.Float32frombits(uint32(bits)))
		return
	}
	bits := int64(math.Float64bits(*x))
	c.integer(&bits, at, size)
	*x = math.Float64frombits(uint64(bits))
}

func (c codec) reals(xs []float64, at, size int) {
	for i := range xs {
		c.real(&xs[i], at+i*size, size)
	}
}
