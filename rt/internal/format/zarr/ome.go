package zarr

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// attributes are what OME-Zarr and xarray note on a node.
type attributes struct {
	OME         ifObject[*attributes] // holds the others from OME-Zarr 0.5 on
	Multiscales []multiscale
	Plate       ifObject[struct{ Wells []member }]
	Well        ifObject[struct{ Images []member }]
	Dimensions  []string `json:"_ARRAY_DIMENSIONS"`
}

func (a *attributes) ome() *attributes { return cmp.Or(a.OME.value, a) }

// An ifObject passes over any other value, since people note such things as "well": "A1".
type ifObject[T any] struct{ value T }

func (o *ifObject[T]) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return nil
	}
	return json.Unmarshal(text, &o.value)
}

type member struct{ Path string }

// A multiscale is one image at several levels of resolution, finest first.
type multiscale struct {
	Axes                      []axis
	Datasets                  []dataset
	CoordinateTransformations []transform
	CoordinateSystems         []struct{}
}

type dataset struct {
	Path                      string
	CoordinateTransformations []transform
}

// folder returns that of a level's array, within that of its image.
func (d dataset) folder() string { return below(d.Path) }

// below returns the folder with a path that metadata gives. It cannot lead out of its group.
func below(name string) string { return strings.TrimPrefix(path.Clean("/"+name)+"/", "/") }

type transform struct {
	Type               string
	Scale, Translation []float64
}

// An axis is just a name in OME-Zarr 0.3.
type axis struct {
	Name, Type, Unit string
	step, origin     float64
}

func (a *axis) UnmarshalJSON(text []byte) error {
	type object axis
	return nameOrObject(text, &a.Name, (*object)(a))
}

// axes returns those of a level that has this many, with their places.
func (m multiscale) axes(level, rank int) ([]axis, error) {
	if m.CoordinateSystems != nil {
		return nil, errors.New("coordinate systems are not supported; save the image as OME-Zarr 0.4 or 0.5")
	}
	axes := slices.Clone(m.Axes)
	if axes == nil {
		const standard = "tczyx"
		axes = named(strings.Split(standard[max(0, len(standard)-rank):], ""))
	}
	if len(axes) != rank {
		return nil, fmt.Errorf("the image has %d axes, but the array of level %d has %d", len(axes), level, rank)
	}
	for i := range axes {
		axes[i].step = 1
	}
	for _, t := range slices.Concat(m.Datasets[level].CoordinateTransformations, m.CoordinateTransformations) {
		switch {
		case t.Type == "identity":
		case t.Type == "scale" && len(t.Scale) == rank:
			for i, factor := range t.Scale {
				axes[i].step, axes[i].origin = factor*axes[i].step, 0+float64(factor*axes[i].origin) // 0 + keeps zeros positive
			}
		case t.Type == "translation" && len(t.Translation) == rank:
			for i, shift := range t.Translation {
				axes[i].origin += shift
			}
		default:
			return nil, fmt.Errorf("the transformation %.40q is not a scale or a translation with a number for each of the %d axes", t.Type, rank)
		}
	}
	return axes, nil
}

func named(names []string) (axes []axis) {
	for _, name := range names {
		axes = append(axes, axis{Name: name, step: 1})
	}
	return axes
}

// ownAxes returns those that an array names, if each is a microscope's.
func (n *node) ownAxes() []axis {
	axes := named(n.DimensionNames)
	if axes == nil {
		axes = named(n.Attributes.Dimensions)
	}
	has := func(r role) bool { return slices.ContainsFunc(axes, func(a axis) bool { return a.role() == r }) }
	if len(axes) != len(n.Shape) || has(other) || !has(space) {
		return nil
	}
	return axes
}

// A role is what an axis runs over.
type role uint8

const (
	other role = iota
	space
	channels
	times
)

func (a axis) role() role {
	switch strings.ToLower(cmp.Or(a.Type, a.Name)) {
	case "space", "x", "y", "z":
		return space
	case "channel", "c":
		return channels
	case "time", "t":
		return times
	}
	return other
}
