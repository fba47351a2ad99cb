package tiff

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Plan is how a raster is written: all directories, and then the pages one after another, as
// ImageJ expects them. A page is a slice of RGB, or one component of a slice of anything else.
type Plan struct {
	form
	slices, pagesInSlice int
	origin, spacings     raster.Vec3
	unit                 raster.Unit
	isOME                bool
}

// PlanFor returns the plan for r, which need not have its data yet. The stack is described for
// ImageJ, unless isOME.
func PlanFor(r *raster.Raster, isOME bool) (*Plan, error) {
	if err := r.CheckVolume(); err != nil {
		return nil, err
	}
	sizes := slices.Concat(r.Sizes, []int{1, 1})
	p := &Plan{slices: sizes[2], pagesInSlice: r.Components(), unit: r.Unit, isOME: isOME}
	p.form = form{width: sizes[0], height: sizes[1], channels: 1, samples: r.Type, bits: 8 * r.Type.Size(), photometric: blackIsZero}
	if r.Type == raster.Uint8 && r.Components() == 3 && r.Kind != "list" {
		p.channels, p.pagesInSlice, p.photometric = 3, 1, rgb
	}
	origin, steps := r.InThreeDimensions()
	if KeepsPlace(r) {
		p.origin = origin
	}
	for axis, step := range steps {
		p.spacings[axis] = step.Length()
	}
	switch {
	case p.width > math.MaxInt32 || p.height > math.MaxInt32 || p.slices > maxPages/p.pagesInSlice:
		return nil, fmt.Errorf("a TIFF has at most %d pages and 2³¹ pixels along a side, but this is %s of size %s", maxPages, r.DiderotType(), raster.FormatSizes(r.Sizes))
	case isOME && p.bits == 64 && !r.Type.IsFloat():
		return nil, fmt.Errorf("OME-TIFF has no %s; choose another type", r.Type)
	}
	return p, nil
}

// KeepsPlace reports whether a TIFF can say where r is. It has no way to flip or to turn an image.
func KeepsPlace(r *raster.Raster) bool {
	_, steps := r.InThreeDimensions()
	return raster.IsAlongAxes(steps) && steps[0][0] > 0 && steps[1][1] > 0 && steps[2][2] > 0
}

// IsInOrder reports whether the samples follow the header as they are in memory.
func (p *Plan) IsInOrder() bool { return p.pagesInSlice == 1 }

// Write writes the raster that p is for.
func (p *Plan) Write(w io.Writer, s raster.Stored) error {
	if _, err := w.Write(p.Header()); err != nil {
		return err
	}
	for slice := range p.slices {
		for component := range p.pagesInSlice {
			if err := s.Section(slice*p.width*p.height, p.width*p.height).EachOfComponent(component, func(piece *raster.Raster) error {
				_, err := w.Write(piece.Data)
				return err
			}); err != nil {
				return err
			}
		}
	}
	return nil
}

// Header returns what comes before the samples. It is BigTIFF's if the file passes 4 GiB.
func (p *Plan) Header() []byte {
	text := p.forImageJ()
	if p.isOME {
		text = p.inOME()
	}
	const directoryBytes = 1 << 10 // more than one takes
	pages, word := p.slices*p.pagesInSlice, 4
	if float64(float64(pages)*float64(p.pageBytes()+directoryBytes))+float64(len(text)) > math.MaxUint32 {
		word = 8
	}
	// The directories say where the pages are, which is known once they have been laid out.
	return p.header(word, text, uint64(len(p.header(word, text, 0))))
}

func (p *Plan) pageBytes() uint64 { return uint64(p.height) * uint64(p.rowBytes(p.width, p.channels)) }

func (p *Plan) header(word int, text string, start uint64) []byte {
	h := &encoder{word: word, data: []byte("MM")}
	if raster.IsHostOrder(binary.LittleEndian) {
		h.data = []byte("II")
	}
	if word == 4 {
		h.data = append(h.data, numbers(2, 42)...)
	} else {
		h.data = append(h.data, numbers(2, 43, 8, 0)...)
	}
	h.link()
	const noUnit = 1
	format := uint64(unsigned)
	if p.samples.IsFloat() {
		format = float
	} else if p.samples.IsSigned() {
		format = signed
	}
	each := func(n uint64) []uint64 { return slices.Repeat([]uint64{n}, p.channels) }
	for page := range uint64(p.slices * p.pagesInSlice) {
		fields := []field{
			whole(imageWidth, 4, uint64(p.width)), whole(imageLength, 4, uint64(p.height)), whole(bitsPerSample, 2, each(uint64(p.bits))...),
			whole(compression, 2, uncompressed), whole(photometric, 2, uint64(p.photometric)), whole(stripOffsets, word, start+page*p.pageBytes()),
			whole(samplesPerPixel, 2, uint64(p.channels)), whole(rowsPerStrip, 4, uint64(p.height)), whole(stripByteCounts, word, p.pageBytes()),
			resolution(xResolution, p.spacings[0]), resolution(yResolution, p.spacings[1]), whole(resolutionUnit, 2, noUnit), whole(sampleFormat, 2, each(format)...),
		}
		if page == 0 {
			const ascii = 2
			fields = append(fields, field{description, ascii, len(text) + 1, []byte(text + "\x00")})
			slices.SortFunc(fields, func(a, b field) int { return cmp.Compare(a.tag, b.tag) })
		}
		h.directory(fields)
	}
	const alignment = 64 // so that the samples can be mapped
	return append(h.data, make([]byte, -len(h.data)&(alignment-1))...)
}

// A field is an entry of a directory that is being written.
type field struct {
	tag    tag
	kind   uint64
	count  int
	values []byte
}

// numbers returns unsigned numbers of this many bytes each.
func numbers(size int, values ...uint64) (data []byte) {
	for _, n := range values {
		switch size {
		case 2:
			data = binary.NativeEndian.AppendUint16(data, uint16(n))
		case 4:
			data = binary.NativeEndian.AppendUint32(data, uint32(n))
		case 8:
			data = binary.NativeEndian.AppendUint64(data, n)
		}
	}
	return data
}

func whole(t tag, size int, values ...uint64) field {
	return field{t, [...]uint64{2: 3, 4: 4, 8: 16}[size], len(values), numbers(size, values...)}
}

// resolution returns the pixels in a unit of length. The fraction has a power of ten above, so a
// spacing with few decimals is exact.
func resolution(t tag, spacing float64) field {
	above := 1e9
	for above > 1 && above*spacing > math.MaxUint32 {
		above /= 10
	}
	const rational = 5
	return field{t, rational, 1, numbers(4, uint64(above), uint64(max(1, min(math.Round(above*spacing), math.MaxUint32))))}
}

// An encoder makes a chain of directories.
type encoder struct {
	data   []byte
	word   int // the size of an offset
	linkAt int // where the offset of the next directory goes
}

func (e *encoder) link() {
	e.linkAt, e.data = len(e.data), append(e.data, make([]byte, e.word)...)
}

func (e *encoder) directory(fields []field) {
	countSize := map[int]int{4: 2, 8: 8}[e.word]
	copy(e.data[e.linkAt:], numbers(e.word, uint64(len(e.data))))
	e.data = append(e.data, numbers(countSize, uint64(len(fields)))...)
	end, long := len(e.data)+len(fields)*(4+2*e.word)+e.word, []byte{}
	for _, f := range fields {
		value := make([]byte, e.word)
		if copy(value, f.values); len(f.values) > e.word { // it follows the directory
			value = numbers(e.word, uint64(end+len(long)))
			long = slices.Concat(long, f.values, make([]byte, len(f.values)%2))
		}
		e.data = append(e.data, slices.Concat(numbers(2, uint64(f.tag), f.kind), numbers(e.word, uint64(f.count)), value)...)
	}
	e.link()
	e.data = append(e.data, long...)
}
