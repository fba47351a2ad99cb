package dicom

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// evenStep returns the step from each of some sorted slices to the next. It is not
// along their normal if the scanner was tilted.
func evenStep(all []*slice) (raster.Vec3, error) {
	first, last := all[0], all[len(all)-1]
	if len(all) == 1 {
		return first.normal().Times(math.Abs(first.thickness)), nil
	}
	step := last.origin.Minus(first.origin).Times(1 / float64(len(all)-1))
	// A missing slice puts some other slice at least a third of a step off its even place, so
	// the tolerance stays below that.
	tolerance := min(float64(0.01*step.Length())+rounding(all), 0.25*step.Length())
	gaps, even := make([]float64, len(all)-1), true
	for i := range gaps {
		if gaps[i] = all[i+1].origin.Minus(all[i].origin).Length(); gaps[i] <= tolerance {
			return step, fmt.Errorf("%s and %s are almost at the same position, unlike the other slices", all[i].name, all[i+1].name)
		}
		even = even && all[i].origin.Minus(first.origin).Minus(step.Times(float64(i))).Length() <= tolerance
	}
	if even {
		return step, nil
	}
	return step, explainGaps(all, gaps, tolerance)
}

// rounding returns how far a position may be from the line between the first and the
// last, only because scanners write them all with one or two decimals.
func rounding(all []*slice) float64 {
	var errs raster.Vec3
	for axis := range errs {
		hasHundredths := func(s *slice) bool { return math.Abs(math.Remainder(s.origin[axis], 0.1)) > 1e-6 }
		switch {
		case !slices.ContainsFunc(all, func(s *slice) bool { return s.origin[axis] != all[0].origin[axis] }):
		case slices.ContainsFunc(all, hasHundredths):
			errs[axis] = 0.01
		default:
			errs[axis] = 0.1
		}
	}
	return errs.Length()
}

// explainGaps returns the error for uneven slices. A single gap of several whole steps
// suggests a missing slice, and anything else a change of step.
func explainGaps(all []*slice, gaps []float64, tolerance float64) error {
	differ := func(a, b float64) bool { return math.Abs(a-b) > tolerance }
	usual := slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/2]
	for i, gap := range gaps {
		isLone := (i == 0 || differ(gaps[i-1], gap)) && (i == len(gaps)-1 || differ(gaps[i+1], gap))
		if steps := math.Round(gap / usual); isLone && steps > 1 && !differ(gap/steps, usual) {
			return fmt.Errorf("the slices are not evenly spaced (a gap of %.4g between %s and %s, among steps of %.4g); one may be missing",
				gap, all[i].name, all[i+1].name, usual)
		}
	}
	if i := slices.IndexFunc(gaps, func(gap float64) bool { return differ(gap, gaps[0]) }); i >= 0 {
		return fmt.Errorf("the step between slices changes from %.4g to %.4g at %s; put each run of even steps in a folder of its own, or resample the series",
			gaps[0], gaps[i], all[i].name)
	}
	return errors.New("the slices are not evenly spaced along one line")
}
