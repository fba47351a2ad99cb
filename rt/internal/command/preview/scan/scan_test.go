package scan

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/godiderot/diderot/rt/internal/command/preview/survey"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// counting returns a Scan whose samples are 0, 1, 2 and so on.
func counting(t *testing.T, r raster.Raster) *Scan {
	t.Helper()
	samples := make([]float32, r.Voxels()*r.Components())
	for i := range samples {
		samples[i] = float32(i)
	}
	r.Type, r.Data = raster.Float32, raster.Bytes(samples)
	s, err := New(&r)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func want(t *testing.T, want string, got ...any) {
	t.Helper()
	if text := fmt.Sprintln(got...); text != want+"\n" {
		t.Errorf("got  %swant %s", text, want)
	}
}

func TestAxesBeyondSpace(t *testing.T) {
	for _, c := range []struct {
		image raster.Raster
		want  string // the sizes, the number of planes, the channel, and the values of the second voxel
	}{
		{raster.Raster{Sizes: []int{5, 6, 7}, Loose: true}, "[5 6 7] 3 component-0 [1]"},
		{raster.Raster{Sizes: []int{3, 6, 7}, Loose: true}, "[6 7] 1 component-0 [3 4 5]"},
		{raster.Raster{Sizes: []int{2, 50}, Loose: true}, "[50] 0 component-0 [2 3]"},
		{raster.Raster{Sizes: []int{6, 7, 8, 9}, Loose: true}, "[7 8 9] 3 component-0 [6 7 8 9 10 11]"},
		{raster.Raster{Sizes: []int{5, 5, 4, 2}, Loose: true}, "[5 5 4] 3 component-0 [1 101]"},
		{raster.Raster{Sizes: []int{2, 2, 2, 3}, Shape: []int{2}}, "[2 2 2] 3 component-0 [2 3 18 19 34 35]"},
		{raster.Raster{Sizes: []int{2, 1, 2, 1, 2}}, "[2 2 2] 3 component-0 [1]"},
		{raster.Raster{Sizes: []int{2, 1, 2}}, "[2 1 2] 1 component-0 [1]"},
		{raster.Raster{Sizes: []int{2, 2, 2}, Shape: []int{3}, Kind: "vector"}, "[2 2 2] 3 norm [3 4 5]"},
		{raster.Raster{Sizes: []int{2, 2}, Shape: []int{3}, Kind: "RGB-color"}, "[2 2] 1 colour [3 4 5]"},
	} {
		s := counting(t, c.image)
		v, err := s.Voxel(Place{Index: []int{1, 0, 0}[:len(s.Sizes)]})
		if err != nil {
			t.Fatal(err)
		}
		want(t, c.want, s.Sizes, len(s.Planes), s.Channel, v.Values)
	}
}

func TestPlanes(t *testing.T) {
	type v = raster.Vec3
	planes := func(sizes []int, space string, steps ...v) (text []string) {
		for _, p := range counting(t, raster.Raster{Sizes: sizes, Orientation: raster.Oriented(space, v{}, steps...)}).Planes {
			text = append(text, fmt.Sprintf("%s %v %.3g", p.Name, p.Axes, [4]float64{0 + p.Steps[0][0], p.Steps[0][1], 0 + p.Steps[1][0], p.Steps[1][1]}))
		}
		return text
	}
	cube := []int{2, 2, 2}
	want(t, "[axial [0 1] [1 0 0 2] coronal [0 2] [1 0 0 -3] sagittal [1 2] [2 0 0 -3]]", planes(cube, raster.LPS, v{1, 0, 0}, v{0, 2, 0}, v{0, 0, 3}))
	want(t, "[axial [0 1] [-1 0 0 -2] coronal [0 2] [-1 0 0 -3] sagittal [1 2] [-2 0 0 -3]]", planes(cube, raster.RAS, v{1, 0, 0}, v{0, 2, 0}, v{0, 0, 3}))
	want(t, "[xy [0 1] [1 0 0 2] xz [0 2] [1 0 0 -3] yz [1 2] [2 0 0 -3]]", planes(cube, "", v{1, 0, 0}, v{0, 2, 0}, v{0, 0, 3}))
	// This one was taken in sagittal slices.
	want(t, "[axial [2 0] [-3 0 0 1] coronal [2 1] [-3 0 0 2] sagittal [0 1] [1 0 0 2]]", planes(cube, raster.LPS, v{0, 1, 0}, v{0, 0, -2}, v{-3, 0, 0}))
	// A tilted gantry shears the sagittal plane.
	want(t, "[axial [0 1] [1 0 0 5] coronal [0 2] [1 0 0 -5] sagittal [1 2] [5 0 3 -4]]", planes(cube, raster.LPS, v{1, 0, 0}, v{0, 4, 3}, v{0, 0, 5}))
	want(t, "[coronal [0 1] [1 0 0 2]]", planes([]int{2, 2}, raster.LPS, v{1, 0, 0}, v{0, 0, -2}))
}

func TestANIfTIWithNoFormHasNoSides(t *testing.T) {
	for form, wanted := range []string{"xy [   ]", "axial [R L A P]"} {
		place := raster.Oriented(raster.RAS, raster.Vec3{}, raster.Vec3{1, 0, 0}, raster.Vec3{0, 1, 0}, raster.Vec3{0, 0, 1})
		place.Labels = &raster.Labels{Form: int64(form)}
		plane := counting(t, raster.Raster{Sizes: []int{2, 2, 2}, Orientation: place}).Planes[0]
		want(t, wanted, plane.Name, plane.Sides)
	}
}

func TestPixels(t *testing.T) {
	s := counting(t, raster.Raster{Sizes: []int{2, 2, 2}})
	raster.View[float32](s.image.Data)[0] = float32(math.NaN())
	row := func(s *Scan, c Cut) []byte {
		t.Helper()
		c.Across, c.Height = [2]float64{0.5, 0}, 1
		pixels, err := s.Pixels(c)
		if err != nil {
			t.Fatal(err)
		}
		return pixels
	}
	tenfold := [2]float64{0, 25.5}
	want(t, "[0 0 0 0 60 60 60 255 60 60 60 255 70 70 70 255 70 70 70 255 0 0 0 0]", row(s, Cut{Slice: 1, Corner: [2]float64{-1, 1}, Width: 6, Range: tenfold}))
	want(t, "[50 50 50 255 55 55 55 255]", row(s, Cut{Slice: 1, Corner: [2]float64{0, 0.5}, Width: 2, Range: tenfold, IsSmooth: true}))
	want(t, "[0 0 0 255 10 10 10 255]", row(s, Cut{Width: 2, Range: tenfold, IsSmooth: true}))
	want(t, "[205 205 205 255]", row(s, Cut{Plane: 2, Slice: 1, Corner: [2]float64{0, 1}, Width: 1, Range: [2]float64{25.5, 0}}))
	colours := counting(t, raster.Raster{Sizes: []int{2, 2}, Shape: []int{4}})
	want(t, "[40 50 60 255]", row(colours, Cut{Corner: [2]float64{1, 0}, Width: 1, Channel: survey.Colour, Range: tenfold}))

	for _, bad := range []func(*Cut){
		func(c *Cut) { c.Plane = 3 }, func(c *Cut) { c.Slice = -1 }, func(c *Cut) { c.Slice = 2 }, func(c *Cut) { c.Width = 0 },
		func(c *Cut) { c.Height = 1 << 30 }, func(c *Cut) { c.Range[1] = 0 }, func(c *Cut) { c.Channel = 1 }, func(c *Cut) { c.Channel = survey.Colour },
	} {
		c := Cut{Width: 1, Height: 1, Range: tenfold}
		bad(&c)
		if _, err := s.Pixels(c); err == nil {
			t.Errorf("%+v is not refused", c)
		}
	}
}

func TestScalarsLieWhereTheScanDoes(t *testing.T) {
	place := raster.Oriented(raster.RAS, raster.Vec3{1, 2, 3}, raster.Vec3{0, 1, 0}, raster.Vec3{2, 0, 0}, raster.Vec3{0, 0, 3})
	path := filepath.Join(t.TempDir(), "norm.nrrd")
	if err := counting(t, raster.Raster{Sizes: []int{2, 2, 2}, Shape: []int{2}, Orientation: place}).SaveScalars(path, survey.Norm); err != nil {
		t.Fatal(err)
	}
	s, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	v, err := s.Voxel(Place{Index: []int{0, 1, 0}})
	want(t, fmt.Sprint("RAS [3 2 3] [", float32(math.Hypot(4, 5)), "] <nil>"), v.Frame, v.Position, v.Values, err)
}
