package geometry

import "math"

// A Relation says where the elements of a grid are in an image.
type Relation struct {
	Step   [3][3]float64 // the element i has the image's index Step•i + Offset
	Offset [3]float64
	Same   bool // the image is on the grid
	Covers bool // it is on the grid, or on the one that this was made from
}

// In returns where g's elements are in an image.
func (g *Grid) In(image *Grid) (r Relation) {
	switch {
	case g.isSame(image):
		return Relation{Step: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, Same: true, Covers: true}
	case g.base != nil && g.base.isSame(image):
		for axis := range g.Dim {
			r.Step[axis][axis] = g.ratio[axis]
		}
		r.Covers = true
		return r
	}
	r = g.mappedTo(image)
	for i := range g.Dim {
		r.Offset[i] = aligned(r.Offset[i])
		for j := range g.Dim {
			r.Step[i][j] = aligned(r.Step[i][j])
		}
	}
	return r
}

// aligned removes what inverting a matrix adds to a number such as 0 or ½. The elements of a
// grid that is aligned with an image then fall exactly on its edges, and exactly between its voxels.
func aligned(x float64) float64 {
	const grain, noise = 1 << 10, 1e-11
	if exact := float64(math.Round(x*grain) / grain); math.Abs(exact-x) <= noise {
		return exact
	}
	return x
}

func (g *Grid) mappedTo(image *Grid) (r Relation) {
	for i := range g.Dim {
		for k := range g.Dim {
			r.Offset[i] += float64(image.Scale[i][k] * (g.Origin[k] - image.Origin[k]))
			for j := range g.Dim {
				r.Step[i][j] += float64(image.Scale[i][k] * g.Axes[k][j])
			}
		}
	}
	return r
}

// isSame reports whether two grids have their voxels in the same places. Files round those
// differently, as NIfTI does to 32 bits, so a thousandth of a voxel does not count.
func (g *Grid) isSame(other *Grid) bool {
	const tolerance = 1e-3
	if g.Size != other.Size {
		return false
	}
	r := g.mappedTo(other)
	for i := range g.Dim {
		r.Step[i][i]--
		apart := math.Abs(r.Offset[i])
		for j := range g.Dim {
			apart += float64(math.Abs(r.Step[i][j]) * float64(max(1, g.Size[j]-1)))
		}
		if !(apart <= tolerance) {
			return false
		}
	}
	return true
}
