package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

// Fibres returns an image(3)[3,3] of diffusion tensors, which are long along three
// linked rings and round away from them.
func Fibres() (*rt.Image, error) {
	const radius, shift, tilt, width = 0.62, 0.3, math.Pi / 6, 0.12
	return sample(func(p point) []float64 {
		tensor := []float64{0.2, 0, 0, 0, 0.2, 0, 0, 0, 0.2}
		for ring := range 3 {
			sin, cos := math.Sincos(2 * math.Pi * float64(ring) / 3)
			axis := point{-sin * math.Sin(tilt), cos * math.Sin(tilt), math.Cos(tilt)}
			offset := p.minus(point{shift * cos, shift * sin, 0})
			along := axis.cross(offset)
			height, fromAxis := axis.dot(offset), math.Sqrt(along.dot(along))
			fromRing := math.Hypot(height, fromAxis-radius)
			weight := math.Exp(-fromRing * fromRing / (width * width))
			for i := range tensor {
				tensor[i] += weight * along[i/3] * along[i%3] / (fromAxis * fromAxis)
			}
		}
		return tensor
	}, 3, 3)
}

// Seeds returns an image(3)[] that is 1 in a thin slab across the rings of [Fibres], and
// otherwise 0. Its grid is coarser than theirs.
func Seeds() (*rt.Image, error) {
	return grid{sizes: [3]int{40, 40, 40}, spacing: point{0.06, 0.06, 0.06}}.sample(func(p point) []float64 {
		if p[0] > 0.5 && p[1] > 0 && p[1] < 0.06 || p[0] < -0.6 && p[1] > 0.3 && p[1] < 0.36 {
			return []float64{1}
		}
		return []float64{0}
	})
}
