// Package volumes makes small synthetic volumes for the examples. Each fills the
// cube from -1.2 to 1.2.
package volumes

import "github.com/godiderot/diderot/rt"

const (
	size   = 64
	extent = 1.2
)

type point [3]float64

func (p point) minus(q point) point { return point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }

func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

func (p point) cross(q point) point {
	return point{p[1]*q[2] - p[2]*q[1], p[2]*q[0] - p[0]*q[2], p[0]*q[1] - p[1]*q[0]}
}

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
