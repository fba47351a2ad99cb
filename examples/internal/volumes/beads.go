package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

// Beads returns an image(3)[] of eight blurred balls in a circle. They have one size,
// and densities from 1/8 to 1, so no one level outlines them all.
func Beads() (*rt.Image, error) {
	const beads, circle, radius, blur = 8, 0.8, 0.22, 0.06
	return sample(func(p point) []float64 {
		density := 0.0
		for bead := range beads {
			sin, cos := math.Sincos(2 * math.Pi * float64(bead) / beads)
			offset := p.minus(point{circle * cos, circle * sin, 0})
			density += float64(bead+1) / beads * math.Erfc((math.Sqrt(offset.dot(offset))-radius)/blur) / 2
		}
		return []float64{density}
	})
}
