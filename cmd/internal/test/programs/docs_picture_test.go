package programs

import (
	"image"
	"image/color"
	"image/png"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// knotViews says, for each picture of the README and the tutorial, how far a pixel is from a point
// of the knot. All of them look down on the square from -1 to 1.
var knotViews = map[string]func(offset vec3) float64{
	"edges.png":     func(offset vec3) float64 { return 0.8 * projectedLength(offset) }, // a sum shows the knot's faint rim too
	"slice.png":     vec3.length,
	"brightest.png": projectedLength,
	"shaded.png":    projectedLength,
}

func projectedLength(v vec3) float64 { return math.Hypot(v[0], v[1]) }

func readPicture(t *testing.T, path string) image.Image {
	t.Helper()
	picture, err := png.Decode(strings.NewReader(readFile(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func channels(c color.Color) vec3 {
	r, g, b, _ := c.RGBA()
	return vec3{float64(r), float64(g), float64(b)}.times(1.0 / 0xffff)
}

// checkPicture checks that a picture shows the knot, and is the one in docs/.
func checkPicture(t *testing.T, path string) {
	t.Helper()
	name := filepath.Base(path)
	if knotViews[name] == nil {
		t.Fatalf("nothing is known of %s", name)
	}
	got, shownPath := readPicture(t, path), filepath.Join(root, "docs", name)
	showsKnot(t, got, knotViews[name])
	if *update {
		writeFile(t, shownPath, readFile(t, path))
	}
	shown := readPicture(t, shownPath)
	if shown.Bounds() != got.Bounds() {
		t.Fatalf("docs/%s has another size; %s", name, rerun)
	}
	for y := range got.Bounds().Dy() {
		for x := range got.Bounds().Dx() {
			if channels(got.At(x, y)).minus(channels(shown.At(x, y))).length() > 0.03 {
				t.Fatalf("docs/%s differs at (%d, %d); %s", name, x, y, rerun)
			}
		}
	}
}

// showsKnot checks that pixels are bright on the knot, and black far from it.
func showsKnot(t *testing.T, picture image.Image, distance func(vec3) float64) {
	t.Helper()
	var knot [200]vec3
	for i := range knot {
		angle := 2 * math.Pi * float64(i) / float64(len(knot))
		radius := 0.55 + 0.26*math.Cos(3*angle)
		knot[i] = vec3{radius * math.Cos(2*angle), radius * math.Sin(2*angle), 0.3 * math.Sin(3*angle)}
	}
	size := picture.Bounds().Dx()
	for row := 0; row < size; row += 3 {
		for col := 0; col < size; col += 3 {
			p := vec3{float64(2*col+1-size) / float64(size), float64(size-2*row-1) / float64(size), 0}
			nearest := math.Inf(1)
			for _, q := range knot {
				nearest = min(nearest, distance(p.minus(q)))
			}
			if brightness := channels(picture.At(col, row)).length(); nearest < 0.03 && brightness < 0.2 || nearest > 0.36 && brightness > 0.05 {
				t.Fatalf("the pixel (%d, %d) is %.2f from the knot, and has the brightness %.2f", col, row, nearest, brightness)
			}
		}
	}
}
