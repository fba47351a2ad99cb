// Package cloud holds points, which may be joined into lines, with values at them. It writes the
// formats that viewers of points and of tracts open, apart from VTK's.
package cloud

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/nan"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Cloud is points, or lines of them. Its rasters need no samples until it is written.
type Cloud struct {
	Positions Values // of two or three reals
	IsLines   bool
	Lengths   []int // the points in each line. Lines with none are not written
	Values    []Values
	World     raster.World

	Range *[2]float64 // the values of a colour's black and white, or nil to go by the values
}

// Values has a voxel for each point or, if OfLines, for each line.
type Values struct {
	raster.Stored
	Name    string
	OfLines bool
}

// A Role is what viewers take some values for.
type Role int

// The roles.
const (
	Data Role = iota
	Normal
	Colour
)

// Role tells normals and colours by their names, since their types are those of any vector.
func (v Values) Role() Role {
	name, n := strings.TrimSuffix(strings.ToLower(v.Name), "s"), v.Components()
	endsIn := func(ends ...string) bool {
		return slices.ContainsFunc(ends, func(end string) bool { return strings.HasSuffix(name, end) })
	}
	switch {
	case len(v.Shape) != 1:
	case n == 3 && v.Type.IsFloat() && (endsIn("normal") || slices.Contains([]string{"n", "nrm", "norm"}, name)):
		return Normal
	case (n == 3 || n == 4) && (endsIn("rgb", "rgba", "color", "colour") || v.IsColour()):
		return Colour
	}
	return Data
}

// CanBePositions reports whether v's voxels are vectors of two or three reals.
func (v Values) CanBePositions() bool {
	return v.Type.IsFloat() && len(v.Shape) == 1 && v.Kind != "list" && (v.Shape[0] == 2 || v.Shape[0] == 3)
}

// Points returns the number of points.
func (c *Cloud) Points() int { return c.Positions.Voxels() }

// Lines returns the lengths of the lines that are written.
func (c *Cloud) Lines() []int {
	return slices.DeleteFunc(slices.Clone(c.Lengths), func(n int) bool { return n == 0 })
}

// A Column is values in the form that a file has them in, to be read one row after another.
type Column struct {
	Name    string
	Role    Role // only the first values that could have a role get it
	Type    raster.Type
	Shape   []int
	OfLines bool

	source  raster.Stored
	convert func(piece *raster.Raster) []byte // or nil
	lengths []int                             // of the lines that are still to come, if OfLines
	read    int                               // voxels of the source
	rows    []byte
	err     error
}

// Width returns the numbers in a row.
func (c *Column) Width() int { return (&raster.Raster{Shape: c.Shape}).Components() }

// Next returns the row of the next point or line. After an error it returns zeros.
func (c *Column) Next() (row []byte) {
	size := c.Width() * c.Type.Size()
	for {
		if len(c.rows) == 0 {
			c.load(size)
		}
		if row, c.rows = c.rows[:size], c.rows[size:]; !c.OfLines {
			return row
		}
		isEmpty := c.lengths[0] == 0
		if c.lengths = c.lengths[1:]; !isEmpty {
			return row
		}
	}
}

func (c *Column) load(rowSize int) {
	count := min(max(1, raster.PieceBytes/8/rowSize), c.source.Voxels()-c.read)
	err := c.source.Section(c.read, count).Each(func(piece *raster.Raster) error {
		if c.convert == nil {
			c.rows = append(c.rows, piece.Data...)
		} else {
			c.rows = append(c.rows, c.convert(piece)...)
		}
		return nil
	})
	if c.read += count; err != nil {
		c.rows, c.err = make([]byte, count*rowSize), err
	}
}

// Err returns the first error that reading some columns has met.
func Err(columns ...*Column) (err error) {
	for _, c := range columns {
		err = cmp.Or(err, c.err)
	}
	return err
}

func (c *Cloud) column(v Values) *Column {
	return &Column{Name: v.Name, Type: v.Type, Shape: v.Shape, OfLines: v.OfLines, source: v.Stored, lengths: c.Lengths}
}

// mapped returns a column of the reals that f makes of each row.
func (c *Cloud) mapped(v Values, t raster.Type, width int, f func(to, from []float64)) *Column {
	column, n := c.column(v), v.Components()
	column.Type, column.Shape = t, []int{width}
	column.convert = func(piece *raster.Raster) []byte {
		from, to := make([]float64, piece.Len()), make([]float64, piece.Len()/n*width)
		piece.ReadFloats(from, 0)
		for i := range len(from) / n {
			f(to[i*width:][:width], from[i*n:][:n])
		}
		data := make([]byte, len(to)*t.Size())
		nan.Unify(to) // f may have made one of infinities
		raster.StoreFloats(data, t, to)
		return data
	}
	return column
}

func unchanged(to, from []float64) { copy(to, from) }

// ontoPlane returns the function that takes a position in a flat scan's own world to where that
// is in space, or nil if the scan is no such slice.
func (c *Cloud) ontoPlane() func(to, from []float64) {
	scan := c.World.Scan
	if scan == nil || len(scan.Origin) != 3 || len(scan.FittedAxes(2)) != 2 {
		return nil
	}
	slice := &raster.Raster{Orientation: raster.Orientation{Origin: scan.Origin}}
	for _, axis := range scan.FittedAxes(2) {
		slice.Sizes, slice.Directions = append(slice.Sizes, scan.Sizes[axis]), append(slice.Directions, scan.Directions[axis])
	}
	toIndex, shift, err := slice.WorldToIndex()
	if err != nil {
		return nil
	}
	return func(to, from []float64) {
		copy(to, slice.Origin)
		for axis, step := range slice.Directions {
			index := float64(toIndex[axis][0]*from[0]) + float64(toIndex[axis][1]*from[1]) + shift[axis]
			for i := range to {
				to[i] += float64(index * step[i])
			}
		}
	}
}

// Note is [Note] for c. Flat positions that have no place in space are in no frame.
func (c *Cloud) Note() string {
	if c.Positions.Components() < 3 && c.ontoPlane() == nil {
		return Note("", c.World.Unit)
	}
	return Note(c.World.Space, c.World.Unit)
}

// Columns returns the positions with three coordinates, and the values with a colour as levels of 8 bits.
func (c *Cloud) Columns() (positions *Column, values []*Column, err error) {
	if positions = c.column(c.Positions); positions.Width() < 3 {
		lift := c.ontoPlane()
		if lift == nil {
			lift = unchanged
		}
		positions = c.mapped(c.Positions, c.Positions.Type, 3, lift)
	}
	for _, v := range c.Values {
		column := c.column(v)
		if !slices.ContainsFunc(values, func(other *Column) bool { return other.Role == v.Role() }) {
			column.Role = v.Role()
		}
		if column.Role == Colour {
			scale, err := picture.ScaleFor(v.Stored, c.Range, false)
			if err != nil {
				return nil, nil, err
			}
			column.Type, column.convert = raster.Uint8, scale.Shallow().Levels
		}
		values = append(values, column)
	}
	return positions, values, nil
}

// plainName returns a name in ASCII that has only letters, digits and underscores.
func plainName(name string) string {
	var text strings.Builder
	for _, r := range name {
		switch {
		case r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z':
			text.WriteRune(r)
		case r < 128:
			text.WriteByte('_')
		default:
			fmt.Fprintf(&text, "u%04x", r)
		}
	}
	return cmp.Or(text.String(), "_")
}

// Note returns words for a header that name the frame and the unit, or "". The frame is spelled as
// 3D Slicer reads it.
func Note(space string, unit raster.Unit) (note string) {
	if (raster.Orientation{Space: space}).Anatomical() {
		note = " SPACE=" + raster.Initials(space)
	}
	if unit != 0 {
		note += " UNIT=" + unit.String()
	}
	return note
}
