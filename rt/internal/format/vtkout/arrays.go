// Package vtkout writes images, points and lines in VTK's legacy format and in its XML formats.
// VTK knows no anatomical frame, so positions stay as they are, and a note says what they are in.
package vtkout

import (
	"cmp"
	"io"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An attribute is a use that VTK's filters and viewers make of one array of a dataset.
type attribute string

const (
	scalars attribute = "Scalars"
	vectors attribute = "Vectors"
	normals attribute = "Normals"
	tensors attribute = "Tensors"
)

// An array is some rows of numbers in a file.
type array struct {
	name        string
	samples     raster.Type
	width, rows int
	use         attribute // or ""
	isColour    bool
	write       func(io.Writer) error // gives the numbers in host order, each whole
}

// useOf returns what voxels of this form would serve as.
func useOf(r *raster.Raster) attribute {
	switch kind := r.ComponentKind(); {
	case r.Components() == 9 && kind == "3D-matrix":
		return tensors
	case r.Components() == 3 && kind != "list" && r.Type.IsFloat() && !r.IsColour():
		return vectors
	case r.Components() <= 4:
		return scalars
	}
	return ""
}

func samplesOf(s raster.Stored, name string) array {
	return array{name: cmp.Or(name, "values"), samples: s.Type, width: s.Components(), rows: s.Voxels(), use: useOf(s.Raster), write: func(w io.Writer) error {
		_, err := s.WriteTo(w)
		return err
	}}
}

// A dataset is the arrays of a cloud.
type dataset struct {
	positions         array
	lines             []int // nil for points, each of which is a cell by itself
	cells             int
	ofPoints, ofLines []array
}

func datasetOf(c *cloud.Cloud) (d dataset, err error) {
	positions, values, err := c.Columns()
	if err != nil {
		return d, err
	}
	if d.positions, d.cells = arrayOf(positions, c.Points()), c.Points(); c.IsLines {
		d.lines = append([]int{}, c.Lines()...)
		d.cells = len(d.lines)
	}
	// A colour comes first, so that it becomes the scalars that are shown.
	slices.SortStableFunc(values, func(a, b *cloud.Column) int { return cmp.Compare(b.Role, a.Role) })
	for _, column := range values {
		group, rows := &d.ofPoints, c.Points()
		if column.OfLines {
			group, rows = &d.ofLines, d.cells
		}
		a := arrayOf(column, rows)
		if slices.ContainsFunc(*group, func(other array) bool { return other.use == a.use }) {
			a.use = ""
		}
		*group = append(*group, a)
	}
	return d, nil
}

func arrayOf(column *cloud.Column, rows int) array {
	a := array{name: column.Name, samples: column.Type, width: column.Width(), rows: rows, isColour: column.Role == cloud.Colour}
	if a.use = useOf(&raster.Raster{Type: column.Type, Shape: column.Shape}); column.Role == cloud.Normal {
		a.use = normals
	}
	a.write = func(w io.Writer) error {
		for range rows {
			if _, err := w.Write(column.Next()); err != nil {
				return err
			}
		}
		return cloud.Err(column)
	}
	return a
}

// cellSize returns the number of points in a cell.
func (d dataset) cellSize(cell int) int {
	if d.lines == nil {
		return 1
	}
	return d.lines[cell]
}
