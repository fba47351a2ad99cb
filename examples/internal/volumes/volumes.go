// Package volumes makes small synthetic volumes for the examples. Each fills the
// cube from -1.2 to 1.2.
package volumes

import (
	"math"

	"github.com/godiderot/diderot/rt"
)

const (
	size   = 64
	extent = 1.2
)

type point = [3]float64

// sample returns the volume whose voxels, of this shape, f gives.
func sample(f func(p point) []float64, shape ...int) (*rt.Image, error) {
	const spacing = 2 * extent / (size - 1)
	var samples []float32
	for i := range size * size * size {
		p := point{float64(i%size)*spacing - extent, float64(i/size%size)*spacing - extent, float64(i/size/size)*spacing - extent}
		for _, v := range f(p) {
			samples = append(samples, float32(v))
		}
	}
	img, err := rt.NewImage(samples, []int{size, size, size}, shape...)
	if err != nil {
		return nil, err
	}
	return img.Placed([]float64{-extent, -extent, -extent}, []float64{spacing, 0, 0}, []float64{0, spacing, 0}, []float64{0, 0, spacing})
}

// trefoil is points along a trefoil knot.
var trefoil = func() (curve [160]point) {
	for i := range curve {
		t := 2 * math.Pi * float64(i) / float64(len(curve))
		radius := 0.55 + 0.26*math.Cos(3*t)
		curve[i] = point{radius * math.Cos(2*t), radius * math.Sin(2*t), 0.3 * math.Sin(3*t)}
	}
	return curve
}()

// nearKnot calls visit for each piece of the knot that is near p, with its weight
// and its direction.
func nearKnot(p point, visit func(weight float64, along point)) {
	const width = 0.15
	for i, q := range trefoil {
		dx, dy, dz := p[0]-q[0], p[1]-q[1], p[2]-q[2]
		if square := (dx*dx + dy*dy + dz*dz) / (width * width); square < 16 {
			next := trefoil[(i+1)%len(trefoil)]
			dx, dy, dz = next[0]-q[0], next[1]-q[1], next[2]-q[2]
			length := math.Sqrt(dx*dx + dy*dy + dz*dz)
			visit(math.Exp(-square)*length/(width*math.SqrtPi), point{dx / length, dy / length, dz / length})
		}
	}
}

// Knot returns an image(3)[] that is about 1 along a knot, and falls to 0 away from it.
func Knot() (*rt.Image, error) {
	return sample(func(p point) []float64 {
		density := 0.0
		nearKnot(p, func(weight float64, _ point) { density += weight })
		return []float64{density}
	})
}

// Fibres returns an image(3)[3,3] of diffusion tensors, which are long along the
// knot and round away from it.
func Fibres() (*rt.Image, error) {
	return sample(func(p point) []float64 {
		tensor := []float64{0.2, 0, 0, 0, 0.2, 0, 0, 0, 0.2}
		nearKnot(p, func(weight float64, along point) {
			for i := range tensor {
				tensor[i] += weight * along[i/3] * along[i%3]
			}
		})
		return tensor
	}, 3, 3)
}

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
