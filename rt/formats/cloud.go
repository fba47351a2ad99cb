package formats

import (
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/cloud"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Point is the types that a vec2 or a vec3 has in Go.
type Point interface {
	~[2]float32 | ~[3]float32 | ~[2]float64 | ~[3]float64
}

// Values are what a file of points or lines holds besides their positions, by name. Each image
// has a voxel for each point, or for each line, as the methods of a generated package's Outputs
// give them. Viewers take those named normal and rgb for normals and colours.
type Values map[string]*rt.Image

// SavePoints writes points whole or not at all, as .ply, .vtp or .vtk. The positions are in the
// frame and the unit of scan, which is the first image of their run, or nil.
func SavePoints[P Point](path string, points []P, scan *rt.Image, values Values, options ...Option) error {
	return saveCloud(path, &cloud.Cloud{Positions: positions(points)}, scan, values, options)
}

// SaveLines is [SavePoints] for lines, which may also be .tck or .trk. Those formats have their
// positions in RAS and mm, so they are converted.
func SaveLines[P Point](path string, lines [][]P, scan *rt.Image, values Values, options ...Option) error {
	c := &cloud.Cloud{Positions: positions(slices.Concat(lines...)), IsLines: true}
	for _, line := range lines {
		c.Lengths = append(c.Lengths, len(line))
	}
	return saveCloud(path, c, scan, values, options)
}

func positions[P Point](points []P) cloud.Values {
	var point P
	size := int(unsafe.Sizeof(point))
	r := &raster.Raster{Shape: []int{len(point)}, Sizes: []int{len(points)}}
	r.Type, _ = raster.TypeWith(8*size/len(point), true, true) // each Point is of reals
	r.Data = unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(points))), len(points)*size)
	return cloud.Values{Name: "positions", Stored: raster.Stored{Raster: r}}
}

func saveCloud(path string, c *cloud.Cloud, scan *rt.Image, values Values, options []Option) error {
	if r := raster.Of(scan); r != nil && len(r.Sizes) > 0 {
		if c.World = (raster.World{Unit: r.Unit, Scan: r}); r.Anatomical() {
			c.World.Space = r.Space
		}
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		r := raster.Of(values[name])
		switch {
		case r == nil || len(r.Sizes) == 0 || r.Components() == 0 || name == "":
			return fmt.Errorf("cannot write %s: the values %q need a name and an image", path, name)
		case r.Voxels() != c.Points() && (!c.IsLines || r.Voxels() != len(c.Lengths)):
			return fmt.Errorf("cannot write %s: there are %d values of %s, for %d points in %d lines", path, r.Voxels(), name, c.Points(), len(c.Lengths))
		case r.Voxels() == c.Points() && r.Voxels() == len(c.Lengths) && slices.Contains(c.Lengths, 0):
			return fmt.Errorf("cannot write %s: there are as many lines as points, so the values of %s could belong to either; leave out the empty lines", path, name)
		}
		ofLines := c.IsLines && r.Voxels() == len(c.Lengths)
		c.Values = append(c.Values, cloud.Values{Name: name, Stored: raster.Stored{Raster: r}, OfLines: ofLines})
	}
	o := chosen(options)
	c.Range = o.Range
	return save.Cloud(path, c, o)
}
