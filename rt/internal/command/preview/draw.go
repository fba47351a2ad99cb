package preview

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image/png"
	"math"
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/program"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A view is how the page wants a result shown. What does not suit the result is ignored,
// since the program may have changed.
type view struct {
	Output    string      `json:"output"`
	AsPoints  bool        `json:"asPoints"`
	Component *int        `json:"component"`
	Plane     []int       `json:"plane"` // the axes that run across and down
	At        map[int]int `json:"at"`    // the index on each other axis
	Range     *[2]float64 `json:"range"`
}

// A drawing is a picture or some points, with the view that was in fact used for it.
type drawing struct {
	Output     int      `json:"output"`  // its number in the program
	Choices    []string `json:"choices"` // the outputs that can be drawn
	Sizes      []int    `json:"sizes"`
	Components int      `json:"components"`
	HasPicture bool     `json:"hasPicture"`

	Picture   []byte     `json:"picture,omitempty"` // a PNG
	Component *int       `json:"component"`
	Plane     [2]int     `json:"plane"`
	At        []int      `json:"at"`
	Range     [2]float64 `json:"range"`
	isPNG     bool       // the picture is all of the output

	Points []byte `json:"points,omitempty"` // x, y and z of each, as little-endian float32
	Count  int    `json:"count"`            // of all points; if they are many, Points has only a sample
}

// A subject is an output that can be drawn.
type subject struct {
	program.Column
	group *program.Result
}

// subjectsOf returns the outputs of the strands, if any are left, and the images.
func subjectsOf(r *program.Result) (all []subject) {
	for _, group := range r.Groups() {
		for _, column := range group.Columns {
			if group.Count > 0 && (!column.Global || group.Array) {
				all = append(all, subject{column, group})
			}
		}
	}
	return all
}

// A canvas draws a result.
type canvas struct {
	subjects []subject

	// What the last picture was cut from, so that the next slice is quick.
	source struct {
		sync.Mutex
		output, component int
		values            *raster.Raster
		blackAndWhite     [2]float64
	}
}

func (c *canvas) draw(v view) (*drawing, error) {
	chosen := c.choose(v.Output)
	d, values := &drawing{Output: chosen.Number}, chosen.group.Values(chosen.Column)
	for _, s := range c.subjects {
		d.Choices = append(d.Choices, s.Name)
	}
	d.Sizes, d.Components, d.HasPicture = values.Sizes, values.Components(), len(values.Sizes) > 1 && !chosen.Type.Dynamic
	if !d.HasPicture || v.AsPoints {
		d.plot(values)
		return d, nil
	}
	return d, c.paint(d, values, v)
}

// choose returns the output with this name, or else the likeliest one to look at.
func (c *canvas) choose(name string) subject {
	for _, suits := range []func(subject) bool{
		func(s subject) bool { return s.Name == name },
		func(s subject) bool { return s.Type.Dim > 0 },
		func(s subject) bool { return !s.group.Array && s.Name == "pos" },
		func(s subject) bool { return !s.group.Array && (s.Type.Width() == 2 || s.Type.Width() == 3) },
	} {
		if at := slices.IndexFunc(c.subjects, suits); at >= 0 {
			return c.subjects[at]
		}
	}
	return c.subjects[0]
}

// plot makes a point of each value's first components, or of a scalar and its index.
func (d *drawing) plot(values *raster.Raster) {
	const most = 200_000
	d.Count = values.Len() / d.Components
	for i := 0; i < d.Count; i += (d.Count + most - 1) / most {
		var point [3]float64
		if values.ReadFloats(point[:min(3, d.Components)], i*d.Components); d.Components == 1 {
			point[0], point[1] = float64(i), point[0]
		}
		for _, x := range point {
			d.Points = binary.LittleEndian.AppendUint32(d.Points, math.Float32bits(float32(x)))
		}
	}
}

func (c *canvas) paint(d *drawing, values *raster.Raster, v view) (err error) {
	c.source.Lock()
	defer c.source.Unlock()
	const all = -1
	component := all
	switch {
	case v.Component != nil && 0 <= *v.Component && *v.Component < d.Components && d.Components > 1:
		component, d.Component = *v.Component, v.Component
	case picture.Check(nil, d.Components) != nil:
		component, d.Component = 0, new(int)
	}
	if s := &c.source; s.values == nil || s.output != d.Output || s.component != component {
		if component != all {
			if values, err = componentOf(values, component); err != nil {
				return err
			}
		}
		s.output, s.component, s.values = d.Output, component, values
		s.blackAndWhite[0], s.blackAndWhite[1] = picture.DefaultRange(values)
	}
	if d.Range = c.source.blackAndWhite; v.Range != nil {
		if d.Range = *v.Range; d.Range[0] == d.Range[1] {
			return errors.New("black and white must be different values")
		}
	}
	d.place(v)
	img, err := picture.From(d.slice(c.source.values), d.Range[0], d.Range[1])
	if err != nil {
		return err
	}
	var file bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, img)
	d.Picture, d.isPNG = file.Bytes(), component == all && len(raster.Thick(d.Sizes)) <= 2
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

// place chooses the plane of a slice, and where it is.
func (d *drawing) place(v view) {
	var thick []int
	for axis, size := range d.Sizes {
		at, chosen := v.At[axis]
		if !chosen {
			at = size / 2
		}
		if d.At = append(d.At, min(max(at, 0), size-1)); size > 1 {
			thick = append(thick, axis)
		}
	}
	switch p := v.Plane; {
	case len(thick) > 2 && len(p) == 2 && p[0] != p[1] && slices.Contains(thick, p[0]) && slices.Contains(thick, p[1]):
		d.Plane = [2]int(p)
	case len(thick) >= 2:
		d.Plane = [2]int(thick)
	case len(thick) == 1 && thick[0] > 0:
		d.Plane = [2]int{0, thick[0]}
	default:
		d.Plane = [2]int{0, 1}
	}
}

func (d *drawing) slice(r *raster.Raster) *raster.Raster {
	if len(raster.Thick(d.Sizes)) <= 2 {
		return r
	}
	voxel, first := r.VoxelBytes(), 0
	strides := []int{voxel}
	for axis, size := range d.Sizes {
		if strides = append(strides, strides[axis]*size); !slices.Contains(d.Plane[:], axis) {
			first += d.At[axis] * strides[axis]
		}
	}
	across, down := d.Plane[0], d.Plane[1]
	out := &raster.Raster{Type: r.Type, Shape: r.Shape, Sizes: []int{d.Sizes[across], d.Sizes[down]}}
	for y := range d.Sizes[down] {
		for x := range d.Sizes[across] {
			out.Data = append(out.Data, r.Data[first+x*strides[across]+y*strides[down]:][:voxel]...)
		}
	}
	return out
}
