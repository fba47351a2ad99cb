package probe

import (
	"math"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

const maxTaps = 6

// Patch appends to dst the voxels around a position whose taps are not all in the
// image, width along each axis and x fastest. It reports whether the position is outside the field's domain.
func Patch[R word.Real](dst []R, g *Samples, border abi.Border, width int, position []R) (patch []R, outside bool) {
	reach := (width + 1) / 2
	var offsets [3][maxTaps]int
	taps := [3][]int{offsets[0][:1], offsets[1][:1], offsets[2][:1]}
	for axis, x := range position {
		size, stride := g.Grid.Size[axis], [3]int{g.components, g.Row, g.Plane}[axis]
		outside = outside || !(float64(x) >= float64(reach-1) && float64(x) <= float64(size-reach))
		taps[axis] = offsets[axis][:width]
		first := firstIndex(float64(x)) - int64(reach) + 1
		for tap := range taps[axis] {
			taps[axis][tap] = stride * bringInside(border, first+int64(tap), int64(size))
		}
	}
	switch g.Type {
	case abi.Uint8:
		return gather(dst, g.Uint8, &taps, g.components), outside
	case abi.Int16:
		return gather(dst, g.Int16, &taps, g.components), outside
	case abi.Uint16:
		return gather(dst, g.Uint16, &taps, g.components), outside
	case abi.Float32:
		return gather(dst, g.Float32, &taps, g.components), outside
	case abi.Float64:
		return gather(dst, g.Float64, &taps, g.components), outside
	}
	panic("unknown type of sample")
}

// firstIndex returns ⌊x⌋, or for a NaN or a huge x, some index on the same side.
func firstIndex(x float64) int64 {
	const far = 1 << 62
	if x >= -far {
		return int64(math.Floor(min(x, far)))
	}
	return -far
}

// bringInside returns the index that stands for i.
func bringInside(b abi.Border, i, size int64) int {
	switch {
	case 0 <= i && i < size:
	case b == abi.Wrap:
		i = (i%size + size) % size
	case b == abi.Mirror:
		i = (i%(2*size) + 2*size) % (2 * size)
		i = min(i, 2*size-1-i)
	case b == abi.Clamp || b == abi.NoBorder:
		i = max(0, min(i, size-1))
	}
	return int(i)
}

func gather[R word.Real, T Sample](dst []R, samples []T, taps *[3][]int, components int) []R {
	for _, z := range taps[2] {
		for _, y := range taps[1] {
			for _, x := range taps[0] {
				for _, v := range samples[z+y+x:][:components] {
					dst = append(dst, R(v))
				}
			}
		}
	}
	return dst
}
