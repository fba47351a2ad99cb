package zarr

import (
	"iter"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A window is the part of an array or of a chunk that is wanted, and the place that it goes to.
type window struct {
	spans []span
	out   []byte // from the place of the window's first element on
}

// A span is a window's extent along one axis.
type span struct {
	from, count int
	step        int // in bytes of the output
}

// split yields the index of each chunk of this shape that w touches, and the window within it.
func (w window) split(shape []int) iter.Seq2[[]int, window] {
	return func(yield func([]int, window) bool) {
		index, spans := make([]int, len(shape)), make([]span, len(shape))
		var walk func(axis int, out []byte) bool
		walk = func(axis int, out []byte) bool {
			if axis == len(shape) {
				return yield(index, window{slices.Clone(spans), out})
			}
			whole, size := w.spans[axis], shape[axis]
			for done := 0; done < whole.count; done += spans[axis].count {
				at := whole.from + done
				index[axis], spans[axis] = at/size, span{at % size, min(size-at%size, whole.count-done), whole.step}
				if !walk(axis+1, out[done*whole.step:]) {
					return false
				}
			}
			return true
		}
		walk(0, w.out)
	}
}

// chunks returns the number of chunks that split yields.
func (w window) chunks(shape []int) int {
	n := 1
	for axis, s := range w.spans {
		n *= (s.from+s.count-1)/shape[axis] - s.from/shape[axis] + 1
	}
	return n
}

// A stride is one loop of a copy, with its steps in bytes.
type stride struct{ count, to, from int }

// take copies w's elements from a chunk of this shape. With no shape, each is the one in chunk.
func (w window) take(chunk []byte, shape []int, elementSize int) {
	var loops []stride
	step := elementSize
	for axis, s := range slices.Backward(w.spans) {
		loop := stride{count: s.count, to: s.step}
		if shape != nil {
			loop.from, chunk, step = step, chunk[s.from*step:], step*shape[axis]
		}
		if s.count > 1 {
			loops = append(loops, loop)
		}
	}
	slices.Reverse(loops)
	scatter(w.out, chunk, loops, elementSize)
}

func scatter(dst, src []byte, loops []stride, size int) {
	if len(loops) == 0 {
		copy(dst[:size], src)
		return
	}
	switch loop, innermost := loops[0], len(loops) == 1; {
	case innermost && loop.to == size && loop.from == size:
		copy(dst[:loop.count*size], src)
	case innermost && size == 1:
		scatterRow[uint8](dst, src, loop, size)
	case innermost && size == 2:
		scatterRow[uint16](dst, src, loop, size)
	case innermost && size == 4:
		scatterRow[uint32](dst, src, loop, size)
	default:
		for i := range loop.count {
			scatter(dst[i*loop.to:], src[i*loop.from:], loops[1:], size)
		}
	}
}

func scatterRow[T raster.Numeric](dst, src []byte, loop stride, size int) {
	to, from, toStep, fromStep := raster.View[T](dst), raster.View[T](src), loop.to/size, loop.from/size
	for i := range loop.count {
		to[i*toStep] = from[i*fromStep]
	}
}
