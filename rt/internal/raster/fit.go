package raster

import "slices"

// Fit returns r viewed as image(dim)[shape], sharing its samples.
//
// Grid axes of size 1 are dropped as needed, so one slice of a scan is a 2D
// image. A flat list of components takes any shape with that many. If r is
// Loose, its first axes may become components.
func (r *Raster) Fit(dim int, shape []int) (*Raster, error) {
	if len(r.Sizes) == 0 || len(r.Data) == 0 {
		return nil, r.errorf("the image is empty, but is declared as %s", imageType(dim, shape))
	}
	for leading := range len(r.Sizes) {
		if leading > 0 && !r.Loose {
			break
		}
		if out := r.regroup(leading); out.squeeze(dim) && sameVoxel(out.Shape, shape) {
			out.Shape = slices.Clone(shape)
			return out, nil
		}
	}
	return nil, r.errorf("the image is %s of size %s, but is declared as %s",
		r.DiderotType(), FormatSizes(r.Sizes), imageType(dim, shape))
}

// Like returns r placed in the world as model is. Their grids must have the same sizes, apart
// from axes of size 1.
func (r *Raster) Like(model *Raster) (*Raster, error) {
	if r.List {
		return nil, model.errorf("a collection has no grid to place like this image's")
	}
	if grid := model.WithoutComponents(r.Sizes); grid != nil {
		out := *r
		out.Sizes, out.Orientation, out.Loose = slices.Clone(grid.Sizes), grid.Placement(), false
		if out.StoredIn = ""; r.ComputedIn != "" && len(r.Shape) > 0 && r.Kind == "" { // so that its vectors agree with its positions
			out.Orientation = out.Orientation.InSpace(r.ComputedIn)
		}
		return &out, nil
	}
	want, hint := Thick(r.Sizes), ""
	if slices.Reverse(want); slices.Equal(Thick(model.Sizes), want) {
		hint = "; an array's last iterator runs along x"
	}
	return nil, model.errorf("the image has the size %s, but the output has %s%s", FormatSizes(model.Sizes), FormatSizes(r.Sizes), hint)
}

// WithoutComponents returns r as a grid of these sizes, apart from axes of size 1, or else nil.
// If its file does not say which axes are components, its first may be.
func (r *Raster) WithoutComponents(sizes []int) *Raster {
	for leading := range len(r.Sizes) {
		if grid := r.regroup(leading); (leading == 0 || r.Loose) && slices.Equal(Thick(grid.Sizes), Thick(sizes)) {
			return grid
		}
	}
	return nil
}

// FittedAxes returns the axes that a program sees which reads r in this many dimensions. Those of
// size 1 are left out, slowest first.
func (r *Raster) FittedAxes(dim int) (axes []int) {
	spare := len(r.Sizes) - dim
	for axis, size := range slices.Backward(r.Sizes) {
		if size == 1 && spare > 0 {
			spare--
		} else {
			axes = append(axes, axis)
		}
	}
	slices.Reverse(axes)
	return axes
}

// Thick returns the sizes that are not 1.
func Thick(sizes []int) []int {
	return slices.DeleteFunc(slices.Clone(sizes), func(n int) bool { return n == 1 })
}

// Elements returns the length of r as a sequence whose elements have this many
// numbers each. The elements lie one after another in Data.
func (r *Raster) Elements(components int) (int, error) {
	// A sequence has no geometry, so any leading axes may be components,
	// whatever kinds the file gives them.
	for leading := range len(r.Sizes) {
		if out := r.regroup(leading); out.squeeze(1) && out.Components() == components {
			return out.Sizes[0], nil
		}
	}
	axes := r.Sizes
	if len(r.Shape) > 0 {
		axes = slices.Concat([]int{r.Components()}, r.Sizes)
	}
	if components == 1 {
		return 0, r.errorf("the data has size %s, but a sequence of single numbers needs one axis", FormatSizes(axes))
	}
	return 0, r.errorf("the data has size %s, but a sequence whose elements have %d numbers needs size %d x N",
		FormatSizes(axes), components, components)
}

// regroup returns r with its first n grid axes taken as components.
func (r *Raster) regroup(n int) *Raster {
	out := *r
	out.Loose = false
	for _, size := range r.Sizes[:n] {
		out.Shape = slices.Concat([]int{size}, out.Shape)
		out.Kind = ""
		out.dropAxis(0)
	}
	return &out
}

// squeeze keeps only the FittedAxes, and reports whether there are dim of them.
func (r *Raster) squeeze(dim int) bool {
	kept := r.FittedAxes(dim)
	for axis := range slices.Backward(r.Sizes) {
		if !slices.Contains(kept, axis) {
			r.dropAxis(axis)
		}
	}
	return len(r.Sizes) == dim
}

func (r *Raster) dropAxis(axis int) {
	r.Sizes = slices.Concat(r.Sizes[:axis], r.Sizes[axis+1:])
	if r.Directions != nil {
		r.Directions = slices.Concat(r.Directions[:axis], r.Directions[axis+1:])
	}
}

// sameVoxel reports whether a voxel of one shape can be read as the other.
// Two matrix shapes must agree, since [2,3] read as [3,2] is no transpose.
func sameVoxel(have, want []int) bool {
	if len(have) > 1 && len(want) > 1 {
		return slices.Equal(have, want)
	}
	return product(have) == product(want)
}
