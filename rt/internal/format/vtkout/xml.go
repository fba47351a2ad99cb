package vtkout

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Trailer ends an XML file, after the numbers of its last array.
const Trailer = "\n</AppendedData>\n</VTKFile>\n"

// A document is the XML of a file whose arrays are appended as raw bytes, each after its size.
type document struct {
	strings.Builder
	kind   string
	arrays []array
	offset uint64
}

func beginXML(kind, attributes, note string) *document {
	d, order := &document{kind: kind}, "BigEndian"
	if raster.IsHostOrder(binary.LittleEndian) {
		order = "LittleEndian"
	}
	d.line(`<?xml version="1.0"?>`+"\n"+`<VTKFile type="%s" version="1.0" byte_order="%s" header_type="UInt64">`+"\n<%[1]s%[3]s>\n<FieldData>", kind, order, attributes)
	for _, fact := range strings.Fields(note) {
		name, value, _ := strings.Cut(fact, "=")
		d.line(`<Array type="String" Name="%s" NumberOfTuples="1" format="ascii">%s 0</Array>`, name, list([]byte(value)...))
	}
	d.line("</FieldData>")
	return d
}

func (d *document) line(format string, args ...any) { fmt.Fprintf(&d.Builder, format+"\n", args...) }

func (a array) size() uint64 { return uint64(a.rows) * uint64(a.width*a.samples.Size()) }

// element adds one that holds these arrays.
func (d *document) element(name string, arrays ...array) {
	uses := ""
	for _, a := range arrays {
		if a.use != "" {
			uses += fmt.Sprintf(` %s="%s"`, a.use, html.EscapeString(a.name))
		}
	}
	d.line("<%s%s>", name, uses)
	for _, a := range arrays {
		samples := strings.NewReplacer("uint", "UInt", "int", "Int", "float", "Float").Replace(a.samples.String())
		d.line(`<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="appended" offset="%d"/>`, samples, html.EscapeString(a.name), a.width, d.offset)
		d.arrays, d.offset = append(d.arrays, a), d.offset+8+a.size()
	}
	d.line("</%s>", name)
}

// end returns all that comes before the size of the first array.
func (d *document) end() []byte {
	return fmt.Appendf([]byte(d.String()), "</Piece>\n</%s>\n<AppendedData encoding=\"raw\">\n_", d.kind)
}

// CheckImage returns an error unless VTK can hold r as an image.
func CheckImage(r *raster.Raster) error {
	if r.List {
		return errors.New("a collection is no image, and only its positions, a vec2 or a vec3, can be written as points")
	}
	return r.CheckVolume()
}

// ImageHeader returns what comes before the samples of r in a .vti file, as an array with this
// name. R has passed [CheckImage]. The [Trailer] follows them.
func ImageHeader(r *raster.Raster, name string) []byte {
	sizes := slices.Concat(r.Sizes, []int{1, 1})
	origin, steps := r.InThreeDimensions()
	extent, spacings, direction := list(0, sizes[0]-1, 0, sizes[1]-1, 0, sizes[2]-1), make([]float64, 3), make([]float64, 9)
	for axis, step := range steps {
		spacings[axis] = step.Length()
		for i, x := range step {
			direction[3*i+axis] = x / spacings[axis]
		}
	}
	d := beginXML("ImageData", fmt.Sprintf(` WholeExtent="%s" Origin="%s" Spacing="%s" Direction="%s"`,
		extent, list(origin[:]...), list(spacings...), list(direction...)), cloud.Note(r.Space, r.Unit))
	d.line(`<Piece Extent="%s">`, extent)
	samples := samplesOf(raster.Stored{Raster: r}, name)
	d.element("PointData", samples)
	return binary.NativeEndian.AppendUint64(d.end(), samples.size())
}

// WriteCloud writes points or lines as a .vtp file.
func WriteCloud(w io.Writer, c *cloud.Cloud) error {
	set, err := datasetOf(c)
	if err != nil {
		return err
	}
	d, cells := beginXML("PolyData", "", c.Note()), "Verts"
	if c.IsLines {
		cells = "Lines"
	}
	d.line(`<Piece NumberOfPoints="%d" NumberOf%s="%d">`, c.Points(), cells, set.cells)
	d.element("PointData", set.ofPoints...)
	d.element("CellData", set.ofLines...)
	set.positions.use = ""
	d.element("Points", set.positions)
	end := 0
	d.element(cells,
		indices("connectivity", c.Points(), func(point int) int { return point }),
		indices("offsets", set.cells, func(cell int) int { end += set.cellSize(cell); return end }))
	out := bufio.NewWriterSize(w, 64<<10) // Flush returns the first error of all writes
	_, _ = out.Write(d.end())
	for _, a := range d.arrays {
		_, _ = out.Write(binary.NativeEndian.AppendUint64(nil, a.size()))
		if err := a.write(out); err != nil {
			return err
		}
	}
	_, _ = out.WriteString(Trailer)
	return out.Flush()
}

// indices returns an array of what next gives for each row in turn.
func indices(name string, rows int, next func(row int) int) array {
	return array{name: name, samples: raster.Int64, width: 1, rows: rows, write: func(w io.Writer) (err error) {
		number := make([]byte, 8)
		for row := 0; row < rows && err == nil; row++ {
			binary.NativeEndian.PutUint64(number, uint64(next(row)))
			_, err = w.Write(number)
		}
		return err
	}}
}
