package cloud

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
)

var plyTypes = [...]string{
	raster.Uint8: "uchar", raster.Int8: "char", raster.Uint16: "ushort", raster.Int16: "short",
	raster.Uint32: "uint", raster.Int32: "int", raster.Float32: "float", raster.Float64: "double",
}

// CheckPLY returns an error unless PLY can hold c.
func CheckPLY(c *Cloud) error {
	for _, v := range c.Values {
		if plyTypes[v.Type] == "" {
			return fmt.Errorf("PLY has no %s, which is the type of %s; choose another for that, or write .vtp", v.Type, v.Name)
		}
	}
	return nil
}

// WritePLY writes the points of a cloud that has passed [CheckPLY]. They are not joined into
// lines, but each gets the values of its line.
func WritePLY(w io.Writer, c *Cloud) error {
	positions, values, err := c.Columns()
	if err != nil {
		return err
	}
	out, order := bufio.NewWriterSize(w, 64<<10), "big" // Flush returns the first error of all writes
	if raster.IsHostOrder(binary.LittleEndian) {
		order = "little"
	}
	_, _ = fmt.Fprintf(out, "ply\nformat binary_%s_endian 1.0\ncomment Diderot%s\nelement vertex %d\n", order, c.Note(), c.Points())
	columns := append([]*Column{positions}, values...)
	for i, names := range propertyNames(columns) {
		for _, name := range names {
			_, _ = fmt.Fprintf(out, "property %s %s\n", plyTypes[columns[i].Type], name)
		}
	}
	_, _ = out.WriteString("end_header\n")
	lines, rows := []int{c.Points()}, make([][]byte, len(columns))
	if c.IsLines {
		lines = c.Lines()
	}
	for _, length := range lines {
		for point := range length {
			for i, column := range columns {
				if point == 0 || !column.OfLines {
					rows[i] = column.Next()
				}
				_, _ = out.Write(rows[i])
			}
		}
	}
	return cmp.Or(Err(columns...), out.Flush())
}

// propertyNames names each number of the columns, of which the first has the positions.
func propertyNames(columns []*Column) [][]string {
	names, taken := make([][]string, len(columns)), map[string]bool{}
	known := map[Role][]string{Normal: {"nx", "ny", "nz"}, Colour: {"red", "green", "blue", "alpha"}}
	for i, column := range columns {
		if names[i] = known[column.Role]; i == 0 {
			names[i] = []string{"x", "y", "z"}
		}
		names[i] = names[i][:min(len(names[i]), column.Width())]
		for _, name := range names[i] {
			taken[name] = true
		}
	}
	for i, column := range columns {
		for k := len(names[i]); k < column.Width(); k++ {
			name := plainName(column.Name)
			if column.Width() > 1 {
				name += fmt.Sprint("_", k)
			}
			for taken[name] {
				name += "_"
			}
			names[i], taken[name] = append(names[i], name), true
		}
	}
	return names
}
