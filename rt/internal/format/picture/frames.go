package picture

import "github.com/godiderot/diderot/rt/internal/raster"

// Frames returns the sizes of each picture in a grid, and how many pictures there are. They lie
// along the last axis, unless the grid has fewer than three.
func Frames(sizes []int) (frame []int, count int) {
	if last := len(sizes) - 1; last >= 2 {
		return sizes[:last], sizes[last]
	}
	return sizes, 1
}

// Frame returns one of the [Frames] of s.
func Frame(s raster.Stored, index int) raster.Stored {
	sizes, count := Frames(s.Sizes)
	return s.Section(index*(s.Voxels()/count), sizes...)
}
