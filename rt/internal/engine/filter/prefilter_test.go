package filter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

func TestPrefilter(t *testing.T) { onEveryPath(t, testPrefilter[float32], testPrefilter[float64]) }

// The spline of the coefficients must give the samples back.
func testPrefilter[R word.Real](t *testing.T, path abi.ISA) {
	splines := map[int][]float64{
		3: {1.0 / 6, 4.0 / 6, 1.0 / 6},
		5: {1.0 / 120, 26.0 / 120, 66.0 / 120, 26.0 / 120, 1.0 / 120},
	}
	for _, m := range images[R](rand.New(rand.NewPCG(11, 12))) {
		for degree, spline := range splines {
			job := newJob[R](m.Raster, path, 2)
			must(t, Prefilter(job, degree))
			got, greatest := make([]float64, len(job.Target)), m.scale
			for i, c := range job.Target {
				got[i], greatest = float64(c), max(greatest, math.Abs(float64(c)))
			}
			for along := range m.Sizes {
				got = convolve(m.Raster, got, along, spline, edge{border: abi.Mirror})
			}
			expectNear(t, fmt.Sprint(m, " degree ", degree), got, m.values, 8*rounding[R]()*greatest)
		}
	}
}
