package preview

import (
	"bytes"
	"cmp"
	"image/png"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A drawing is a picture or a plot.
type drawing struct {
	*layout
	Picture []byte     `json:"picture,omitempty"` // a PNG
	Range   [2]float64 `json:"range"`
	plot
}

// A canvas draws the outputs of one run. It keeps what the last picture was cut from, so that the
// next slice is quick.
type canvas struct {
	mutex             sync.Mutex
	output, component int
	values            *raster.Raster
	blackAndWhite     [2]float64
}

func (c *canvas) draw(l *layout) (*drawing, error) {
	d, values := &drawing{layout: l}, cmp.Or(l.subject.draft, l.subject.values)
	switch {
	case l.isPicture():
		return d, c.paint(d, values)
	case l.HasPaths && !l.asPoints:
		d.plot = pathsOf(values, l.subject.Lengths)
	default:
		d.plot = pointsOf(values)
	}
	return d, nil
}

func (c *canvas) paint(d *drawing, values *raster.Raster) (err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	const all = -1
	component := all
	if d.Component != nil {
		component = *d.Component
	}
	if c.values == nil || c.output != d.subject.Number || c.component != component {
		if component != all {
			if values, err = componentOf(values, component); err != nil {
				return err
			}
		}
		c.output, c.component, c.values = d.subject.Number, component, values
		c.blackAndWhite[0], c.blackAndWhite[1] = picture.DefaultRange(values)
	}
	d.Range = *cmp.Or(d.blackAndWhite, &c.blackAndWhite)
	img, err := picture.From(d.slice(c.values), d.Range[0], d.Range[1])
	if err != nil {
		return err
	}
	var file bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, img)
	d.Picture = file.Bytes()
	return err
}

func componentOf(r *raster.Raster, component int) (*raster.Raster, error) {
	size, n := r.Type.Size(), r.Components()
	data, err := memory.Make[byte](len(r.Data) / n)
	for at := 0; at < len(data); at += size {
		copy(data[at:at+size], r.Data[at*n+component*size:])
	}
	return &raster.Raster{Type: r.Type, Sizes: r.Sizes, Data: data}, err
}

func (l *layout) slice(r *raster.Raster) *raster.Raster {
	if len(raster.Thick(l.Sizes)) <= 2 {
		return r
	}
	voxel, first := r.VoxelBytes(), 0
	strides := []int{voxel}
	for axis, size := range l.Sizes {
		if strides = append(strides, strides[axis]*size); !slices.Contains(l.Plane[:], axis) {
			first += l.At[axis] * strides[axis]
		}
	}
	across, down := l.Plane[0], l.Plane[1]
	out := &raster.Raster{Type: r.Type, Shape: r.Shape, Sizes: []int{l.Sizes[across], l.Sizes[down]}}
	for y := range l.Sizes[down] {
		for x := range l.Sizes[across] {
			out.Data = append(out.Data, r.Data[first+x*strides[across]+y*strides[down]:][:voxel]...)
		}
	}
	return out
}
