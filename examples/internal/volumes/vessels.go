package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

// A branch is a straight piece of a vessel, in millimetres.
type branch struct {
	from, run point
	radius    float64
}

// tree returns a branch, and those that fork from its end.
func tree(from point, heading, length, radius float64, forks int) []branch {
	sin, cos := math.Sincos(heading)
	run := point{length * sin, length * cos, 0.3 * length * math.Sin(5*heading)}
	branches := []branch{{from, run, radius}}
	if forks > 0 {
		branches = append(branches, tree(from.plus(run), heading-0.6, 0.72*length, 0.8*radius, forks-1)...)
		branches = append(branches, tree(from.plus(run), heading+0.5, 0.76*length, 0.8*radius, forks-1)...)
	}
	return branches
}

func (b *branch) valueAt(p point) float64 {
	for n := range p {
		if math.Abs(p[n]-b.from[n]-b.run[n]/2) > math.Abs(b.run[n])/2+4*b.radius {
			return 0
		}
	}
	offset := p.minus(b.from)
	offset = offset.minus(b.run.times(min(1, max(0, offset.dot(b.run)/b.run.dot(b.run)))))
	return math.Exp(-offset.dot(offset) / (b.radius * b.radius))
}

// Vessels returns an image(3)[] of a tree of bright vessels among brighter blobs, with noise.
func Vessels() (*rt.Image, error) {
	branches := tree(point{0, -58, 0}, 0, 38, 4, 4)
	blobs := []point{{-34, -40, 0}, {36, -36, 6}, {0, 12, -18}}
	deviate := noise()
	return cubicVoxels.sample(func(p point) []float64 {
		value := 0.0
		for i := range branches {
			value = max(value, 100*branches[i].valueAt(p))
		}
		for _, centre := range blobs {
			offset := p.minus(centre)
			value += 120 * math.Exp(-offset.dot(offset)/300)
		}
		return []float64{value + 8*deviate()}
	})
}
