package raster

import (
	"slices"
	"testing"
)

func TestConvertOnce(t *testing.T) {
	converted := func(r *Raster) []float32 {
		out, err := r.ConvertOnce(t.Context(), Float32)
		if err != nil {
			t.Fatal(err)
		}
		return View[float32](out.Data)
	}
	r := &Raster{Type: Int32, Sizes: []int{3}, Data: Bytes([]int32{1, 2, 3})}
	if a, b := converted(r), converted(r); &a[0] == &b[0] {
		t.Error("samples that may change were converted only once")
	}
	r.KeepConversions()
	view, tail := *r, *r
	if a, b := converted(r), converted(&view); &a[0] != &b[0] || !slices.Equal(a, []float32{1, 2, 3}) {
		t.Errorf("two views have the conversions %p and %p, of %[1]v", a, b)
	}
	if tail.Data = r.Data[4:]; !slices.Equal(converted(&tail), []float32{2, 3}) {
		t.Errorf("a tail converts to %v", converted(&tail))
	}
}
