package raster

import (
	"runtime"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/nan"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// maskThreshold is the confidence below which a masked tensor counts as
// missing. It is the one that Teem's tools use.
const maskThreshold = 0.5

// Packing says how a file stores a square matrix.
type Packing struct {
	Order  int   // rows of the matrix
	Masked bool  // the first component is a confidence
	From   []int // for each entry, row by row, the component that holds it
}

// Unpack returns r with each voxel written out as a full matrix. One whose
// mask is below a half becomes zero.
func (r *Raster) Unpack(p Packing) (*Raster, error) {
	out, err := r.mapVoxels(r.Type, len(p.From), func(dst, src []float64) {
		if p.Masked && !(src[0] >= maskThreshold) {
			clear(dst)
			return
		}
		for i, from := range p.From {
			dst[i] = src[from]
		}
	})
	if err != nil {
		return nil, err
	}
	out.Shape, out.Kind = []int{p.Order, p.Order}, ""
	out.Kind = out.ComponentKind()
	return out, nil
}

// ComponentKind returns r.Kind or, if that is empty, the kind that goes with
// r.Shape.
func (r *Raster) ComponentKind() string {
	if r.Kind != "" {
		return r.Kind
	}
	switch join(r.Shape, ",") {
	case "2":
		return "2-vector"
	case "3":
		return "3-vector"
	case "4":
		return "4-vector"
	case "2,2":
		return "2D-matrix"
	case "3,3":
		return "3D-matrix"
	}
	return "list"
}

// InBasis returns r with its vectors v replaced by M·v and its matrices T by
// M·T·Mᵀ, where M has these columns. Voxels of any other kind, such as colours
// and lists, have no direction, and then r itself is returned.
func (r *Raster) InBasis(columns [][]float64) (*Raster, error) {
	n := len(columns)
	if isIdentity(columns) {
		return r, nil
	}
	// turn sets every stride-th number of dst to M times those of src.
	turn := func(dst, src []float64, stride int) {
		for i := range n {
			sum := 0.0
			for j, column := range columns {
				if column[i] != 0 { // so that a NaN stays in its own component
					sum += float64(column[i] * src[j*stride])
				}
			}
			dst[i*stride] = sum
		}
	}
	switch {
	case r.isVector() && r.Components() == n:
		return r.mapVoxels(r.Type.Real(), n, func(dst, src []float64) { turn(dst, src, 1) })
	case r.isMatrix() && r.Components() == n*n:
		half := make([]float64, n*n)
		return r.mapVoxels(r.Type.Real(), n*n, func(dst, src []float64) {
			for col := range n {
				turn(half[col:], src[col:], n)
			}
			for row := range n {
				turn(dst[row*n:], half[row*n:], 1)
			}
		})
	}
	return r, nil
}

func (r *Raster) isVector() bool {
	return slices.Contains([]string{"vector", "covariant-vector", "normal", "2-vector", "3-vector", "3-gradient", "3-normal"}, r.Kind)
}

func (r *Raster) isMatrix() bool { return r.Kind == "2D-matrix" || r.Kind == "3D-matrix" }

// IsColour reports whether r's components are known to be a colour's.
func (r *Raster) IsColour() bool { return strings.HasSuffix(r.Kind, "-color") }

// MayPoint reports whether r's voxels could be vectors or matrices in space,
// though nothing says so.
func (r *Raster) MayPoint() bool {
	return (r.Components() == 3 || r.Components() == 9) && r.Type.IsSigned() && !r.Undirected && !r.isVector() && !r.isMatrix() && !r.IsColour()
}

func isIdentity(columns [][]float64) bool {
	for j, column := range columns {
		for i, v := range column {
			if i == j && v != 1 || i != j && v != 0 {
				return false
			}
		}
	}
	return true
}

// mapVoxels returns a copy of r whose voxels, of type t and with this many
// components, are computed by f from those of r.
func (r *Raster) mapVoxels(t Type, components int, f func(dst, src []float64)) (*Raster, error) {
	in, voxels := r.Components(), r.Voxels()
	size, err := ByteSize(t, append([]int{components}, r.Sizes...))
	if err != nil {
		return nil, err
	}
	data, err := memory.Make[byte](size)
	if err != nil {
		return nil, err
	}
	step := max(chunk/max(in, components), 1)
	src, dst := make([]float64, step*in), make([]float64, step*components)
	for start := 0; start < voxels; start += step {
		n := min(step, voxels-start)
		r.ReadFloats(src[:n*in], start*in)
		for i := range n {
			f(dst[i*components:][:components], src[i*in:][:in])
		}
		nan.Unify(dst[:n*components]) // since a part records the checksum of its run's images
		StoreFloats(data[start*components*t.Size():], t, dst[:n*components])
	}
	runtime.KeepAlive(r)
	return r.with(t, data), nil
}
