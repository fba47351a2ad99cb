package raster

import (
	"context"
	"iter"
	"math"
	"runtime"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// chunk is how many samples pass through float64 at a time. Going by way of
// float64 takes one loop for each type, where direct conversion would put one
// for each pair of types into every executable.
const chunk = 1024

// Convert returns r with samples of another type and the same values, or r
// itself if it has that type. On the way to an integer type, fractions are
// dropped, values out of range become the nearest in range, and NaN becomes 0.
func (r *Raster) Convert(ctx context.Context, to Type) (*Raster, error) {
	if to == r.Type {
		return r, nil
	}
	data, err := memory.Make[byte](r.Len() * to.Size())
	if err != nil {
		return nil, r.errorf("%w", err)
	}
	for start, values := range r.Floats() {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if r.Type != Uint64 || to != Int64 {
			StoreFloats(data[start*to.Size():], to, values)
			continue
		}
		for i, v := range View[uint64](r.Data)[start:][:len(values)] { // too wide for float64
			View[int64](data)[start+i] = int64(min(v, math.MaxInt64))
		}
	}
	return r.with(to, data), nil
}

// Range returns the least and the greatest finite sample, or NaN twice if there
// is none. It reads all of Data.
func (r *Raster) Range() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, values := range r.Floats() {
		for _, v := range values {
			if v < lo && !math.IsInf(v, 0) {
				lo = v
			}
			if v > hi && !math.IsInf(v, 0) {
				hi = v
			}
		}
	}
	if lo > hi {
		return math.NaN(), math.NaN()
	}
	return lo, hi
}

// Floats yields all the samples, some at a time, with the index of the first.
// The slice is reused.
func (r *Raster) Floats() iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		buf := make([]float64, min(chunk, r.Len()))
		for start := 0; start < r.Len(); start += chunk {
			values := buf[:min(chunk, r.Len()-start)]
			r.ReadFloats(values, start)
			if !yield(start, values) {
				return
			}
		}
	}
}

// ReadFloats fills dst with the samples from index start on.
func (r *Raster) ReadFloats(dst []float64, start int) {
	src := r.Data[start*r.Type.Size():][:len(dst)*r.Type.Size()]
	switch r.Type {
	case Uint8:
		cast(dst, src)
	case Int8:
		cast(dst, View[int8](src))
	case Uint16:
		cast(dst, View[uint16](src))
	case Int16:
		cast(dst, View[int16](src))
	case Uint32:
		cast(dst, View[uint32](src))
	case Int32:
		cast(dst, View[int32](src))
	case Uint64:
		cast(dst, View[uint64](src))
	case Int64:
		cast(dst, View[int64](src))
	case Float32:
		cast(dst, View[float32](src))
	case Float64:
		copy(dst, View[float64](src))
	default:
		panic("raster: unknown type of sample")
	}
	runtime.KeepAlive(r)
}

// StoreFloats writes values to the start of dst as samples of type t, by the
// rules of [Raster.Convert].
func StoreFloats(dst []byte, t Type, values []float64) {
	switch t {
	case Uint8:
		saturate(dst, values, 0, math.MaxUint8)
	case Int8:
		saturate(View[int8](dst), values, math.MinInt8, math.MaxInt8)
	case Uint16:
		saturate(View[uint16](dst), values, 0, math.MaxUint16)
	case Int16:
		saturate(View[int16](dst), values, math.MinInt16, math.MaxInt16)
	case Uint32:
		saturate(View[uint32](dst), values, 0, math.MaxUint32)
	case Int32:
		saturate(View[int32](dst), values, math.MinInt32, math.MaxInt32)
	case Uint64:
		saturate(View[uint64](dst), values, 0, math.MaxUint64)
	case Int64:
		saturate(View[int64](dst), values, math.MinInt64, math.MaxInt64)
	case Float32:
		cast(View[float32](dst), values)
	case Float64:
		copy(View[float64](dst), values)
	default:
		panic("raster: unknown type of sample")
	}
}

func cast[To, From Numeric](dst []To, src []From) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = To(v)
	}
}

// saturate exists because Go leaves a conversion out of range to the platform.
func saturate[T Numeric](dst []T, src []float64, lo, hi T) {
	dst = dst[:len(src)]
	for i, v := range src {
		switch {
		case v >= float64(hi):
			dst[i] = hi
		case v <= float64(lo):
			dst[i] = lo
		case math.IsNaN(v):
			dst[i] = 0
		default:
			dst[i] = T(v)
		}
	}
}
