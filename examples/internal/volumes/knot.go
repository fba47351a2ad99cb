package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

// trefoil is points along a trefoil knot.
var trefoil = func() (curve [160]point) {
	for i := range curve {
		t := 2 * math.Pi * float64(i) / float64(len(curve))
		radius := 0.55 + 0.26*math.Cos(3*t)
		curve[i] = point{radius * math.Cos(2*t), radius * math.Sin(2*t), 0.3 * math.Sin(3*t)}
	}
	return curve
}()

// Knot returns an image(3)[] that is about 1 along a knot, and falls to 0 away from it.
func Knot() (*rt.Image, error) {
	const width = 0.15
	return sample(func(p point) []float64 {
		density := 0.0
		for i, q := range trefoil {
			offset := p.minus(q)
			if square := offset.dot(offset) / (width * width); square < 16 {
				piece := trefoil[(i+1)%len(trefoil)].minus(q)
				density += math.Exp(-square) * math.Sqrt(piece.dot(piece)) / (width * math.SqrtPi)
			}
		}
		return []float64{density}
	})
}
