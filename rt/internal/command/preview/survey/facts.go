package survey

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Facts are an image's size and its place.
type Facts struct {
	Sizes      []int     `json:"sizes"`
	Components int       `json:"components"`
	Samples    string    `json:"samples"` // their type
	Spacing    []float64 `json:"spacing"`
	Least      []float64 `json:"least"` // of the coordinates of the voxels' centres
	Greatest   []float64 `json:"greatest"`
	Unit       string    `json:"unit"`
	Frame      string    `json:"frame"` // such as RAS, or ""
}

// FactsOf returns those of r.
func FactsOf(r *raster.Raster) Facts {
	f := Facts{Sizes: r.Sizes, Components: r.Components(), Samples: r.Type.String(), Spacing: Spacing(r), Unit: r.Unit.String(), Frame: frameOf(r)}
	f.Least, f.Greatest = r.Bounds()
	return f
}

// Spacing returns the length of a step along each of r's axes.
func Spacing(r *raster.Raster) (lengths []float64) {
	for _, step := range r.Placement().Directions {
		length := 0.0
		for _, x := range step {
			length = raster.Hypot(length, x)
		}
		lengths = append(lengths, length)
	}
	return lengths
}

func frameOf(r *raster.Raster) string {
	if !r.Anatomical() {
		return ""
	}
	return raster.Initials(r.Space)
}

// A Voxel is what is said of the one under the pointer.
type Voxel struct {
	Index    []int     `json:"index"`
	Position []float64 `json:"position"` // of its centre; nil if the image has no place in the world
	Spacing  float64   `json:"spacing"`  // the least of the image, which tells how many digits matter
	Unit     string    `json:"unit"`
	Frame    string    `json:"frame"`
	Values   []string  `json:"values"` // exactly, and as text since JSON has no NaN
	Norm     string    `json:"norm"`   // of the values, if that is the channel
}

// mostValues is as many as a matrix has.
const mostValues = 9

// VoxelAt returns the voxel of r with this index. If that has many components, it gives only the
// value in the channel.
func VoxelAt(r *raster.Raster, index []int, c Channel) (Voxel, error) {
	defer runtime.KeepAlive(r)
	v, place := Voxel{Index: index, Spacing: slices.Min(Spacing(r)), Unit: r.Unit.String(), Frame: frameOf(r)}, r.Placement()
	number, stride, isInside := 0, 1, len(index) == len(r.Sizes)
	for axis := 0; isInside && axis < len(index); axis++ {
		isInside = 0 <= index[axis] && index[axis] < r.Sizes[axis]
		number, stride = number+index[axis]*stride, stride*r.Sizes[axis]
		for i, x := range place.Directions[axis] {
			place.Origin[i] += float64(float64(index[axis]) * x)
		}
	}
	if !isInside {
		return v, fmt.Errorf("an image of size %s has no voxel %v", raster.FormatSizes(r.Sizes), index)
	}
	if r.Directions != nil {
		v.Position = place.Origin
	}
	n := r.Components()
	for i := range n {
		if n <= mostValues || i == int(c) {
			v.Values = append(v.Values, r.SampleText(number*n+i))
		}
	}
	if c == Norm && n > 1 {
		v.Norm = fmt.Sprintf("%.7g", Norm.Reader(r)(number))
	}
	return v, nil
}
