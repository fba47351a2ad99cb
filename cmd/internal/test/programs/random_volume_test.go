package programs

import (
	"math"
	"slices"
)

// A volume is the evaluator's scalar image. It has the origin and the axes of a testImage.
type volume struct {
	sizes   []int
	step    float64 // in voxels of that image
	samples []float64
	border  string
}

// regridded returns the grid that has another step, with no samples.
func (v volume) regridded(step float64) volume {
	made := volume{step: step}
	for _, size := range v.sizes {
		made.sizes = append(made.sizes, int(float64(size-1)*v.step/step)+1)
	}
	return made
}

// along convolves each line of an axis with a function that ends at reach, and samples it size
// times, stride voxels apart.
func (v volume) along(axis, size int, stride float64, reach int, weight func(x float64) float64) volume {
	made, inner, length := v, width(v.sizes[:axis]), v.sizes[axis]
	made.sizes = slices.Clone(v.sizes)
	made.sizes[axis] = size
	made.samples = make([]float64, width(made.sizes))
	for j := range size {
		x := float64(j) * stride
		for i := int(x) - reach; i <= int(x)+reach; i++ {
			w, folded := weight(x-float64(i)), (&testImage{border: v.border}).fold(i, length)
			for line := range len(v.samples) / length {
				sample := v.samples[(line/inner*length+folded)*inner+line%inner]
				if v.border == "border" && folded != i {
					sample = outsideValue
				}
				made.samples[(line/inner*size+j)*inner+line%inner] += w * sample
			}
		}
	}
	return made
}

// probed returns the field of a kernel on a grid, or its derivative along the first axis.
func (v volume) probed(k testKernel, grid volume, derivative bool) []float64 {
	for axis := len(v.sizes) - 1; axis >= 0; axis-- {
		v = v.along(axis, grid.sizes[axis], grid.step/v.step, 3, func(x float64) float64 {
			switch {
			case k.name == "nearest":
				return map[bool]float64{true: 1}[math.Floor(x+0.5) == 0]
			case math.Abs(x) >= float64(len(k.pieces)):
				return 0
			case derivative && axis == 0:
				return k.at(dual{x, 1})[1] / (v.step * gridStep)
			}
			return k.at(dual{x})[0]
		})
	}
	return v.samples
}

// blurred takes a deviation in voxels of the testImage.
func (v volume) blurred(deviation float64) volume {
	deviation /= v.step
	reach, total := int(4*deviation+0.5), 0.0
	bell := func(x float64) float64 { return math.Exp(-x * x / (2 * deviation * deviation)) }
	for x := -reach; x <= reach; x++ {
		total += bell(float64(x))
	}
	for axis, size := range v.sizes {
		v = v.along(axis, size, 1, reach, func(x float64) float64 { return bell(x) / total })
	}
	return v
}

// prefiltered convolves with the inverse of a kernel's samples, which it finds by a Fourier series.
func (v volume) prefiltered(k testKernel) volume {
	const reach, terms = 48, 128
	var inverse [reach + 1]float64
	for n := range terms {
		angle, response := 2*math.Pi*float64(n)/terms, k.at(dual{0})[0]
		for x := 1.0; x < float64(len(k.pieces)); x++ {
			response += 2 * k.at(dual{x})[0] * math.Cos(angle*x)
		}
		for x := range inverse {
			inverse[x] += math.Cos(angle*float64(x)) / response / terms
		}
	}
	v.border = "mirror"
	for axis, size := range v.sizes {
		v = v.along(axis, size, 1, reach, func(x float64) float64 { return inverse[int(math.Abs(x))] })
	}
	return v
}
