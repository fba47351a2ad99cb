package raster

import (
	"fmt"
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

// Anatomical reports whether o's frame is RAS, LAS or LPS.
func (o Orientation) Anatomical() bool {
	return o.Space == RAS || o.Space == LAS || o.Space == LPS
}

// InSpace returns r with its positions in another anatomical frame, named as
// for [ParseSpace]. Vectors and matrices that belong to the world turn with it,
// in a copy; other samples are shared. A raster whose own frame is not
// anatomical is returned as it is.
func (r *Raster) InSpace(space string) (*Raster, error) {
	space, err := ParseSpace(space)
	if err != nil {
		return nil, err
	}
	if !r.Anatomical() || r.Space == space {
		return r, nil
	}
	signs := mirror(r.Space, space)
	out, err := r.InFrame(Spaced(nil, signs[:]).Directions)
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	moved := *out
	moved.Orientation = r.PlacementIn(space)
	return &moved, nil
}

// PlacementIn returns r's placement in the frame RAS, LAS or LPS. One whose own
// frame is not anatomical is unchanged.
func (r *Raster) PlacementIn(space string) Orientation {
	o := r.Placement()
	if !o.Anatomical() {
		return o
	}
	signs := mirror(o.Space, space)
	for _, v := range append(o.Directions, o.Origin) {
		for i := range min(len(v), len(signs)) {
			if v[i] != 0 { // no negative zeros in headers
				v[i] *= signs[i]
			}
		}
	}
	o.Space = space
	return o
}

// mirror returns the factors that take coordinates from one frame to another.
func mirror(from, to string) [3]float64 {
	signs := [3]float64{1, 1, 1}
	if (from == RAS) != (to == RAS) {
		signs[0] = -1
	}
	if (from == LPS) != (to == LPS) {
		signs[1] = -1
	}
	return signs
}
