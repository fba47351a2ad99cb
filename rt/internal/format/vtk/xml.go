package vtk

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A document is what matters here of a .vti file.
type document struct {
	Type       string `xml:"type,attr"`
	ByteOrder  string `xml:"byte_order,attr"`
	HeaderType string `xml:"header_type,attr"`
	Compressor string `xml:"compressor,attr"`
	ImageData  struct {
		Origin, Spacing, Direction string      `xml:",attr"`
		Pieces                     []piece     `xml:"Piece"`
		Notes                      []dataArray `xml:"FieldData>Array"`
	}
	AppendedData struct {
		Encoding string `xml:"encoding,attr"`
	}

	file     *raster.Raster
	appended int // the offset of the appended data in file
}

type piece struct {
	Extent              string `xml:",attr"`
	PointData, CellData attributes
	extent              extent
}

// attributes are some arrays, and the names of those that are active.
type attributes struct {
	Scalars, Vectors, Normals, Tensors string      `xml:",attr"`
	Arrays                             []dataArray `xml:"DataArray"`
}

type dataArray struct {
	Name       string `xml:",attr"`
	Type       string `xml:"type,attr"`
	Components string `xml:"NumberOfComponents,attr"`
	Format     string `xml:"format,attr"`
	Offset     string `xml:"offset,attr"`
	Text       []byte `xml:",chardata"`
}

// ReadXML returns the image in a .vti file.
func ReadXML(src *payload.Source) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	d, err := parse(file)
	if err != nil {
		return nil, err
	}
	g, pieces, err := d.grid()
	if err != nil {
		return nil, err
	}
	a, _, found := pieces[0].best()
	if !found {
		return nil, errNoArray
	}
	parts := make([]*raster.Raster, len(pieces))
	for i, p := range pieces {
		own, stored, _ := p.best()
		if own != a || stored.Type == "" {
			return nil, fmt.Errorf("piece %d does not have the arrays of the first", i+1)
		}
		if parts[i], err = d.samples(stored, append(p.extent.sizes(a.atCells), a.components)); err != nil {
			return nil, fmt.Errorf("in the array %s: %w", raster.Printable(a.name), err)
		}
	}
	r, err := join(parts, pieces, g.extent, a)
	if err != nil {
		return nil, err
	}
	return g.image(r, a)
}

// parse reads the XML before any appended data, which is not XML itself.
func parse(file *raster.Raster) (*document, error) {
	d, ending := &document{file: file, appended: len(file.Data)}, ""
	text := file.Data
	if before, rest, ok := bytes.Cut(text, []byte("<AppendedData")); ok {
		if mark := bytes.IndexByte(rest, '_'); mark >= 0 {
			d.appended = len(before) + len("<AppendedData") + mark + 1
			text, ending = text[:d.appended], "</AppendedData></VTKFile>"
		}
	}
	const copies = 4 // that the decoder may hold of an array's text
	if err := memory.Check(min(len(text), raster.MaxBytes/copies) * copies); err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(io.MultiReader(bytes.NewReader(text), strings.NewReader(ending)))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // what is read here is ASCII in any charset
	switch err := decoder.Decode(d); {
	case d.Type == "PImageData":
		return nil, errors.New("this VTK file only lists the pieces of an image; name one of them, or save the whole as .vti")
	case d.Type != "ImageData" && d.Type != "":
		return nil, errDataset(d.Type)
	case err != nil:
		return nil, fmt.Errorf("the VTK file is damaged or truncated: %w", err)
	}
	return d, nil
}

// grid returns the one that just holds the pieces, and those of them that are not empty.
func (d *document) grid() (g grid, pieces []piece, err error) {
	g = newGrid()
	for _, note := range d.ImageData.Notes {
		const most = 100 // characters, each a number, and then a 0
		codes := strings.Fields(string(note.Text[:min(len(note.Text), 4*most)]))
		var value []byte
		for _, code := range codes {
			if n, err := strconv.ParseUint(code, 10, 8); err == nil && n > 0 {
				value = append(value, byte(n))
			}
		}
		g.note(note.Name, string(value))
	}
	for _, field := range []struct {
		name, text string
		numbers    *[]float64
	}{{"Origin", d.ImageData.Origin, &g.origin}, {"Spacing", d.ImageData.Spacing, &g.spacing}, {"Direction", d.ImageData.Direction, &g.direction}} {
		if field.text != "" && err == nil {
			*field.numbers, err = parseReals(field.name, strings.Fields(field.text), len(*field.numbers))
		}
	}
	if err != nil {
		return g, nil, err
	}
	for _, p := range d.ImageData.Pieces {
		bounds, err := parseReals("Extent", strings.Fields(p.Extent), 6)
		if err == nil {
			p.extent, err = newExtent(bounds)
		}
		if err != nil {
			return g, nil, err
		}
		if !p.extent.isEmpty() {
			pieces = append(pieces, p)
		}
	}
	if pieces == nil {
		return g, nil, errors.New("the VTK image has no piece with any points")
	}
	g.extent = pieces[0].extent
	for _, p := range pieces {
		for axis, bounds := range p.extent {
			g.extent[axis] = [2]int{min(g.extent[axis][0], bounds[0]), max(g.extent[axis][1], bounds[1])}
		}
	}
	return g, pieces, nil
}

// best returns the array of a piece that is to be read.
func (p piece) best() (best array, stored dataArray, found bool) {
	for i, at := range []attributes{p.PointData, p.CellData} {
		active := []string{scalars: at.Scalars, vectors: at.Vectors, normals: at.Normals, tensors: at.Tensors}
		for _, candidate := range at.Arrays {
			a := array{name: candidate.Name, role: inactive, atCells: i == 1}
			a.components, _ = strconv.Atoi(cmp.Or(strings.TrimSpace(candidate.Components), "1")) // 0 is refused later
			if index := slices.Index(active, a.name); index >= 0 && a.name != "" {
				a.role = role(index)
			}
			if candidate.Type != "String" && (!found || a.precedes(best)) {
				best, stored, found = a, candidate, true
			}
		}
	}
	return best, stored, found
}
