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
	signs := []float64{1, 1, 1}
	for axis := range signs {
		if Initials(space)[axis] != Initials(r.Space)[axis] {
			signs[axis] = -1
		}
	}
	out := *r
	out.Orientation = r.Placement()
	out.Space = space
	for _, v := range append([][]float64{out.Origin}, out.Directions...) {
		for axis := range min(len(v), len(signs)) {
			v[axis] = 0 + signs[axis]*v[axis] // 0 + keeps zeros positive
		}
	}
	if !r.Type.IsSigned() { // ITK calls even a colour a vector
		return &out, nil
	}
	turned, err := out.InFrame(Spaced(nil, signs).Directions)
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	return turned, nil
}

// Anatomical reports whether o's frame is RAS, LAS or LPS.
func (o Orientation) Anatomical() bool {
	return o.Space == RAS || o.Space == LAS || o.Space == LPS
}
