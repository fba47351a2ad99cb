package spatial

import (
	"math"
	"sync"

	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A Point is a position, with the number of the strand that has it.
type Point[R word.Real] struct {
	At    [3]R
	Owner int32
}

// Arrange orders points so that each node of a tree over them, with leaves of this
// size, is compact. The order does not depend on the number of workers.
func Arrange[R word.Real](points []Point[R], leafSize, workers int) {
	for i := range points {
		for axis, x := range points[i].At {
			if x*0 != 0 { // NaN or infinite: no sphere holds it, but it must have a place in the order
				points[i].At[axis] = R(math.Inf(1))
			}
		}
	}
	arrange(points, leafSize, workers)
}

// minShared is the fewest points that are worth another worker.
const minShared = 2048

func arrange[R word.Real](points []Point[R], leafSize, workers int) {
	if len(points) <= leafSize {
		return
	}
	middle := firstHalf((len(points)+leafSize-1)/leafSize) * leafSize
	divide(points, middle, longestAxis(points))
	if workers == 1 || len(points) < minShared {
		arrange(points[:middle], leafSize, 1)
		arrange(points[middle:], leafSize, 1)
		return
	}
	var group sync.WaitGroup
	group.Go(func() { arrange(points[middle:], leafSize, workers/2) })
	arrange(points[:middle], leafSize, workers-workers/2)
	group.Wait()
}

// longestAxis returns the axis along which a sample of the points varies most.
func longestAxis[R word.Real](points []Point[R]) (longest int) {
	var sum, squares [3]float64
	n := 0.0
	for i, origin := 0, points[len(points)/2].At; i < len(points); i += 1 + len(points)/32 {
		for axis, x := range &points[i].At {
			if d := float64(x - origin[axis]); d*0 == 0 {
				sum[axis], squares[axis] = sum[axis]+d, squares[axis]+float64(d*d)
			}
		}
		n++
	}
	for axis := range squares {
		if squares[axis] -= sum[axis] * sum[axis] / n; squares[axis] > squares[longest] {
			longest = axis
		}
	}
	return longest
}

// divide brings to the front the n points that are lowest along an axis.
func divide[R word.Real](points []Point[R], n, axis int) {
	seed := uint32(len(points))
	pick := func() R {
		seed = seed*1664525 + 1013904223
		return points[uint64(seed)*uint64(len(points))>>32].At[axis]
	}
	for n > 0 && n < len(points) {
		a, b, c := pick(), pick(), pick()
		pivot := max(min(a, b), min(max(a, b), c))
		lower := partition(points, axis, pivot, 1)
		if lower == 0 { // the pivot is the least, so take all that equal it
			if lower = partition(points, axis, pivot, 0); lower >= n {
				return
			}
		}
		if n < lower {
			points = points[:lower]
		} else {
			points, n = points[lower:], n-lower
		}
	}
}

// partition brings to the front the points below a pivot and, unless strict is 1,
// those at it. It returns their number.
func partition[R word.Real](points []Point[R], axis int, pivot R, strict uint32) (n int) {
	for i := range points {
		x := points[i].At[axis]
		points[i], points[n] = points[n], points[i]
		n += int(Bit(x < pivot) | Bit(x <= pivot)&^strict)
	}
	return n
}
