package raster

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// TypeNames lists the sample types, for messages.
const TypeNames = "uint8, int8, uint16, int16, uint32, int32, uint64, int64, float32 or float64"

// ParseType returns the Type that has this name.
func ParseType(name string) (Type, error) {
	for t := range Type(len(types)) {
		if t.String() == name {
			return t, nil
		}
	}
	return 0, fmt.Errorf("unknown sample type %.40q; use %s", name, TypeNames)
}

// Limits returns the least and the greatest finite value of t, as text.
func (t Type) Limits() (lo, hi string) {
	switch unused := 64 - 8*t.Size(); {
	case t == Float32:
		return "-3.4e+38", "3.4e+38"
	case t == Float64:
		return "-1.8e+308", "1.8e+308"
	case t.IsSigned():
		return fmt.Sprint(int64(math.MinInt64) >> unused), fmt.Sprint(int64(math.MaxInt64) >> unused)
	default:
		return "0", fmt.Sprint(uint64(math.MaxUint64) >> unused)
	}
}

// SampleText returns the sample at an index, exactly. A real has no more digits than that takes.
func (r *Raster) SampleText(at int) string {
	var x [1]float64
	switch r.ReadFloats(x[:], at); {
	case r.Type == Int64:
		return strconv.FormatInt(View[int64](r.Data)[at], 10)
	case r.Type == Uint64:
		return strconv.FormatUint(View[uint64](r.Data)[at], 10)
	case r.Type.IsFloat():
		return strconv.FormatFloat(x[0], 'g', -1, 8*r.Type.Size())
	}
	return strconv.FormatInt(int64(x[0]), 10)
}

// Round writes r's samples to the start of dst, each as the nearest value of the type to. On the
// way to an integer type, halves go away from zero. It returns the index of the first sample
// that the type does not hold, and then dst is incomplete, or else -1.
func (r *Raster) Round(dst []byte, to Type) (misfit int) {
	// A 64-bit int may lose digits in a float64, so it goes directly where those would matter.
	switch isWide := r.Type == Int64 || r.Type == Uint64; {
	case r.Type == to:
		copy(dst, r.Data)
		return -1
	case isWide && (to == Int64 || to == Uint64):
		copy(dst, r.Data)
		return slices.IndexFunc(View[int64](r.Data), func(n int64) bool { return n < 0 })
	case r.Type == Int64 && to == Float32:
		cast(View[float32](dst), View[int64](r.Data))
		return -1
	case r.Type == Uint64 && to == Float32:
		cast(View[float32](dst), View[uint64](r.Data))
		return -1
	}
	for start, values := range r.Floats() {
		if at := roundFor(to, values); at >= 0 {
			return start + at
		}
		StoreFloats(dst[start*to.Size():], to, values)
	}
	return -1
}

// roundFor makes values whole if t is an integer type. It returns the index of the first that t
// does not hold, or -1.
func roundFor(t Type, values []float64) int {
	const (
		overflow  = 0x1.ffffffp127       // the least number that rounds to infinity as a float32
		belowHalf = 0x1.fffffffffffffp-2 // adding a whole half would carry this number itself up to 1
	)
	if t.IsFloat() {
		return slices.IndexFunc(values, func(x float64) bool { return t == Float32 && math.Abs(x) >= overflow && !math.IsInf(x, 0) })
	}
	lo, end := 0.0, math.Ldexp(1, 8*t.Size())
	if t.IsSigned() {
		lo, end = -end/2, end/2
	}
	for i, x := range values {
		x = math.Trunc(x + math.Copysign(belowHalf, x)) // math.Round, without its branches
		if values[i] = x; !(x >= lo && x < end) {
			return i
		}
	}
	return -1
}
