package vtkout

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var legacyTypes = [...]string{
	raster.Uint8: "unsigned_char", raster.Int8: "signed_char", raster.Uint16: "unsigned_short", raster.Int16: "short", raster.Uint32: "unsigned_int",
	raster.Int32: "int", raster.Uint64: "vtktypeuint64", raster.Int64: "vtktypeint64", raster.Float32: "float", raster.Float64: "double",
}

// A legacy is a file of version 3, which old readers take too. Its methods keep their first error for end.
type legacy struct {
	out *bufio.Writer
	err error
}

func beginLegacy(w io.Writer, dataset, note string) *legacy {
	f := &legacy{out: bufio.NewWriterSize(w, 64<<10)}
	f.line("# vtk DataFile Version 3.0\nDiderot%s\nBINARY\nDATASET %s", note, dataset)
	return f
}

func (f *legacy) line(format string, args ...any) { _, _ = fmt.Fprintf(f.out, format+"\n", args...) }

func (f *legacy) end() error { return cmp.Or(f.err, f.out.Flush()) }

// A bigEndian is a writer that turns samples into the byte order of the format.
type bigEndian struct {
	out     *bufio.Writer
	samples raster.Type
}

func (b bigEndian) Write(data []byte) (int, error) {
	const most = 4 << 10
	for done := 0; done < len(data); done += most {
		piece := append(b.out.AvailableBuffer(), data[done:min(len(data), done+most)]...)
		raster.ToHostOrder(piece, b.samples, binary.BigEndian) // the way back is the same swap
		if _, err := b.out.Write(piece); err != nil {
			return done, err
		}
	}
	return len(data), nil
}

func (f *legacy) numbers(a array) {
	f.err = cmp.Or(f.err, a.write(bigEndian{f.out, a.samples}))
	f.line("")
}

// section writes the arrays of the points or of the cells. Those with no use are a field, since
// VTK's reader would pass over a second array of scalars.
func (f *legacy) section(keyword string, arrays []array) {
	if len(arrays) > 0 {
		f.line("%s %d", keyword, arrays[0].rows)
	}
	var field []array
	for _, a := range arrays {
		switch name := url.PathEscape(a.name); {
		case a.use == "":
			field = append(field, a)
			continue
		case a.isColour:
			f.line("COLOR_SCALARS %s %d", name, a.width)
		case a.use == scalars:
			f.line("SCALARS %s %s %d\nLOOKUP_TABLE default", name, legacyTypes[a.samples], a.width)
		default:
			f.line("%s %s %s", strings.ToUpper(string(a.use)), name, legacyTypes[a.samples])
		}
		f.numbers(a)
	}
	if field != nil {
		f.line("FIELD FieldData %d", len(field))
	}
	for _, a := range field {
		f.line("%s %d %d %s", url.PathEscape(a.name), a.width, a.rows, legacyTypes[a.samples])
		f.numbers(a)
	}
}

// CheckLegacyImage returns an error unless the legacy format can hold r.
func CheckLegacyImage(r *raster.Raster) error {
	if err := CheckImage(r); err != nil {
		return err
	}
	if _, steps := r.InThreeDimensions(); !raster.IsAlongAxes(steps) {
		return errors.New("the image's axes are not the world's x, y and z, which VTK's legacy format cannot say; write .vti")
	}
	return nil
}

// WriteLegacyImage writes a raster that has passed [CheckLegacyImage], as an array with this name.
func WriteLegacyImage(w io.Writer, s raster.Stored, name string) error {
	f, sizes := beginLegacy(w, "STRUCTURED_POINTS", cloud.Note(s.Space, s.Unit)), slices.Concat(s.Sizes, []int{1, 1})
	origin, steps := s.InThreeDimensions()
	if len(s.Sizes) < 3 { // a picture that is flipped need not have a negative thickness
		steps[2][2] = 1
	}
	f.line("DIMENSIONS %s\nSPACING %s\nORIGIN %s", list(sizes[:3]...), list(steps[0][0], steps[1][1], steps[2][2]), list(origin[:]...))
	f.section("POINT_DATA", []array{samplesOf(s, name)})
	return f.end()
}

// WriteLegacyCloud writes points or lines.
func WriteLegacyCloud(w io.Writer, c *cloud.Cloud) error {
	d, err := datasetOf(c)
	if err != nil {
		return err
	}
	if c.Points() > math.MaxInt32-d.cells {
		return fmt.Errorf("VTK's legacy format has no room for %d points; write .vtp", c.Points())
	}
	f, kind := beginLegacy(w, "POLYDATA", c.Note()), "VERTICES"
	if c.IsLines {
		kind = "LINES"
	}
	f.line("POINTS %d %s", c.Points(), legacyTypes[d.positions.samples])
	f.numbers(d.positions)
	f.line("%s %d %d", kind, d.cells, d.cells+c.Points())
	put := func(n int) { _, _ = f.out.Write(binary.BigEndian.AppendUint32(f.out.AvailableBuffer(), uint32(n))) }
	for cell, point := 0, 0; cell < d.cells; cell++ {
		put(d.cellSize(cell))
		for range d.cellSize(cell) {
			put(point)
			point++
		}
	}
	f.line("")
	f.section("CELL_DATA", d.ofLines)
	f.section("POINT_DATA", d.ofPoints)
	return f.end()
}

// list returns numbers with spaces between them, exactly.
func list[T int | byte | float64](numbers ...T) string {
	return strings.Trim(fmt.Sprint(numbers), "[]")
}
