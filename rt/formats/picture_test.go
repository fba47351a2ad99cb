package formats

import (
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// levels returns those of a row of reals as a PNG, for a run that has read a picture of some bits or none.
func levels(t *testing.T, samples []float32, components, pictureBits int) []float64 {
	t.Helper()
	img, err := rt.NewImage(samples, []int{len(samples) / components, 1}, components)
	if err != nil {
		t.Fatal(err)
	}
	raster.Of(img).PictureBits = pictureBits
	if img, err = rt.LoadImage(saved(t, t.TempDir(), "a.png", img)); err != nil {
		t.Fatal(err)
	}
	return values(img)
}

func TestDefaultRangeOfPictures(t *testing.T) {
	shades := slices.Repeat([]float32{0, 0.2, 0.4}, 10)
	for name, c := range map[string]struct {
		samples          []float32
		components, bits int
		want             []float64 // of the first
	}{
		"a colour copy":      {[]float32{0, 1, 2, 200, 100, 50}, 3, 8, []float64{0, 1, 2, 200, 100, 50}},
		"a dark copy":        {[]float32{0, 1, 2}, 3, 8, []float64{0, 1, 2}},
		"a grey copy":        {[]float32{90, 100, 110}, 1, 8, []float64{90, 100, 110}},
		"a deep copy":        {[]float32{3, 300, 60000, 7}, 4, 16, []float64{3, 300, 60000, 7}},
		"a blurred picture":  {[]float32{90.2, 99.7, 110.1}, 1, 8, []float64{90, 100, 110}},
		"levels":             {[]float32{0.3, 99.7, 255.5}, 3, 0, []float64{0, 100, 255}},
		"highlights":         {append(shades, 1.5, 3, 80), 3, 8, []float64{0, 51, 102}},
		"shades":             {shades, 1, 8, []float64{0, 51, 102}},
		"a quantity":         {[]float32{1000, 1020, 1100}, 1, 0, []float64{0, 51, 255}},
		"a small signed one": {[]float32{-0.002, -0.001, 0.003}, 1, 0, []float64{0, 51, 255}},
	} {
		if got := levels(t, c.samples, c.components, c.bits); !slices.Equal(got[:len(c.want)], c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestASweepDoesNotJump(t *testing.T) {
	for _, bits := range []int{0, 8} {
		for _, components := range []int{1, 3} {
			last := -1.0
			for swept := -0.2; swept < 3; swept += 0.01 {
				got := levels(t, []float32{0.5, 0.6, float32(math.Round(100*swept) / 100)}, components, bits)[0]
				if last >= 0 && math.Abs(got-last) > 8 {
					t.Errorf("with %d components and %d bits, 0.5 jumps from %g to %g beside %.2f", components, bits, last, got, swept)
				}
				last = got
			}
		}
	}
}

func TestSavedPicturesEqualTheirSources(t *testing.T) {
	decode := func(path string) image.Image {
		f, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = f.Close() }() // it was only read
		picture, err := png.Decode(f)
		if err != nil {
			t.Fatal(err)
		}
		return picture
	}
	for _, name := range []string{"grey.png", "deep.png", "rgb.png", "rgba.png"} {
		source := rt.FromPicture(decode(filepath.Join(images, name)))
		if got := rt.FromPicture(decode(saved(t, t.TempDir(), name, source))); !slices.Equal(values(got), values(source)) {
			t.Errorf("%s: got %v, want %v", name, values(got), values(source))
		}
	}
}
