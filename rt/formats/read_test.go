package formats

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/raster"
)

const images = "../../testdata/images"

// A fixture is what make.py says of a file that it has written.
type fixture struct {
	Error, Unit                 string
	Sizes, Shape, Stored        []int
	Space                       rt.Space
	Origin                      []float64
	Directions                  [][]float64
	Slope, Intercept, Tolerance float64
	Modulo                      int
}

func fixtures(t testing.TB) (all map[string]fixture) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(images, "expected.json"))
	if err == nil {
		err = json.Unmarshal(text, &all)
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func values(img *rt.Image) []float64 {
	r := raster.Of(img)
	all := make([]float64, r.Len())
	r.ReadFloats(all, 0)
	return all
}

func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= tolerance })
}

// place returns an image's origin and directions in one list.
func place(img *rt.Image) []float64 {
	origin, directions := img.Placement()
	return slices.Concat(origin, slices.Concat(directions...))
}

func (f fixture) values() (all []float64) {
	sizes, components := append(slices.Clone(f.Sizes), 1), (&raster.Raster{Shape: f.Shape}).Components()
	for voxel := range sizes[0] * sizes[1] * sizes[2] {
		for c := range components {
			if f.Stored != nil {
				c = f.Stored[c]
			}
			stored := (1 + voxel%sizes[0] + 5*(voxel/sizes[0]%sizes[1]) + 20*(voxel/sizes[0]/sizes[1]) + 50*c) % cmp.Or(f.Modulo, 251)
			all = append(all, cmp.Or(f.Slope, 1)*float64(stored)+f.Intercept)
		}
	}
	return all
}

func (f fixture) check(img *rt.Image) error {
	identity := (&raster.Raster{Sizes: f.Sizes}).Placement()
	if f.Origin == nil {
		f.Origin = identity.Origin
	}
	if f.Directions == nil {
		f.Directions = identity.Directions
	}
	switch want := slices.Concat(f.Origin, slices.Concat(f.Directions...)); {
	case !slices.Equal(img.Sizes(), f.Sizes) || !slices.Equal(img.Shape(), f.Shape):
		return fmt.Errorf("got the sizes %v and the shape %v", img.Sizes(), img.Shape())
	case img.Space() != f.Space || !near(place(img), want, 1e-5):
		return fmt.Errorf("got %q %v, want %q %v", img.Space(), place(img), f.Space, want)
	case f.Unit != "" && img.Unit() != f.Unit:
		return fmt.Errorf("got the unit %q, want %s", img.Unit(), f.Unit)
	case !near(values(img), f.values(), f.Tolerance):
		return fmt.Errorf("got %v, want %v", values(img), f.values())
	}
	return nil
}

func TestReadsWhatOthersWrite(t *testing.T) {
	for name, f := range fixtures(t) {
		for _, load := range []func() (*rt.Image, error){
			func() (*rt.Image, error) { return rt.LoadImage(filepath.Join(images, name)) },
			func() (*rt.Image, error) { return rt.LoadImageFS(os.DirFS(images), name) },
		} {
			img, err := load()
			switch {
			case f.Error != "" && (err == nil || !strings.Contains(err.Error(), name+": ") || !strings.Contains(err.Error(), f.Error)):
				t.Errorf("%s: got %v, want an error with its name and %q", name, err, f.Error)
			case f.Error != "":
			case err != nil:
				t.Error(err)
			case f.check(img) != nil:
				t.Errorf("%s: %v", name, f.check(img))
			}
		}
	}
}

// A file that is cut short anywhere gives an error, or else has lost nothing that matters.
func TestTruncatedFiles(t *testing.T) {
	for name, f := range fixtures(t) {
		data, err := os.ReadFile(filepath.Join(images, name))
		if err != nil || f.Error != "" { // a folder
			continue
		}
		for size := range len(data) {
			if img, err := rt.ReadImage(bytes.NewReader(data[:size])); err == nil && f.check(img) != nil {
				t.Errorf("%s, cut to %d bytes: %v", name, size, f.check(img))
				break
			}
		}
	}
}
