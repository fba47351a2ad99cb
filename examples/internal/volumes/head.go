package volumes

import (
	"math"
	"math/rand/v2"

	"github.com/godiderot/diderot/rt"
)

// A tissue is an ellipsoid of the head, in millimetres.
type tissue struct {
	centre, radii point
	label         int
	value         float64
}

// tissues lists each after those that it lies in.
var tissues = []tissue{
	{point{0, 0, 0}, point{56, 66, 50}, 1, 200},
	{point{0, 0, 0}, point{50, 60, 44}, 2, 80},
	{point{-13, 4, 0}, point{8, 24, 16}, 4, 20},
	{point{13, 4, 0}, point{7, 19, 16}, 43, 20},
	{point{18, -34, 2}, point{12, 11, 12}, 1000, 140},
	{point{-22, -34, 0}, point{6, 6, 8}, 2035, 110},
}

func tissueAt(p point) (found tissue) {
	for _, t := range tissues {
		offset := p.minus(t.centre)
		if q := (point{offset[0] / t.radii[0], offset[1] / t.radii[1], offset[2] / t.radii[2]}); q.dot(q) < 1 {
			found = t
		}
	}
	return found
}

// The head's scans lie askew to the world's axes, and to each other.
var (
	thickSlices = grid{sizes: [3]int{96, 112, 28}, spacing: point{1.25, 1.25, 4}, turn: 0.1, tilt: 0.2}
	cubicVoxels = grid{sizes: [3]int{88, 100, 72}, spacing: point{1.4, 1.4, 1.4}, turn: -0.15, tilt: 0.05}
	coarse      = grid{sizes: [3]int{24, 28, 16}, spacing: point{6, 6, 7}}
)

// noise returns a source of normal deviates that is the same on every call.
func noise() func() float64 { return rand.New(rand.NewPCG(1, 2)).NormFloat64 }

// Head returns an image(3)[] of nested ellipsoids, with noise, in thick slices.
func Head() (*rt.Image, error) {
	deviate := noise()
	return thickSlices.sample(func(p point) []float64 { return []float64{tissueAt(p).value + 8*deviate()} })
}

// Labels returns an image(3)[] with the number of each of the head's tissues.
func Labels() (*rt.Image, error) {
	return cubicVoxels.sample(func(p point) []float64 { return []float64{float64(tissueAt(p).label)} })
}

// Swirl returns an image(3)[3] of displacements that twist the middle of the head.
func Swirl() (*rt.Image, error) {
	const twist, reach = 1.2, 40
	return coarse.sample(func(p point) []float64 {
		weight := math.Exp(-p.dot(p) / (reach * reach))
		sin, cos := math.Sincos(twist * weight)
		return []float64{cos*p[0] - sin*p[1] - p[0], sin*p[0] + cos*p[1] - p[1], 3 * weight}
	}, 3)
}
