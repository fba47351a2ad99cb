package filter

import (
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// Blur applies a Gaussian, as SciPy's gaussian_filter does. There is one deviation for each
// axis, in voxels, which must be finite and not negative. If outside is not nil, it is the
// voxel that lies everywhere beyond the image, and border is not used.
func Blur[R word.Real](job Job[R], deviations []float64, border abi.Border, outside []float64) error {
	if len(job.Target) == 0 {
		return nil
	}
	var passes []*pass[R]
	for i, a := range job.axes() {
		e := edge{border, outside}
		weights, err := gaussian[R](deviations[i], a.size, e)
		if err != nil {
			return err
		}
		if len(weights) > 1 {
			passes = append(passes, newPass(a, e, []stencil[R]{{weights, 1}}, nil))
		}
	}
	return job.run(passes)
}
