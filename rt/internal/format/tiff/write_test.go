package tiff

import (
	"bytes"
	"testing"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestAStackPast4GiBIsBigTIFF(t *testing.T) {
	for slices, want := range map[int]uint64{1000: 4, 1025: 8} {
		plan, err := PlanFor(&raster.Raster{Type: raster.Float32, Sizes: []int{1024, 1024, slices}}, false)
		if err != nil {
			t.Fatal(err)
		}
		if all, err := directories(plan.Header()); err != nil || len(all) != slices || all[0].word != want {
			t.Errorf("%d slices give %d directories, or %v", slices, len(all), err)
		}
	}
	r := &raster.Raster{Type: raster.Uint8, Sizes: []int{2, 1, 3}, Data: []byte{1, 2, 3, 4, 5, 6}}
	plan, _ := PlanFor(r, false)
	big := plan.header(8, plan.forImageJ(), uint64(len(plan.header(8, plan.forImageJ(), 0))))
	if got, err := Read(payload.NewSource(bytes.NewReader(append(big, r.Data...))), &pick.Choice{}); err != nil || !bytes.Equal(got.Data, r.Data) {
		t.Errorf("got %v, or %v", got, err)
	}
}
