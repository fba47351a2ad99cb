package probe

import "github.com/godiderot/diderot/rt/internal/engine/word"

// An Image is samples with their geometry in a program's own types; see [geometry.Grid]. A
// matrix has d rows of d. The zero Image stands where a path that was not taken would have made one.
type Image[R word.Real, I word.Int] struct {
	Samples *Samples

	Size                         [3]I
	Scale, Axes, Anatomy         [9]R
	Translation, Origin, Spacing [3]R
	Least, Greatest              [3]R

	// Slack is how far, in voxels, rounding can move an index on its way to the world and back.
	Slack R
}

// NewImage returns samples, which may be nil, with their geometry.
func NewImage[R word.Real, I word.Int](s *Samples) Image[R, I] {
	if s == nil {
		return Image[R, I]{}
	}
	const roundings = 8 // of the two maps, and of each step in applying them
	g := s.Grid
	return Image[R, I]{
		Samples: s, Size: [3]I{I(g.Size[0]), I(g.Size[1]), I(g.Size[2])},
		Scale: matrix[R](g.Scale, g.Dim), Axes: matrix[R](g.Axes, g.Dim), Anatomy: matrix[R](g.Anatomy, g.Dim),
		Translation: vector[R](g.Translation), Origin: vector[R](g.Origin), Spacing: vector[R](g.Spacing),
		Least: vector[R](g.Least), Greatest: vector[R](g.Greatest), Slack: R(min(roundings*g.Resolution, 0.25)),
	}
}

func vector[R word.Real](v [3]float64) [3]R { return [3]R{R(v[0]), R(v[1]), R(v[2])} }

func matrix[R word.Real](rows [3][3]float64, dim int) (m [9]R) {
	for i := range dim {
		for j := range dim {
			m[i*dim+j] = R(rows[i][j])
		}
	}
	return m
}

// A Relation is a [geometry.Relation] in a program's own reals.
type Relation[R word.Real] struct {
	Step         [9]R
	Offset       [3]R
	Same, Covers bool
}

// Relate returns where the elements of a grid are in an image.
func Relate[R word.Real, I word.Int](grid, image Image[R, I]) Relation[R] {
	if grid.Samples == nil || image.Samples == nil {
		return Relation[R]{}
	}
	r := grid.Samples.Grid.In(image.Samples.Grid)
	return Relation[R]{matrix[R](r.Step, grid.Samples.Grid.Dim), vector[R](r.Offset), r.Same, r.Covers}
}
