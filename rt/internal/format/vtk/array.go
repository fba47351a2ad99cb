// Package vtk reads VTK's images: STRUCTURED_POINTS in the legacy format, and ImageData in XML.
package vtk

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A role is what a dataset says that an array is. An image is read from the one that comes first.
type role uint8

const (
	scalars role = iota
	vectors
	normals
	tensors
	inactive
)

// An array is the values at the points or at the cells of an image.
type array struct {
	name       string
	role       role
	atCells    bool
	components int
}

// precedes puts active arrays first, and then those at the points.
func (a array) precedes(b array) bool {
	switch {
	case (a.role == inactive) != (b.role == inactive):
		return b.role == inactive
	case a.atCells != b.atCells:
		return b.atCells
	}
	return a.role < b.role
}

var errNoArray = errors.New("the VTK image has no array of numbers at its points or cells")

func errDataset(kind string) error {
	return fmt.Errorf("this VTK file holds %s, which is not an image; resample it to one, as ParaView's Resample To Image does", raster.Printable(kind))
}

// An extent is the first and the last index of the points along each axis.
type extent [3][2]int

func newExtent(bounds []float64) (e extent, err error) {
	const limit = raster.MaxAxisSize / 2
	for i, x := range bounds {
		if !(x >= -limit && x <= limit) || x != float64(int(x)) {
			return e, fmt.Errorf("the index %g is outside the whole numbers from %d to %d", x, -limit, limit)
		}
		e[i/2][i%2] = int(x)
	}
	return e, nil
}

func (e extent) isEmpty() bool {
	return slices.ContainsFunc(e[:], func(bounds [2]int) bool { return bounds[1] < bounds[0] })
}

// sizes returns the number of points or cells along each axis. A flat image has one layer of cells.
func (e extent) sizes(atCells bool) (sizes []int) {
	for _, bounds := range e {
		size := bounds[1] - bounds[0] + 1
		if atCells {
			size = max(1, size-1)
		}
		sizes = append(sizes, size)
	}
	return sizes
}

// A grid places the point with the index i at origin + direction·(spacing∘i).
type grid struct {
	extent
	origin, spacing []float64
	direction       []float64 // row by row
	space           string
	unit            raster.Unit
}

// note takes in a fact that we, or 3D Slicer, have left in a file. VTK itself has no frame or unit.
func (g *grid) note(name, value string) {
	switch name {
	case "SPACE":
		g.space, _ = raster.ParseSpace(value) // any other word names no frame
	case "UNIT":
		g.unit = raster.ParseUnit(value)
	}
}

func newGrid() grid {
	return grid{origin: []float64{0, 0, 0}, spacing: []float64{1, 1, 1}, direction: []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}}
}

// image gives the samples of an array their form and their place. A cell lies at its centre.
func (g grid) image(r *raster.Raster, a array) (*raster.Raster, error) {
	r.Sizes, r.Orientation = g.sizes(a.atCells), raster.Spaced(g.origin, g.spacing)
	r.Space, r.Unit = g.space, g.unit
	for axis, step := range r.Directions {
		first, isFlat := float64(g.extent[axis][0]), g.extent[axis][0] == g.extent[axis][1]
		if a.atCells && !isFlat {
			first += 0.5
		}
		spacing := g.spacing[axis]
		if isFlat {
			spacing = cmp.Or(spacing, 1)
		}
		for i := range step {
			step[i] = 0 + float64(spacing*g.direction[3*i+axis]) // 0 + keeps zeros positive
			r.Origin[i] += float64(first * g.spacing[axis] * g.direction[3*i+axis])
		}
	}
	if a.components > 1 {
		r.Shape, r.Kind = []int{a.components}, "list"
	}
	if err := r.Validate(); err != nil {
		return nil, err
	}
	isColour := a.role == scalars && r.Type == raster.Uint8 // as VTK shows them
	switch n := a.components; {
	case isColour && n == 3:
		r.Kind = "RGB-color"
	case isColour && n == 4:
		r.Kind = "RGBA-color"
	case (a.role == vectors || a.role == normals) && n > 1:
		r.Kind = "vector"
	case a.role == tensors && n == 9:
		r.Shape, r.Kind = []int{3, 3}, "3D-matrix"
	case a.role == tensors && n == 6: // xx, yy, zz, xy, yz, xz
		return r.Unpack(raster.Packing{Order: 3, From: []int{0, 3, 5, 3, 1, 4, 5, 4, 2}})
	}
	return r, nil
}

// An element is the type of an array's numbers.
type element struct {
	raster.Type
	isBit bool
}

// storedSize returns the number of bytes that n elements take in binary.
func (e element) storedSize(n int) int {
	if e.isBit {
		return (n + 7) / 8
	}
	return n * e.Size()
}

// fromBinary returns the n elements that start at a place in stored.
func (e element) fromBinary(stored *raster.Raster, start, n int, order binary.ByteOrder) (*raster.Raster, error) {
	size := e.storedSize(n)
	if have := len(stored.Data) - start; have < size {
		return nil, raster.ErrShort(int64(have), size)
	}
	r, err := stored.Slice(e.Type, start, size, order)
	if err != nil || !e.isBit {
		return r, err
	}
	bits, err := raster.SpreadBits(r.Data, 1, n, e.Type)
	return r.WithSamples(e.Type, bits), err
}

func (e element) fromText(text []byte, n int) (*raster.Raster, error) {
	r := &raster.Raster{Type: e.Type}
	return r, payload.Storage{Encoding: payload.Text}.Read(r, payload.NewSource(bytes.NewReader(text)), n*e.Size())
}

// parseReals returns the n numbers of a field.
func parseReals(field string, words []string, n int) ([]float64, error) {
	if len(words) != n {
		return nil, fmt.Errorf("%s has %d numbers, but needs %d", field, len(words), n)
	}
	numbers := make([]float64, n)
	for i, word := range words {
		var ok bool
		if numbers[i], ok = payload.ParseReal(word); !ok {
			return nil, fmt.Errorf("%s has %.40q, which is not a number", field, word)
		}
	}
	return numbers, nil
}
