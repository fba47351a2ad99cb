package tiff

import (
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An axis is one that the pages run along: C for channels, T for times, or any other for slices.
type axis struct {
	letter rune
	size   int
}

func lettered(letter rune, size float64) axis {
	return axis{letter, int(max(1, min(size, raster.MaxAxisSize)))}
}

// sizes returns those of all axes of the samples, fastest first.
func (s *stack) sizes(page form) []int {
	sizes := []int{page.channels, page.width, page.height}
	for _, a := range s.axes {
		if a.size > 1 {
			sizes = append(sizes, a.size)
		}
	}
	return sizes
}

// arrange gives r its shape and its sizes. Channels are components of a voxel. So are times,
// unless there is just one slice and none of them is picked.
func (s *stack) arrange(r *raster.Raster, page form, choice *pick.Choice) (*raster.Raster, error) {
	thick := slices.DeleteFunc(slices.Clone(s.axes), func(a axis) bool { return a.size == 1 })
	find := func(letter rune) int { return slices.IndexFunc(thick, func(a axis) bool { return a.letter == letter }) }
	time, hasVolumes := find('T'), find('Z') >= 0 || choice.Volume != nil
	axes := []raster.Axis{{Size: page.channels, Component: true}, {Size: page.width}, {Size: page.height}}
	for _, a := range thick {
		axes = append(axes, raster.Axis{Size: a.size, Component: a.letter == 'C' || a.letter == 'T' && hasVolumes})
	}
	r, err := r.Arrange(axes)
	switch {
	case err != nil:
		return nil, err
	case time < 0 || !hasVolumes:
		r.Volumes = 1
	case find('C') < time:
		r.Volumes = thick[time].size
	case choice.Volume != nil || choice.Channel != nil: // picking needs the times first
		channels, times := r.Shape[0], r.Shape[1]
		r.Shape[0], r.Shape[1], r.Volumes = times, channels, times
		return r.Permute([]int{r.Components() / times / channels, times, channels, r.Voxels()}, []int{0, 2, 1, 3})
	}
	return r, nil
}
