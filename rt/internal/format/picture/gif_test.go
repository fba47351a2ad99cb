package picture

import (
	"bytes"
	"image/gif"
	"math"
	"testing"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestAFilmOfManyColoursKeepsThemClosely(t *testing.T) {
	r := &raster.Raster{Type: raster.Uint8, Shape: []int{4}, Sizes: []int{64, 64, 3}}
	for i := range r.Voxels() {
		x, y := byte(i%64), byte(i/64%64)
		r.Data = append(r.Data, 4*x, 2*y, x+y, 255*min(1, x))
	}
	var file bytes.Buffer
	if err := WriteGIF(&file, raster.Stored{Raster: r}, Scale{white: 255}); err != nil {
		t.Fatal(err)
	}
	film, err := gif.DecodeAll(&file)
	if err != nil || len(film.Image) != 3 {
		t.Fatal(err)
	}
	for i := range r.Voxels() {
		red, green, blue, alpha := film.Image[i/64/64].At(i%64, i/64%64).RGBA()
		want := r.Data[4*i:][:4]
		for k, got := range []uint32{red, green, blue, alpha} {
			if (k == 3 || want[3] > 0) && math.Abs(float64(got>>8)-float64(want[k])) > 12 {
				t.Fatalf("component %d of pixel %d is %d, want %d", k, i, got>>8, want[k])
			}
		}
	}
}
