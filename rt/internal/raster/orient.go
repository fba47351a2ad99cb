package raster

import (
	"fmt"
	"math"
	"slices"
)

// An Orientation places a grid in the world: the voxel with index i is at
// Origin + Σ i[a]·Directions[a]. The zero Orientation is the identity.
//
// Origin and Directions are both nil or both set. The world may have more
// dimensions than the grid, as it does for a slice of a scan.
type Orientation struct {
	Space      string      // the world's space, such as an anatomical frame, as NRRD spells it in full, or ""
	Unit       Unit        // of the world's coordinates, or 0
	Origin     []float64   // the position of the first voxel's centre
	Directions [][]float64 // the step along each grid axis
	Labels     *Labels     // if it comes from a NIfTI
}

// Labels are the facts of a NIfTI file beyond its orientation. An output must repeat them for
// viewers to overlay it on that file.
type Labels struct {
	Form       int64   // the code of what the frame is aligned to; 0 if the file has no form
	Thickness  float64 // of a flat image, along the cross product of its directions; or 0
	LPSVectors bool    // it has vectors in LPS, as ITK's files have
}

// Spaced returns the orientation whose axes are the world's, with these steps.
func Spaced(origin, spacings []float64) Orientation {
	o := Orientation{Origin: make([]float64, len(spacings))}
	copy(o.Origin, origin)
	for axis, spacing := range spacings {
		step := make([]float64, len(spacings))
		step[axis] = spacing
		o.Directions = append(o.Directions, step)
	}
	return o
}

// Placement returns a copy of r's orientation with the identity written out.
func (r *Raster) Placement() Orientation {
	if r.Directions == nil {
		o := Spaced(nil, slices.Repeat([]float64{1}, len(r.Sizes)))
		o.Space = r.Space
		return o
	}
	return r.mapped(func(_ int, x float64) float64 { return x })
}

// mapped returns a copy of o in which f has changed each coordinate.
func (o Orientation) mapped(f func(axis int, x float64) float64) Orientation {
	apply := func(v []float64) (changed []float64) {
		for axis, x := range v {
			changed = append(changed, f(axis, x))
		}
		return changed
	}
	out := o
	out.Origin, out.Directions = apply(o.Origin), nil
	for _, step := range o.Directions {
		out.Directions = append(out.Directions, apply(step))
	}
	return out
}

// Bounds returns the least and the greatest coordinates of the voxels' centres.
func (r *Raster) Bounds() (lo, hi []float64) {
	o := r.Placement()
	lo, hi = o.Origin, slices.Clone(o.Origin)
	for axis, step := range o.Directions {
		for i, v := range step {
			across := v * float64(max(r.Sizes[axis]-1, 0))
			lo[i], hi[i] = lo[i]+min(across, 0), hi[i]+max(across, 0)
		}
	}
	return lo, hi
}

// WorldToIndex returns the map index = m·world + t of a fitted raster, in the
// top-left corner of m and t.
//
// Where the world has more dimensions than the grid, the grid's world is the
// line or plane that it lies in; see [Orientation.flatten].
func (r *Raster) WorldToIndex() (m [3][3]float64, t [3]float64, err error) {
	dim := len(r.Sizes)
	if dim < 1 || dim > 3 {
		return m, t, r.errorf("the image has %d axes; a field has 1, 2 or 3", dim)
	}
	if err := r.ValidateOrientation(); err != nil {
		return m, t, r.errorf("%w", err)
	}
	o := r.InOwnWorld()
	toWorld := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for axis, step := range o.Directions {
		for i, v := range step {
			toWorld[i][axis] = v
		}
	}
	toIndex := invert(toWorld)
	for i := range dim {
		for j := range dim {
			m[i][j] = toIndex[i][j]
			t[i] -= float64(toIndex[i][j] * o.Origin[j])
		}
		if !Finite(m[i][:]...) || !Finite(t[:]...) {
			return m, t, r.errorf("the space directions %v are too large or too small to invert", r.Directions)
		}
	}
	return m, t, nil
}

// InOwnWorld returns the orientation of a fitted raster in the world that a program sees, which
// has as many dimensions as its grid.
func (r *Raster) InOwnWorld() Orientation { return r.Placement().flatten() }

// Resolution returns how coarsely reals with this many bits in their fraction can address a
// fitted raster: the largest gap, in voxels, between two adjacent reals, as world coordinates
// or as indices.
func (r *Raster) Resolution(fractionBits int) (voxels float64) {
	gap := func(x float64) float64 {
		if x == 0 {
			return 0
		}
		return math.Ldexp(1, math.Ilogb(x)-fractionBits)
	}
	toIndex, _, _ := r.WorldToIndex() // whoever probes r reports an error
	lo, hi := (&Raster{Sizes: r.Sizes, Orientation: r.InOwnWorld()}).Bounds()
	for i, size := range r.Sizes {
		voxels = max(voxels, gap(float64(size-1)))
		for j := range lo {
			voxels = max(voxels, math.Abs(toIndex[i][j])*gap(max(-lo[j], hi[j])))
		}
	}
	return voxels
}

// flatten returns o in a world with as many dimensions as its grid. It keeps
// the world's own axes if the grid is parallel to them. Otherwise the first new
// axis runs along the grid's first, and the others are square to it. Either
// way, distances stay as they are.
func (o Orientation) flatten() Orientation {
	var basis [][]float64
	for i := range o.Origin {
		if slices.ContainsFunc(o.Directions, func(step []float64) bool { return step[i] != 0 }) {
			unit := make([]float64, len(o.Origin))
			unit[i] = 1
			basis = append(basis, unit)
		}
	}
	if len(basis) != len(o.Directions) {
		basis = orthonormalize(o.Directions)
	}
	project := func(v []float64) []float64 {
		out := make([]float64, len(basis))
		for i, unit := range basis {
			out[i] = dot(unit, v)
		}
		return out
	}
	flat := Orientation{Origin: project(o.Origin)}
	for _, step := range o.Directions {
		flat.Directions = append(flat.Directions, project(step))
	}
	return flat
}

// ValidateOrientation returns an error unless the orientation suits the grid.
func (r *Raster) ValidateOrientation() error {
	if r.Origin == nil && r.Directions == nil {
		return nil
	}
	if len(r.Directions) != len(r.Sizes) {
		return fmt.Errorf("there are %d space directions for %d grid axes", len(r.Directions), len(r.Sizes))
	}
	if !Finite(r.Origin...) {
		return fmt.Errorf("the origin %v is not finite", r.Origin)
	}
	for _, step := range r.Directions {
		if len(step) != len(r.Origin) {
			return fmt.Errorf("the space direction %v has %d coordinates, but the origin has %d", step, len(step), len(r.Origin))
		}
		if !Finite(step...) {
			return fmt.Errorf("the space direction %v is not finite", step)
		}
	}
	if n := len(orthonormalize(r.Directions)); n < len(r.Directions) {
		why := "is a combination of those before it"
		if dot(r.Directions[n], r.Directions[n]) == 0 {
			why = "is zero"
		}
		return fmt.Errorf("the space directions are singular (that of grid axis %d %s), "+
			"so world positions cannot be mapped to samples", n, why)
	}
	return nil
}

// orthonormalize applies Gram–Schmidt to vectors, and stops short at the first
// that depends on those before it.
func orthonormalize(vectors [][]float64) [][]float64 {
	const minSine = 1e-9 // of the angle to the span so far
	var basis [][]float64
	for _, v := range vectors {
		rest := slices.Clone(v)
		for _, unit := range basis {
			along := dot(rest, unit)
			for i := range rest {
				rest[i] -= float64(along * unit[i])
			}
		}
		length := math.Sqrt(dot(rest, rest))
		if !(length > minSine*math.Sqrt(dot(v, v))) {
			break
		}
		for i := range rest {
			rest[i] /= length
		}
		basis = append(basis, rest)
	}
	return basis
}

func invert(a [3][3]float64) (inverse [3][3]float64) {
	cofactor := func(i, j int) float64 {
		i1, i2, j1, j2 := (i+1)%3, (i+2)%3, (j+1)%3, (j+2)%3
		return float64(a[i1][j1]*a[i2][j2]) - float64(a[i1][j2]*a[i2][j1])
	}
	det := float64(a[0][0]*cofactor(0, 0)) + float64(a[0][1]*cofactor(0, 1)) + float64(a[0][2]*cofactor(0, 2))
	for i := range 3 {
		for j := range 3 {
			inverse[i][j] = cofactor(j, i) / det
		}
	}
	return inverse
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}

// Finite reports whether none of v is NaN or infinite.
func Finite(v ...float64) bool {
	return !slices.ContainsFunc(v, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// InThreeDimensions returns the origin and the directions of r, which has at most three axes in a
// world of at most three. The steps that it lacks have the length 1, and are square to the others.
func (r *Raster) InThreeDimensions() (origin Vec3, steps [3]Vec3) {
	o := r.Placement()
	copy(origin[:], o.Origin)
	for axis, step := range o.Directions {
		copy(steps[axis][:], step)
	}
	if len(o.Directions) < 2 {
		if steps[1] = (Vec3{0, 0, 1}).Cross(steps[0]); steps[1].Length() == 0 {
			steps[1] = Vec3{0, 1, 0}
		}
		steps[1] = steps[1].Unit()
	}
	if len(o.Directions) < 3 {
		steps[2] = steps[0].Cross(steps[1]).Unit()
	}
	return origin, steps
}

// IsAlongAxes reports whether each step runs along the world's axis of its own number, either way.
// A file's rounding errors do not count.
func IsAlongAxes(steps [3]Vec3) bool {
	const maxSine = 1e-6
	for axis, step := range steps {
		if Hypot(step[(axis+1)%3], step[(axis+2)%3]) > maxSine*math.Abs(step[axis]) {
			return false
		}
	}
	return true
}

// CheckVolume returns an error unless r suits [Raster.InThreeDimensions].
func (r *Raster) CheckVolume() error {
	switch {
	case len(r.Sizes) > 3:
		return fmt.Errorf("the format has room for three axes, but this has the size %s", FormatSizes(r.Sizes))
	case len(r.Origin) > 3:
		return fmt.Errorf("the format's world has three dimensions, not %d", len(r.Origin))
	}
	return nil
}
