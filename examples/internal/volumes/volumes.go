// Package volumes makes small synthetic volumes for the examples. Each is centred on
// the origin.
package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

const (
	size   = 64
	extent = 1.2
)

type point [3]float64

func (p point) plus(q point) point { return point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }

func (p point) times(s float64) point { return point{s * p[0], s * p[1], s * p[2]} }

func (p point) minus(q point) point { return point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }

func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

func (p point) cross(q point) point {
	return point{p[1]*q[2] - p[2]*q[1], p[2]*q[0] - p[0]*q[2], p[0]*q[1] - p[1]*q[0]}
}

// A grid is centred on the origin. It is tilted about x and then turned about z, in radians.
type grid struct {
	sizes      [3]int
	spacing    point
	turn, tilt float64
}

// sample is [grid.sample] on the cube from -extent to extent.
func sample(f func(p point) []float64, shape ...int) (*rt.Image, error) {
	const spacing = 2 * extent / (size - 1)
	return grid{sizes: [3]int{size, size, size}, spacing: point{spacing, spacing, spacing}}.sample(f, shape...)
}

// sample returns the volume whose voxels, of this shape, f gives.
func (g grid) sample(f func(p point) []float64, shape ...int) (*rt.Image, error) {
	sinTurn, cosTurn := math.Sincos(g.turn)
	sinTilt, cosTilt := math.Sincos(g.tilt)
	axes := [3]point{{cosTurn, sinTurn, 0}, {-sinTurn * cosTilt, cosTurn * cosTilt, sinTilt}}
	axes[2] = axes[0].cross(axes[1])
	var origin point
	for n := range axes {
		axes[n] = axes[n].times(g.spacing[n]).plus(point{}) // the sum turns -0 into 0
		origin = origin.minus(axes[n].times(float64(g.sizes[n]-1) / 2))
	}
	for n := range origin {
		origin[n] = math.Round(origin[n]*1e9) / 1e9 // for a tidy header
	}
	var samples []float32
	for k := range g.sizes[2] {
		for j := range g.sizes[1] {
			row := origin.plus(axes[2].times(float64(k))).plus(axes[1].times(float64(j)))
			for i := range g.sizes[0] {
				for _, v := range f(row.plus(axes[0].times(float64(i)))) {
					samples = append(samples, float32(v))
				}
			}
		}
	}
	img, err := rt.NewImage(samples, g.sizes[:], shape...)
	if err != nil {
		return nil, err
	}
	return img.Placed(origin[:], axes[0][:], axes[1][:], axes[2][:])
}
