package filter

import "github.com/godiderot/diderot/rt/abi"

// An edge says what lies beyond the ends of an axis.
type edge struct {
	border  abi.Border
	outside []float64 // if not nil, this voxel does, whatever the border
}

// period returns after how many voxels a continued axis repeats, or 0 if it ends in constants.
func (e edge) period(size int) int {
	switch {
	case e.outside == nil && e.border == abi.Wrap:
		return size
	case e.outside == nil && e.border == abi.Mirror:
		return 2 * size
	}
	return 0
}

// farthest returns the greatest distance that a symmetric filter needs on an axis. Any two
// voxels that lie further off to both sides are the same as two within that distance.
func (e edge) farthest(size int) int {
	switch {
	case e.outside != nil:
		return size
	case e.period(size) == 0 || size == 1:
		return size - 1
	}
	return e.period(size) / 2
}

// inside returns the index that stands for i, if there is no outside voxel.
func (e edge) inside(i, size int) int {
	period := e.period(size)
	if period == 0 {
		return max(0, min(i, size-1))
	}
	if i < -period || i >= period {
		i %= period
	}
	if i < 0 {
		i += period
	}
	return min(i, 2*size-1-i)
}
