package nrrd

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A geometry is what a header says of its axes.
type geometry struct {
	axes []raster.Axis
	raster.Orientation
	kind  string // of the component axis
	loose bool
	list  bool
	time  int         // the axis of a series of volumes, or -1
	basis [][]float64 // what NRRD calls the measurement frame: the axes that components are given in
}

// kindSizes gives the number of components of each kind that has one.
var kindSizes = map[string]int{
	"stub": 1, "scalar": 1, "complex": 2, "2-vector": 2, "3-color": 3, "RGB-color": 3, "HSV-color": 3,
	"XYZ-color": 3, "4-color": 4, "RGBA-color": 4, "3-vector": 3, "3-gradient": 3, "3-normal": 3,
	"4-vector": 4, "quaternion": 4, "2D-symmetric-matrix": 3, "2D-masked-symmetric-matrix": 4,
	"2D-matrix": 4, "2D-masked-matrix": 5, "3D-symmetric-matrix": 6, "3D-masked-symmetric-matrix": 7,
	"3D-matrix": 9, "3D-masked-matrix": 10,
	"list": 0, "point": 0, "vector": 0, "covariant-vector": 0, "normal": 0,
}

var packings = map[string]raster.Packing{
	"2D-symmetric-matrix":        {Order: 2, From: []int{0, 1, 1, 2}},
	"2D-masked-symmetric-matrix": {Order: 2, Masked: true, From: []int{1, 2, 2, 3}},
	"2D-masked-matrix":           {Order: 2, Masked: true, From: []int{1, 2, 3, 4}},
	"3D-symmetric-matrix":        {Order: 3, From: []int{0, 1, 2, 1, 3, 4, 2, 4, 5}},
	"3D-masked-symmetric-matrix": {Order: 3, Masked: true, From: []int{1, 2, 3, 2, 4, 5, 3, 5, 6}},
	"3D-masked-matrix":           {Order: 3, Masked: true, From: []int{1, 2, 3, 4, 5, 6, 7, 8, 9}},
}

// componentKind returns a kind as the specification spells it, or "" if it is not a kind for
// an axis of components.
func componentKind(word string) string {
	for kind := range kindSizes {
		if strings.EqualFold(kind, word) {
			return kind
		}
	}
	return ""
}

func isDomain(kind string) bool { return kind == "domain" || kind == "space" || kind == "time" }

func (h *header) geometry(sizes []int) (*geometry, error) {
	kinds, err := h.perAxis("kinds", "kinds", len(sizes))
	if err != nil {
		return nil, err
	}
	directions, err := h.vectors("spacedirections", "space directions")
	if err != nil {
		return nil, err
	}
	if directions != nil && len(directions) != len(sizes) {
		return nil, h.errorf("spacedirections", "space directions has %d entries, but the dimension is %d", len(directions), len(sizes))
	}
	for i, v := range directions {
		if !slices.ContainsFunc(v, func(x float64) bool { return !math.IsNaN(x) }) {
			directions[i] = nil
		}
	}
	if !slices.ContainsFunc(directions, func(v []float64) bool { return v != nil }) {
		directions = nil
	}
	g := &geometry{time: -1}
	if kinds == nil {
		kinds = make([]string, len(sizes))
	}
	if err := g.classify(h, sizes, kinds, directions); err != nil {
		return nil, err
	}
	g.setTimeAside(kinds, directions)
	space := strings.TrimSuffix(strings.ReplaceAll(h.keyword("space"), " ", "-"), "-time")
	if g.Space, err = raster.ParseSpace(strings.TrimSuffix(space, "t")); err != nil { // RAST has time too
		g.Space = h.keyword("space")
	}
	if g.basis, err = h.vectors("measurementframe", "the measurement frame"); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(g.basis, func(v []float64) bool { return len(v) != len(g.basis) }) {
		return nil, h.errorf("measurementframe", "the measurement frame is not a square matrix")
	}
	origins, err := h.vectors("spaceorigin", "the space origin")
	if err != nil {
		return nil, err
	}
	if directions == nil {
		err = g.placeByAxes(h)
	} else {
		g.Directions = slices.DeleteFunc(directions, func(v []float64) bool { return v == nil })
		g.Origin = make([]float64, len(g.Directions[0]))
	}
	if len(origins) > 0 && len(origins[0]) > 0 && !math.IsNaN(origins[0][0]) && (directions != nil || len(origins[0]) == len(g.Origin) && !h.has("axismins")) {
		g.Origin = origins[0]
	}
	if g.time >= 0 && len(g.Origin) == 4 {
		g.Origin, g.basis = g.Origin[:3], g.basis[:min(3, len(g.basis))]
		for _, vectors := range [][][]float64{g.Directions, g.basis} {
			for i, v := range vectors {
				vectors[i] = v[:min(len(v), len(vectors))]
			}
		}
	}
	if err == nil {
		g.setUnit(h)
	}
	return g, err
}

// setTimeAside turns the time axis of a series of volumes into components, as the other
// readers do, since a field has at most three axes.
func (g *geometry) setTimeAside(kinds []string, directions [][]float64) {
	var grid, times []int
	for i, axis := range g.axes {
		if axis.Component {
			continue
		}
		if grid = append(grid, i); directions == nil && kinds[i] == "time" || directions != nil && len(directions[i]) == 4 && directions[i][3] != 0 {
			times = append(times, i)
		}
	}
	if len(grid) != 4 || len(times) != 1 {
		return
	}
	if g.axes[times[0]].Component, g.time = true, times[0]; directions != nil {
		directions[times[0]] = nil
	}
}

// classify tells the grid's axes from those of the components.
func (g *geometry) classify(h *header, sizes []int, kinds []string, directions [][]float64) error {
	hasDomain := slices.ContainsFunc(kinds, isDomain)
	g.loose = directions == nil && !hasDomain
	for i, size := range sizes {
		kind := componentKind(kinds[i])
		component := kind != "" && (kind != "list" || hasDomain)
		switch want := kindSizes[kind]; {
		case want != 0 && want != size:
			return h.errorf("kinds", "an axis of the kind %s has size %d, not %d", kind, want, size)
		case directions != nil:
			component = directions[i] == nil
		case i == len(sizes)-1 && !slices.ContainsFunc(g.axes, func(a raster.Axis) bool { return !a.Component }):
			component = false // at least one axis must belong to the grid
		}
		if component && size > 1 {
			g.kind = kind
		}
		g.axes = append(g.axes, raster.Axis{Size: size, Component: component})
	}
	g.list = kinds[len(kinds)-1] == "list" && !hasDomain
	return nil
}

// placeByAxes orients a grid that has no space directions.
func (g *geometry) placeByAxes(h *header) error {
	n := len(g.axes)
	spacings, errSpacings := h.reals("spacings", "spacings", n)
	mins, errMins := h.reals("axismins", "axis mins", n)
	maxs, errMaxs := h.reals("axismaxs", "axis maxs", n)
	centers, errCenters := h.perAxis("centers", "centers", n)
	if err := errors.Join(errSpacings, errMins, errMaxs, errCenters); err != nil {
		return err
	}
	known := func(values []float64, i int) bool { return values != nil && !math.IsNaN(values[i]) }
	var origin, steps []float64
	for i, axis := range g.axes {
		first, step, node := 0.0, 1.0, centers != nil && centers[i] == "node"
		switch {
		case axis.Component:
			continue
		case known(mins, i) && known(maxs, i) && node && axis.Size > 1:
			first, step = mins[i], (maxs[i]-mins[i])/float64(axis.Size-1)
		case known(mins, i) && known(maxs, i) && !node:
			step = (maxs[i] - mins[i]) / float64(axis.Size)
			first = mins[i] + float64(step/2)
		case known(spacings, i):
			step = spacings[i]
		}
		origin, steps = append(origin, first), append(steps, step)
	}
	spaced := raster.Spaced(origin, steps)
	g.Origin, g.Directions = spaced.Origin, spaced.Directions
	return nil
}

// apply gives samples in the file's order their geometry.
func (g *geometry) apply(samples *raster.Raster) (*raster.Raster, error) {
	axes := slices.Clone(g.axes)
	if g.time >= 0 { // time stays a grid axis until the voxels have been unpacked and turned
		axes[g.time].Component = false
	}
	r, err := g.voxels(samples, axes)
	if err == nil && g.time >= 0 {
		r, err = g.gatherTimes(r)
	}
	if err != nil {
		return nil, err
	}
	r.Orientation, r.Loose, r.List = g.Orientation, g.loose, g.list && len(r.Sizes) == 1
	return r, r.Validate()
}

// gatherTimes makes the time axis of r's grid the first of a voxel's shape.
func (g *geometry) gatherTimes(r *raster.Raster) (*raster.Raster, error) {
	axes := []raster.Axis{{Size: r.Components(), Component: true}}
	for i, axis := range g.axes {
		if !axis.Component || i == g.time {
			axes = append(axes, axis)
		}
	}
	out, err := r.Arrange(axes)
	if err != nil {
		return nil, err
	}
	if out.Shape, out.Volumes = r.Shape, g.axes[g.time].Size; out.Volumes > 1 {
		out.Shape, out.Kind, out.VolumeKind = slices.Concat([]int{out.Volumes}, r.Shape), "", r.Kind
	}
	return out, nil
}

// voxels returns samples with their components together, unpacked, and along the world's axes.
func (g *geometry) voxels(samples *raster.Raster, axes []raster.Axis) (*raster.Raster, error) {
	r, err := samples.Arrange(axes)
	if err != nil {
		return nil, err
	}
	if len(r.Shape) == 1 {
		r.Kind = g.kind
	}
	switch packing, packed := packings[r.Kind]; {
	case packed:
		if r, err = r.Unpack(packing); err != nil {
			return nil, err
		}
	case r.Kind == "2D-matrix":
		r.Shape = []int{2, 2}
	case r.Kind == "3D-matrix":
		r.Shape = []int{3, 3}
	}
	if len(g.basis) == 0 || math.IsNaN(g.basis[0][0]) {
		return r, nil
	}
	return r.InBasis(g.basis)
}
