package nifti

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A datatype is what one element of the array is.
type datatype struct {
	samples    raster.Type
	components int
	kind       string
}

var datatypes = map[int64]datatype{
	2: {raster.Uint8, 1, ""}, 4: {raster.Int16, 1, ""}, 8: {raster.Int32, 1, ""}, 16: {raster.Float32, 1, ""},
	64: {raster.Float64, 1, ""}, 256: {raster.Int8, 1, ""}, 512: {raster.Uint16, 1, ""}, 768: {raster.Uint32, 1, ""},
	1024: {raster.Int64, 1, ""}, 1280: {raster.Uint64, 1, ""},
	32: {raster.Float32, 2, "complex"}, 1792: {raster.Float64, 2, "complex"},
	128: {raster.Uint8, 3, "RGB-color"}, 2304: {raster.Uint8, 4, "RGBA-color"},
}

// The lower triangle is stored, row by row.
var packings = map[int]raster.Packing{
	3: {Order: 2, From: []int{0, 1, 1, 2}},
	6: {Order: 3, From: []int{0, 1, 3, 1, 2, 4, 3, 4, 5}},
}

// Read returns the image in src, which [Sniff] has accepted.
func Read(src *payload.Source, choice *pick.Choice) (*raster.Raster, error) {
	h, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	element, known := datatypes[h.datatype]
	if !known {
		return nil, fmt.Errorf("the datatype %d is not supported; use ints of 8 to 64 bits, or reals of 32 or 64", h.datatype)
	}
	sizes, err := h.sizes()
	if err != nil {
		return nil, err
	}
	r := &raster.Raster{Type: element.samples, Kind: element.kind}
	axes := append([]int{element.components}, sizes[:]...)
	total, err := raster.ByteSize(r.Type, raster.Thick(axes))
	if err != nil {
		return nil, err
	}
	if err := h.readData(r, src, total); err != nil {
		return nil, err
	}
	// The fifth axis is a vector's, so it goes inside the fourth, which is time.
	if r, err = r.Permute(axes, []int{0, 5, 6, 7, 4, 1, 2, 3}); err != nil {
		return nil, err
	}
	r.Shape = raster.Thick([]int{sizes[3], sizes[6], sizes[5], sizes[4], element.components})
	if sizes[3] == 1 || len(r.Shape) > 1 { // by itself, the fourth axis holds channels as often as times
		r.Volumes, r.VolumeKind = sizes[3], element.kind
	}
	h.place(r, sizes[:min(h.dim[0], 3)])
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if r.Volumes > 1 && choice.Volume != nil { // the intent applies to one volume
		if r, err = r.Volume(*choice.Volume); err != nil {
			return nil, err
		}
		choice.Volume = nil
	}
	if h.slope != 0 && raster.Finite(h.slope) && !r.IsColour() {
		if !raster.Finite(h.intercept) {
			h.intercept = 0
		}
		if r, err = r.Scaled(raster.Scale{Slope: h.slope, Intercept: h.intercept}); err != nil {
			return nil, err
		}
	}
	if r, err = h.interpret(r); err != nil {
		return nil, err
	}
	return h.turnVoxels(r)
}

func readHeader(src *payload.Source) (*header, error) {
	start, _ := src.Peek(4)
	h := identify(start)
	data := make([]byte, h.version.size)
	if n, err := io.ReadFull(src, data); errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("the NIfTI header ends after %d of its %d bytes; the file is truncated", n, len(data))
	} else if err != nil {
		return nil, err
	}
	h.transfer(data, false)
	switch {
	case h.magic == h.version.single || h.magic == h.version.pair:
	case h.version == version2:
		return nil, fmt.Errorf("the NIfTI-2 magic is %q; the file is damaged, perhaps by a transfer as text", h.magic)
	default: // Analyze has other things in these places, but SPM's scale factor is the slope
		h.magic, h.intent, h.units, h.qformCode, h.sformCode = "", 0, 0, 0, 0
	}
	return h, nil
}

// sizes returns the sizes of all seven axes.
func (h *header) sizes() (sizes [7]int, err error) {
	if h.dim[0] < 1 || h.dim[0] > 7 {
		return sizes, fmt.Errorf("dim[0] is %d, but an image has 1 to 7 axes", h.dim[0])
	}
	for axis := range sizes {
		switch size := h.dim[axis+1]; {
		case int64(axis) >= h.dim[0] || size == 0 && axis >= 3:
			sizes[axis] = 1
		case size < 1 || size > raster.MaxAxisSize:
			return sizes, fmt.Errorf("dim[%d] is %d, outside the limits of 1 and %d", axis+1, size, raster.MaxAxisSize)
		default:
			sizes[axis] = int(size)
		}
	}
	return sizes, nil
}

func (h *header) readData(r *raster.Raster, src *payload.Source, total int) error {
	if !(h.voxOffset >= 0 && h.voxOffset < 1<<53) {
		return fmt.Errorf("vox_offset is %g, which is no place in a file", h.voxOffset)
	}
	storage := payload.Storage{Encoding: payload.Raw, Order: h.order, ByteSkip: int64(h.voxOffset)}
	if h.magic == h.version.single {
		storage.ByteSkip = max(storage.ByteSkip-src.Offset(), extenderSize)
		return storage.Read(r, src, total)
	}
	name, isHeader := Sibling(src.Name, ".hdr", ".img")
	if !isHeader && src.Beside != nil {
		return errors.New("this header has its data in another file, so their names must end in .hdr and .img")
	}
	if !src.Has(name) && src.Has(name+".gz") {
		name, storage.Encoding = name+".gz", payload.Gzip
	}
	return storage.ReadFiles(r, src, payload.List(name), total)
}

// Sibling returns the name of the other file of a .hdr and .img pair: name without any .gz,
// and with other in place of extension. It reports whether name has that extension.
func Sibling(name, extension, other string) (string, bool) {
	name = strings.TrimSuffix(name, ".gz")
	if stem, ok := strings.CutSuffix(name, strings.ToUpper(extension)); ok {
		return stem + strings.ToUpper(other), true
	}
	stem, ok := strings.CutSuffix(name, extension)
	return stem + other, ok
}

// interpret gives r's components the meaning that the intent states.
func (h *header) interpret(r *raster.Raster) (*raster.Raster, error) {
	if len(r.Shape) != 1 || r.Kind != "" {
		return r, nil
	}
	n, rows, columns := r.Shape[0], h.intentParams[0], h.intentParams[1]
	switch packing, packed := packings[n]; {
	case h.intent == symmetricMatrix && packed:
		return r.Unpack(packing)
	case h.intent == generalMatrix && rows > 1 && columns > 1 && rows*columns == float64(n) && rows == math.Trunc(rows) && columns == math.Trunc(columns):
		r.Shape = []int{int(rows), int(columns)}
		r.Kind = r.ComponentKind()
	case h.intent == vector || h.intent == displacement:
		r.Kind = "vector"
	case h.intent == rgbVector && n == 3:
		r.Kind = "RGB-color"
	case h.intent == rgbaVector && n == 4:
		r.Kind = "RGBA-color"
	default:
		r.Kind = "list"
	}
	return r, nil
}
