package programs

import (
	"fmt"
	"math"
	"strings"
)

// A testKernel gives each piece's coefficients of 1, x, x², ….
type testKernel struct {
	name       string
	continuity int
	pieces     [][]float64
}

var testKernels = []testKernel{
	{"tent", 0, [][]float64{{1, -1}}},
	{"ctmr", 1, [][]float64{{1, 0, -2.5, 1.5}, {2, -4, 2.5, -0.5}}},
	{"bspln3", 2, [][]float64{{2. / 3, 0, -1, 0.5}, {4. / 3, -2, 1, -1. / 6}}},
	{"bspln5", 4, [][]float64{
		{11. / 20, 0, -0.5, 0, 0.25, -1. / 12},
		{17. / 40, 5. / 8, -7. / 4, 5. / 4, -3. / 8, 1. / 24},
		{81. / 40, -27. / 8, 9. / 4, -3. / 4, 1. / 8, -1. / 120},
	}},
	{"c4hexic", 4, [][]float64{
		{69. / 80, 0, -23. / 16, 0, 19. / 16, -7. / 12, 1. / 16},
		{3. / 160, 35. / 8, -341. / 32, 10, -147. / 32, 25. / 24, -3. / 32},
		{1539. / 160, -189. / 8, 747. / 32, -12, 109. / 32, -61. / 120, 1. / 32},
	}},
}

func (k testKernel) at(x dual) dual {
	if x[0] < 0 {
		x = x.times(dual{-1})
	}
	piece, sum := k.pieces[min(int(x[0]), len(k.pieces)-1)], dual{0}
	for i := range piece {
		sum = sum.times(x).plus(dual{piece[len(piece)-1-i]})
	}
	return sum
}

// A testImage has random samples on a sheared grid around the origin. It may be
// thinner than a kernel.
type testImage struct {
	sizes      []int
	components int
	sampleType string
	samples    []float64
	border     string
}

const (
	gridStep     = 0.5
	gridShear    = 0.125 // of x, for each step along the last axis
	outsideValue = 2
)

func randomImage(d dice, dim, components int) *testImage {
	img := &testImage{
		components: components,
		sampleType: pick(d, "uchar", "short", "ushort", "float", "double", "int"),
		border:     pick(d, "", "clamp", "mirror", "wrap", "border"),
	}
	n := components
	for range dim {
		size := pick(d, 1, 3, 9, 10, 11, 12, 13, 14, 15, 16)
		img.sizes, n = append(img.sizes, size), n*size
	}
	for range n {
		sample := float64(d.IntN(9))
		if img.sampleType[0] != 'u' {
			sample -= 4
		}
		img.samples = append(img.samples, sample)
	}
	return img
}

func (img *testImage) origin(axis int) float64 { return -gridStep * float64(img.sizes[axis]-1) / 2 }

// text returns the image as a NRRD file.
func (img *testImage) text() string {
	dim, directions := len(img.sizes), "none"
	vector := func(component func(int) float64) string {
		var numbers []string
		for i := range dim {
			numbers = append(numbers, fmt.Sprint(component(i)))
		}
		return " (" + strings.Join(numbers, ",") + ")"
	}
	for axis := range dim {
		directions += vector(func(i int) float64 {
			if i == axis {
				return gridStep
			}
			return map[bool]float64{true: gridShear}[i == 0 && axis == dim-1]
		})
	}
	return fmt.Sprintf("NRRD0004\ntype: %s\ndimension: %d\nsizes: %d %s\nspace dimension: %d\nspace directions: %s\nspace origin:%s\nencoding: ascii\n\n%s\n",
		img.sampleType, dim+1, img.components, strings.Trim(fmt.Sprint(img.sizes), "[]"), dim, directions, vector(img.origin),
		strings.Trim(fmt.Sprint(img.samples), "[]"))
}

func (img *testImage) probe(k testKernel, p tensorValue) tensorValue {
	x := tabulate(len(p), func(axis int) dual { return p[axis].minus(dual{img.origin(axis)}).times(dual{1 / gridStep}) })
	if len(x) > 1 {
		x[0] = x[0].minus(x[len(x)-1].times(dual{gridShear / gridStep}))
	}
	var sum func(axis, voxel int, outside bool) tensorValue
	sum = func(axis, voxel int, outside bool) tensorValue {
		if axis < 0 {
			return tabulate(img.components, func(c int) dual {
				if outside && img.border == "border" {
					return dual{outsideValue}
				}
				return dual{img.samples[voxel*img.components+c]}
			})
		}
		var weights, voxels tensorValue
		for tap := range 2 * len(k.pieces) {
			i, size := int(math.Floor(x[axis][0]))+tap-len(k.pieces)+1, img.sizes[axis]
			weights = append(weights, k.at(x[axis].minus(dual{float64(i)})))
			voxels = append(voxels, sum(axis-1, voxel*size+img.fold(i, size), outside || i < 0 || i >= size)...)
		}
		return contracted(weights, voxels, len(weights))
	}
	return sum(len(x)-1, 0, false)
}

func (img *testImage) fold(i, size int) int {
	for i < 0 || i >= size {
		switch {
		case img.border == "wrap" && i < 0:
			i += size
		case img.border == "wrap":
			i -= size
		case img.border == "mirror" && i < 0:
			i = -1 - i
		case img.border == "mirror":
			i = 2*size - 1 - i
		default:
			i = max(0, min(i, size-1))
		}
	}
	return i
}
