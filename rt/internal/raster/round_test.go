package raster

import (
	"math"
	"slices"
	"testing"
)

// rounds checks that values become want, and that each of the misfits is refused in their midst.
func rounds[To, From Numeric](t *testing.T, values []From, want []To, misfits ...From) {
	t.Helper()
	got := make([]To, len(values))
	if at := (&Raster{Type: TypeOf[From](), Data: Bytes(values)}).Round(Bytes(got), TypeOf[To]()); at >= 0 || !slices.Equal(got, want) {
		t.Errorf("%v as %s gives %v and the misfit %d, want %v", values, TypeOf[To](), got, at, want)
	}
	for _, misfit := range misfits {
		many := make([]From, 3*chunk)
		many[chunk+5] = misfit
		if at := (&Raster{Type: TypeOf[From](), Data: Bytes(many)}).Round(Bytes(make([]To, len(many))), TypeOf[To]()); at != chunk+5 {
			t.Errorf("%v as %s gives the misfit %d", misfit, TypeOf[To](), at)
		}
	}
}

func TestRound(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	rounds(t, []float64{-0.49, 0.49999999999999994, 0.5, 1.5, 2.5, 255.49}, []uint8{0, 0, 1, 2, 3, 255}, -0.5, 255.5, nan, inf, -inf)
	rounds(t, []float32{-128.4, -2.5, -0.5, 127.4}, []int8{-128, -3, -1, 127}, -128.5, 127.5)
	rounds(t, []int32{0, 65535}, []uint16{0, 65535}, -1, 65536)
	rounds(t, []float32{-0x1p31, 0x1p31 - 128}, []int32{math.MinInt32, math.MaxInt32 - 127}, 0x1p31)
	rounds(t, []int64{math.MaxUint32}, []uint32{math.MaxUint32}, math.MaxUint32+1, math.MaxInt64, math.MinInt64)
	rounds(t, []float64{-0x1p63, 0x1p52 + 1, 0x1p63 - 1024}, []int64{math.MinInt64, 1<<52 + 1, 1<<63 - 1024}, 0x1p63, nan)
	rounds(t, []float64{0x1p64 - 2048}, []uint64{1<<64 - 2048}, 0x1p64, -1)
	rounds(t, []int64{1<<53 + 1, math.MaxInt64}, []uint64{1<<53 + 1, math.MaxInt64}, -1)
	rounds(t, []uint64{math.MaxInt64}, []int64{math.MaxInt64}, 1<<63)
	rounds(t, []int64{1<<60 + 1<<36 + 1}, []float32{1<<60 + 1<<37}) // by way of a float64 it would be a tie, and go down
	rounds(t, []float64{0.1, inf, 1e-60, 0x1.fffffefp127}, []float32{0.1, float32(inf), 0, math.MaxFloat32}, 0x1.ffffffp127, -1e39)
	rounds(t, []uint8{1}, []float64{1})
}

func BenchmarkRound(b *testing.B) {
	r, dst := &Raster{Type: Float32, Data: Bytes(slices.Repeat([]float32{1.5, 200.2}, 16<<10))}, make([]byte, 32<<10)
	b.SetBytes(int64(len(r.Data)))
	for b.Loop() {
		r.Round(dst, Uint8)
	}
}
