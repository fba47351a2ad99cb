package programs

import (
	"image"
	"image/color"
	"image/png"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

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

// drawn returns the box around the pixels that differ from the corner's.
func drawn(picture image.Image) (box image.Rectangle) {
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if channels(picture.At(x, y)).minus(channels(picture.At(0, 0))).length() > 0.04 {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

// isFramed reports whether what a picture shows is whole, large and centred.
func isFramed(picture image.Image) bool {
	box, size := drawn(picture), picture.Bounds().Size()
	side, off := min(size.X, size.Y), box.Min.Add(box.Max).Sub(size)
	return box.In(picture.Bounds().Inset(1)) && max(box.Dx(), box.Dy()) >= side/2 && math.Hypot(float64(off.X), float64(off.Y))/2 <= 0.08*float64(side)
}

// checkPicture checks that a picture frames its object, or is a slice of the knot, and is the one in docs/.
func checkPicture(t *testing.T, path string) {
	t.Helper()
	name := filepath.Base(path)
	got, shownPath := readPicture(t, path), filepath.Join(root, "docs", name)
	if name == "slice.png" {
		cutsTheKnot(t, got)
	} else if !isFramed(got) {
		t.Errorf("%s fills %v, which is not whole, large and centred", name, drawn(got))
	}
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

// fromKnot returns how far a point is from the curve of the sample knot.
func fromKnot(p vec3) float64 {
	const points = 400
	nearest := math.Inf(1)
	for i := range points {
		angle := 2 * math.Pi * float64(i) / points
		radius := 0.55 + 0.26*math.Cos(3*angle)
		nearest = min(nearest, p.minus(vec3{radius * math.Cos(2*angle), radius * math.Sin(2*angle), 0.3 * math.Sin(3*angle)}).length())
	}
	return nearest
}

// cutsTheKnot checks that a picture of the square from -1.2 to 1.2 is bright on the knot, and black far from it.
func cutsTheKnot(t *testing.T, picture image.Image) {
	t.Helper()
	size := picture.Bounds().Dx()
	for row := 0; row < size; row += 3 {
		for col := 0; col < size; col += 3 {
			nearest := fromKnot(vec3{float64(2*col + 1 - size), float64(size - 2*row - 1), 0}.times(1.2 / float64(size)))
			if brightness := channels(picture.At(col, row)).length(); nearest < 0.03 && brightness < 1 || nearest > 0.36 && brightness > 0.05 {
				t.Fatalf("the pixel (%d, %d) is %.2f from the knot, and has the brightness %.2f", col, row, nearest, brightness)
			}
		}
	}
}

// liesOnTheKnot checks that there are many points, and that all but those where two arcs meet are on one tube around the knot.
func liesOnTheKnot(t *testing.T, coordinates []float64) {
	t.Helper()
	const voxel = 0.038
	var distances []float64
	for point := range slices.Chunk(coordinates, 3) {
		distances = append(distances, fromKnot(vec3(point)))
	}
	if slices.Sort(distances); len(distances) < 1000 || distances[len(distances)*9/10]-distances[0] > voxel {
		t.Errorf("%d points do not lie on one surface", len(distances))
	}
}
