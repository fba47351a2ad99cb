package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

// Flow returns an image(3)[3] of velocities: two cellular flows of opposite
// handedness, added.
func Flow() (*rt.Image, error) {
	cells := func(p point, k float64) point {
		return point{math.Sin(k*p[2]) + 0.6*math.Cos(k*p[1]), 0.8*math.Sin(k*p[0]) + math.Cos(k*p[2]), 0.6*math.Sin(k*p[1]) + 0.8*math.Cos(k*p[0])}
	}
	return sample(func(p point) []float64 {
		right, left := cells(p, 3), cells(p, -5)
		return []float64{right[0] + 0.7*left[0], right[1] + 0.7*left[1], right[2] + 0.7*left[2]}
	}, 3)
}
