package filter

import (
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/engine/realmath"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// splinePoles has, for each degree, the poles within the unit circle of the filter that undoes
// the B-spline, the greatest first. A pole z stands for (1-z)²/((1-zS)(1-z/S)), where S shifts
// by one voxel.
var splinePoles = map[int][]float64{
	3: {math.Sqrt(3) - 2},
	5: {-0.43057534709997379185, -0.04309628820326465382},
}

// Prefilter computes the coefficients of the B-spline of degree 3 or 5 that passes through the
// samples, if both are mirrored at the border.
func Prefilter[R word.Real](job Job[R], degree int) error {
	poles, ok := splinePoles[degree]
	if !ok {
		return fmt.Errorf("there is no prefilter of degree %d", degree)
	}
	if len(job.Target) == 0 {
		return nil
	}
	var passes []*pass[R]
	for _, a := range job.axes() {
		if a.size > 1 { // a constant is its own spline
			passes = append(passes, newPass(a, edge{border: abi.Mirror}, factors[R](poles), poles))
		}
	}
	return job.run(passes)
}

// horizon returns after how many voxels the recursions have forgotten their start. If they start
// that far off, they need no formula for the border, and a tile may begin anywhere.
func horizon[R word.Real](poles []float64) int {
	return int(realmath.Log(negligible[R]())/realmath.Log(-poles[0])) + len(poles)
}

// factors returns stencils that together do what the poles do. A recursion along a line cannot
// use vectors, but 1/(1-zS) = (1+zS)(1+z²S²)(1+z⁴S⁴)…, and only the first few factors differ from 1.
func factors[R word.Real](poles []float64) []stencil[R] {
	var stencils []stencil[R]
	for _, z := range poles {
		for gap := 1; math.Abs(z) > negligible[R](); gap, z = 2*gap, z*z {
			side := R(z / ((1 + z) * (1 + z)))
			stencils = append(stencils, stencil[R]{[]R{side, 1 - (side + side), side}, gap})
		}
	}
	// With the widest first, the others have little border left to compute.
	slices.SortStableFunc(stencils, func(a, b stencil[R]) int { return b.gap - a.gap })
	return stencils
}

// negligible returns a weight that is lost in rounding.
func negligible[R word.Real]() float64 {
	if sizeOf[R]() == 4 {
		return 0x1p-25
	}
	return 0x1p-54
}
