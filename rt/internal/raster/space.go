package raster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The anatomical frames. Each name gives the directions in which x, y and z grow.
const (
	RAS = "right-anterior-superior"
	LAS = "left-anterior-superior"
	LPS = "left-posterior-superior"
)

// ParseSpace returns the anatomical frame with this name, which may be spelled
// in full or by its initials, in any letter case.
func ParseSpace(name string) (string, error) {
	switch strings.ToLower(name) {
	case "ras", RAS:
		return RAS, nil
	case "las", LAS:
		return LAS, nil
	case "lps", LPS:
		return LPS, nil
	}
	return "", fmt.Errorf("unknown space %q; use RAS, LAS or LPS", name)
}

// Initials returns the short name of an anatomical frame, such as "RAS".
func Initials(space string) (initials string) {
	for word := range strings.SplitSeq(space, "-") {
		initials += strings.ToUpper(word[:1])
	}
	return initials
}

// InSpace returns r in another anatomical frame: its positions, and its voxels if
// they are known to be vectors or matrices. If r names no such frame, it stays as it is.
func (r *Raster) InSpace(space string) (*Raster, error) {
	if !r.Anatomical() || r.Space == space {
		return r, nil
	}
	out := *r
	out.Orientation = r.Placement().InSpace(space)
	if !r.IsDirected() {
		return &out, nil
	}
	out.StoredIn = cmp.Or(r.StoredIn, r.Space)
	return out.turned(r.Space, space)
}

// InSpace returns a copy of o in another anatomical frame, if it names one.
func (o Orientation) InSpace(space string) Orientation {
	if !o.Anatomical() {
		return o
	}
	out := o.mapped(func(axis int, x float64) float64 { return 0 + float64(sign(axis, o.Space, space)*x) }) // 0 + keeps zeros positive
	out.Space = space
	return out
}

// Anatomy returns the directions of the subject's right, front and top. With no anatomical frame
// they are those of LPS, as in ITK: an axial slice then shows as its pixels are stored.
func (o Orientation) Anatomy() (directions [3][3]float64) {
	space := LPS
	if o.Anatomical() {
		space = o.Space
	}
	for axis := range directions {
		directions[axis][axis] = sign(axis, space, RAS)
	}
	return directions
}

// sign returns -1 if two anatomical frames differ in the direction of an axis, and otherwise 1.
func sign(axis int, a, b string) float64 {
	if axis < 3 && Initials(a)[axis] != Initials(b)[axis] {
		return -1
	}
	return 1
}

// VectorsIn declares that r's file stores vectors or matrices in this frame, and returns r
// with them turned into r.Space. The frame "" declares that the components have no direction.
func (r *Raster) VectorsIn(space string) (_ *Raster, err error) {
	if r.IsDirected() && r.StoredIn != "" {
		if r, err = r.turned(r.Space, r.StoredIn); err != nil {
			return nil, err
		}
	}
	out := *r
	if out.StoredIn, out.Undirected = space, space == ""; out.Undirected {
		out.Displacements = false
		return &out, nil
	}
	if !out.isVector() && !out.isMatrix() {
		out.Kind = map[int]string{2: "2-vector", 3: "3-vector", 4: "2D-matrix", 9: "3D-matrix"}[r.Components()]
	}
	switch {
	case !r.Anatomical():
		return nil, r.errorf("the image does not say that it is in RAS, LAS or LPS, so its vectors cannot be turned into its frame")
	case !out.IsDirected():
		return nil, r.errorf("the image is %s of %s, whose voxels cannot be vectors or matrices in its world", r.DiderotType(), r.Type)
	}
	return out.turned(space, r.Space)
}

// IsDirected reports whether r's voxels are known to change with its frame.
func (r *Raster) IsDirected() bool {
	n := r.Components()
	return !r.Undirected && r.Type.IsSigned() && // ITK calls even a colour a vector
		(r.isVector() && (n == 3 || n == 2 && r.isFlat()) || r.isMatrix() && (n == 9 || n == 4 && r.isFlat()))
}

func (r *Raster) isFlat() bool { return len(Thick(r.Sizes)) <= 2 }

// Signs returns the factor by which each component of a directed raster differs between two frames.
func (r *Raster) Signs(a, b string) []float64 {
	signs := []float64{sign(0, a, b), sign(1, a, b), sign(2, a, b)}
	if n := r.Components(); n == 2 || n == 4 {
		signs = r.planeSigns(signs)
	}
	if !r.isMatrix() {
		return signs
	}
	var products []float64
	for _, row := range signs {
		for _, column := range signs {
			products = append(products, row*column)
		}
	}
	return products
}

// planeSigns takes the signs of the three axes of the world, and returns those of the two that
// a flat image lies along. An oblique plane has axes of its own that turn with it, so its
// signs are 1; see [Orientation.flatten].
func (r *Raster) planeSigns(signs []float64) (kept []float64) {
	o, plane := r.Placement(), *r
	plane.Orientation = o
	plane.squeeze(2)
	for axis := range min(len(o.Origin), len(signs)) {
		if slices.ContainsFunc(plane.Directions, func(step []float64) bool { return step[axis] != 0 }) {
			kept = append(kept, signs[axis])
		}
	}
	if len(kept) != 2 {
		return []float64{1, 1}
	}
	return kept
}

// turned returns a directed raster with its voxels taken from one frame to another.
func (r *Raster) turned(from, to string) (*Raster, error) {
	signs := r.Signs(from, to)
	if !slices.Contains(signs, -1) {
		return r, nil
	}
	out, err := r.mapVoxels(r.Type.Real(), len(signs), func(dst, src []float64) {
		for i, sign := range signs {
			dst[i] = 0 + float64(sign*src[i])
		}
	})
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	return out, nil
}

// Anatomical reports whether o's frame is RAS, LAS or LPS.
func (o Orientation) Anatomical() bool {
	return o.Space == RAS || o.Space == LAS || o.Space == LPS
}

// A World is what the positions of a run are in.
type World struct {
	Space string  // an anatomical frame, or ""
	Unit  Unit    // or 0
	Scan  *Raster // the grid of the run's first volume, or else its first flat image, in that frame and unit; or nil
}
