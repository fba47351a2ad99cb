package vtk

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A legacy is a file of the legacy format, read up to some point.
type legacy struct {
	words
	file     *raster.Raster
	isBinary bool
	grid     grid

	atCells bool
	tuples  int // in each array of this section; 0 before the first

	best    array
	samples func() (*raster.Raster, error) // those of best; nil if there is none yet
}

// ReadLegacy returns the image in a .vtk file.
func ReadLegacy(src *payload.Source) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	l := &legacy{words: newWords(file.Data), file: file, grid: newGrid()}
	l.grid.extent[0][1] = -1
	l.preamble()
	for keyword := l.next(); len(keyword) > 0; keyword = l.next() {
		l.section(strings.ToUpper(string(keyword)))
	}
	if l.err != nil || l.samples == nil {
		return nil, cmp.Or(l.err, errNoArray)
	}
	r, err := l.samples()
	if err != nil {
		return nil, fmt.Errorf("in the array %s: %w", raster.Printable(l.best.name), err)
	}
	return l.grid.image(r, l.best)
}

func (l *legacy) preamble() {
	l.at = bytes.IndexByte(l.data, '#') + 1
	l.line() // the version
	for word := range strings.FieldsSeq(l.line()) {
		name, value, _ := strings.Cut(word, "=")
		l.grid.note(name, value)
	}
	if l.isBinary = l.accept("BINARY"); !l.isBinary && !l.accept("ASCII") {
		l.fail(fmt.Errorf("the title is followed by %.40q, and not by ASCII or BINARY", l.word()))
	}
	if !l.accept("DATASET") {
		l.fail(errors.New("this VTK file has no DATASET, so it is not an image"))
	}
	if kind := l.word(); l.err == nil && !strings.EqualFold(kind, "STRUCTURED_POINTS") {
		l.at, l.err = len(l.data), errDataset(kind)
	}
}

func (l *legacy) section(keyword string) {
	switch keyword {
	case "DIMENSIONS":
		sizes := l.reals(keyword, 3)
		l.setExtent([]float64{0, sizes[0] - 1, 0, sizes[1] - 1, 0, sizes[2] - 1})
	case "EXTENT":
		l.setExtent(l.reals(keyword, 6))
	case "SPACING", "ASPECT_RATIO":
		l.grid.spacing = l.reals(keyword, 3)
	case "ORIGIN":
		l.grid.origin = l.reals(keyword, 3)
	case "DIRECTION":
		l.grid.direction = l.reals(keyword, 9)
	case "POINT_DATA", "CELL_DATA":
		l.startData(keyword)
	case "FIELD":
		l.field()
	case "LOOKUP_TABLE":
		l.word()
		entries := l.count()
		l.values(l.colourElement(), 4, entries)
	case "SCALARS":
		a, kind := array{name: l.word(), role: scalars}, l.word()
		a.components = l.parseCount(cmp.Or(l.line(), "1"))
		if l.accept("LOOKUP_TABLE") {
			l.line()
		}
		l.array(a, kind, l.tuples)
	case "COLOR_SCALARS":
		l.colours()
	case "TEXTURE_COORDINATES":
		l.attribute(array{name: l.word(), role: inactive, components: l.count()})
	case "VECTORS":
		l.attribute(array{name: l.word(), role: vectors, components: 3})
	case "NORMALS":
		l.attribute(array{name: l.word(), role: normals, components: 3})
	case "TENSORS":
		l.attribute(array{name: l.word(), role: tensors, components: 9})
	case "TENSORS6":
		l.attribute(array{name: l.word(), role: tensors, components: 6})
	case "GLOBAL_IDS", "PEDIGREE_IDS", "EDGE_FLAGS":
		l.attribute(array{name: l.word(), role: inactive, components: 1})
	default:
		l.fail(fmt.Errorf("%.40q stands where a keyword should; an array may be longer than its header says", keyword))
	}
}

func (l *legacy) setExtent(bounds []float64) {
	var err error
	l.grid.extent, err = newExtent(bounds)
	l.fail(err)
}

func (l *legacy) startData(keyword string) {
	l.atCells, l.tuples = keyword == "CELL_DATA", l.count()
	sizes := l.grid.sizes(l.atCells)
	switch want, err := raster.ByteSize(raster.Uint8, sizes); {
	case l.grid.isEmpty():
		l.fail(fmt.Errorf("%s needs DIMENSIONS of 1 or more before it", keyword))
	case err != nil:
		l.fail(err)
	case l.tuples != want:
		l.fail(fmt.Errorf("%s is %d, but the DIMENSIONS call for %s", keyword, l.tuples, raster.FormatSizes(sizes)))
	}
}

func (l *legacy) field() {
	l.word()
	for n := l.count(); n > 0 && l.err == nil; n-- {
		if name := l.word(); name != "NULL_ARRAY" {
			a, tuples, kind := array{name: name, role: inactive, components: l.count()}, l.count(), l.word()
			l.line()
			l.array(a, kind, tuples)
		}
	}
}

// attribute reads an array whose type is the last word of its line.
func (l *legacy) attribute(a array) {
	kind := l.word()
	l.line()
	l.array(a, kind, l.tuples)
}

func (l *legacy) array(a array, kind string, tuples int) {
	kind = strings.ToLower(kind)
	t, isNumber := map[string]raster.Type{
		"bit": raster.Uint8, "char": raster.Int8, "signed_char": raster.Int8, "unsigned_char": raster.Uint8,
		"short": raster.Int16, "unsigned_short": raster.Uint16, "int": raster.Int32, "unsigned_int": raster.Uint32,
		"long": raster.Int64, "unsigned_long": raster.Uint64, "vtktypeint64": raster.Int64, "vtktypeuint64": raster.Uint64,
		"vtkidtype": raster.Int32, "float": raster.Float32, "double": raster.Float64,
	}[kind]
	switch {
	case isNumber:
		l.offer(a, tuples, l.values(element{t, kind == "bit"}, a.components, tuples))
	case kind == "string" || kind == "utf8_string":
		l.skipStrings(l.product(a.components, tuples))
	default:
		l.fail(fmt.Errorf("%.40q is not a type of number such as float", kind))
	}
	l.skipMetadata(a.components)
}

// colourElement returns the type of a colour's components, which in text run from 0 to 1.
func (l *legacy) colourElement() element {
	if l.line(); l.isBinary {
		return element{Type: raster.Uint8}
	}
	return element{Type: raster.Float64}
}

func (l *legacy) colours() {
	a := array{name: l.word(), role: scalars, components: l.count()}
	stored := l.values(l.colourElement(), a.components, l.tuples)
	l.offer(a, l.tuples, func() (*raster.Raster, error) {
		r, err := stored()
		if err != nil || l.isBinary {
			return r, err
		}
		if r, err = r.Scaled(raster.Scale{Slope: math.MaxUint8, Intercept: 0.5}); err != nil {
			return nil, err
		}
		return r.Convert(context.Background(), raster.Uint8)
	})
	l.skipMetadata(a.components)
}

// offer keeps an array if it is the best so far.
func (l *legacy) offer(a array, tuples int, samples func() (*raster.Raster, error)) {
	if a.atCells = l.atCells; tuples == l.tuples && tuples > 0 && a.components > 0 && (l.samples == nil || a.precedes(l.best)) {
		l.best, l.samples = a, samples
	}
}

func (l *legacy) product(components, tuples int) int {
	if components > 0 && tuples/8 > len(l.data)/components {
		l.fail(errTruncated)
		return 0
	}
	return components * tuples
}

// values passes over those of an array, and returns a function that reads them.
func (l *legacy) values(e element, components, tuples int) func() (*raster.Raster, error) {
	n, start := l.product(components, tuples), l.at
	if l.isBinary {
		l.bytes(e.storedSize(n))
		return func() (*raster.Raster, error) { return e.fromBinary(l.file, start, n, binary.BigEndian) }
	}
	for i := 0; i < n && l.err == nil; i++ {
		if len(l.next()) == 0 {
			l.fail(fmt.Errorf("the data is shorter than the header says (%d of %d numbers)", i, n))
		}
	}
	return func() (*raster.Raster, error) { return e.fromText(l.data[start:], n) }
}

// skipStrings passes over lines, or in binary over texts with a length before each. The two
// highest bits of that say how many bytes it has.
func (l *legacy) skipStrings(n int) {
	for ; n > 0 && l.at < len(l.data); n-- {
		if !l.isBinary {
			l.line()
			continue
		}
		field, length := l.bytes(8>>(l.data[l.at]>>6)), uint64(0)
		for _, b := range field {
			length = length<<8 | uint64(b)
		}
		l.bytes(int(min(length&(1<<max(0, 8*len(field)-2)-1), raster.MaxBytes)))
	}
}

// skipMetadata passes over what may follow an array. It ends with an empty line, but a component
// with no name has one too.
func (l *legacy) skipMetadata(components int) {
	if !l.accept("METADATA") {
		return
	}
	l.line()
	for line := l.line(); line != ""; line = l.line() {
		for i := 0; strings.EqualFold(line, "COMPONENT_NAMES") && i < components && l.at < len(l.data); i++ {
			l.line()
		}
	}
}
