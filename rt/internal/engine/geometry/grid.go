// Package geometry says where images and grids lie, in the world that a program sees.
package geometry

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Grid is where the voxels of an image are, or the elements of a grid. It never changes.
type Grid struct {
	Dim  int
	Size [3]int // 1 beyond Dim

	Scale       [3][3]float64 // the position p has the index Scale•p + Translation
	Translation [3]float64
	Axes        [3][3]float64 // the index i has the position Axes•i + Origin
	Origin      [3]float64
	Spacing     [3]float64
	Least       [3]float64 // of the coordinates of the voxels' centres
	Greatest    [3]float64
	Anatomy     [3][3]float64 // its rows point to the subject's right, front and top

	// Resolution is the largest gap, in voxels, between two positions that the program can tell apart.
	Resolution float64
	// Model is where an output on this grid is placed. It is in the frame and the unit of the
	// file, and has the axes of size 1 that the program does not see.
	Model *raster.Raster

	fitted *raster.Raster // has no samples
	double bool

	base  *Grid      // that it was made from with other steps, or nil
	ratio [3]float64 // of those steps to the base's
}

// Of returns the grid of a fitted raster, for a program with reals of one size. Of model, only
// the sizes and the place are used.
func Of(fitted, model *raster.Raster, double bool) (_ *Grid, err error) {
	g := &Grid{Dim: len(fitted.Sizes), Size: [3]int{1, 1, 1}, Model: placeOf(model), fitted: placeOf(fitted), double: double}
	if g.Scale, g.Translation, err = fitted.WorldToIndex(); err != nil {
		return nil, err
	}
	flat := &raster.Raster{Sizes: fitted.Sizes, Orientation: fitted.InOwnWorld()}
	least, greatest := flat.Bounds()
	for axis, step := range flat.Directions {
		g.Size[axis], g.Origin[axis], g.Least[axis], g.Greatest[axis] = fitted.Sizes[axis], flat.Origin[axis], least[axis], greatest[axis]
		for i, x := range step {
			g.Axes[i][axis], g.Spacing[axis] = x, raster.Hypot(g.Spacing[axis], x)
		}
	}
	g.Anatomy = fitted.Anatomy()
	g.Resolution = fitted.Resolution(g.fractionBits())
	return g, nil
}

func placeOf(r *raster.Raster) *raster.Raster {
	return &raster.Raster{Name: r.Name, Sizes: r.Sizes, Loose: r.Loose, Orientation: r.Orientation}
}

func (g *Grid) fractionBits() int {
	if g.double {
		return 52
	}
	return 23
}

// Sizes returns the number of voxels along each axis, x first.
func (g *Grid) Sizes() []int { return slices.Clone(g.Size[:g.Dim]) }

// CheckResolution refuses a grid in which probes would land visibly beside their positions.
func (g *Grid) CheckResolution() error {
	bits, advice := 32, "compile with --double"
	if g.double {
		bits, advice = 64, "move its origin nearer"
	}
	const coarsest = 1.0 / 16
	if g.Resolution > coarsest {
		return fmt.Errorf("%s: the grid reaches so far from the world's origin that %d-bit positions in it are %.3g voxels apart; %s",
			cmp.Or(g.fitted.Name, "the image"), bits, g.Resolution, advice)
	}
	return nil
}

// Own returns g as the grid of an image, which does not remember what it was made from.
func (g *Grid) Own() *Grid {
	own := *g
	own.base = nil
	return &own
}

// maxElements limits a grid, as it does the strands of a run.
const maxElements = min(1<<36, math.MaxInt)

// WithSteps returns the grid that starts where g does, runs along the same axes with these
// steps, and has as many elements as fit within g's.
func (g *Grid) WithSteps(steps []float64) (*Grid, error) {
	const tolerance = 1e-3 // of a step
	var ratio [3]float64
	counts, total := make([]float64, g.Dim), 1.0
	for axis, step := range steps {
		if !(step > 0) || math.IsInf(step, 0) {
			return nil, fmt.Errorf("the step of a grid must be a positive number, in the units of the image, and not %g", step)
		}
		ratio[axis] = g.simplified(step / g.Spacing[axis])
		counts[axis] = math.Floor(float64(g.Size[axis]-1)/ratio[axis]+tolerance) + 1
		total *= counts[axis]
	}
	if !(total <= maxElements) || slices.Max(counts) > raster.MaxAxisSize {
		return nil, fmt.Errorf("a grid with the steps %g would have %g elements, which is too many; choose a larger step (the image's are %.4g)", steps, counts, g.Spacing[:g.Dim])
	}
	stretched := func(r *raster.Raster, axes []int) *raster.Raster {
		out := &raster.Raster{Name: r.Name, Sizes: slices.Clone(r.Sizes), Orientation: r.Placement()}
		for seen, axis := range axes {
			out.Sizes[axis] = int(counts[seen])
			for i := range out.Directions[axis] {
				out.Directions[axis][i] *= ratio[seen]
			}
		}
		return out
	}
	model := g.Model.WithoutComponents(g.fitted.Sizes)
	made, err := Of(stretched(g.fitted, g.fitted.FittedAxes(g.Dim)), stretched(model, model.FittedAxes(g.Dim)), g.double)
	if err != nil {
		return nil, err
	}
	made.base, made.ratio = g, ratio
	return made, nil
}

// simplified returns the simple fraction that a ratio of steps is, but for the rounding of the
// program's reals. The image's own spacing must give its own grid, and half of it must give
// elements that are exactly between the voxels, where nearest would otherwise pick either side.
func (g *Grid) simplified(ratio float64) float64 {
	const largestDenominator = 16
	for denominator := 1.0; denominator <= largestDenominator; denominator++ {
		if simple := math.Round(ratio*denominator) / denominator; math.Abs(simple-ratio) <= math.Ldexp(ratio, 1-g.fractionBits()) {
			return simple
		}
	}
	return ratio
}
