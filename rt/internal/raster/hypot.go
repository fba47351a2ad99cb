package raster

import "math"

// Hypot returns √(x² + y²) without overflow or underflow on the way. Unlike math.Hypot, it has
// the same bits on every machine.
func Hypot(x, y float64) float64 {
	lesser, greater := min(math.Abs(x), math.Abs(y)), max(math.Abs(x), math.Abs(y))
	if lesser == 0 || math.IsInf(greater, 0) {
		return greater
	}
	ratio := lesser / greater
	return float64(greater * math.Sqrt(1+float64(ratio*ratio)))
}
