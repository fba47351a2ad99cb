package formats

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func FuzzNIfTI(f *testing.F)  { fuzz(f, "*.nii", "*.hdr") }
func FuzzTIFF(f *testing.F)   { fuzz(f, "*.tif") }
func FuzzBitmap(f *testing.F) { fuzz(f, "*.png", "*.jpg") }

func seeds(f *testing.F, patterns ...string) (all [][]byte) {
	f.Helper()
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join(images, pattern)) // the patterns are valid
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			all = append(all, data)
		}
	}
	return all
}

func fuzz(f *testing.F, patterns ...string) {
	for _, data := range seeds(f, patterns...) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if img, err := rt.LoadImageFS(fstest.MapFS{"a.hdr": {Data: data}, "a.img": {Data: bytes.Repeat([]byte{1}, 200)}}, "a.hdr"); err == nil {
			use(t, img)
		}
	})
}

func FuzzDICOM(f *testing.F) {
	all := seeds(f, "*.dcm", "série ct/*", "gap/*", "times/*", "mosaics/*", "compressed/*.dcm")
	for i, data := range all {
		f.Add(data, all[(i+1)%len(all)])
	}
	f.Fuzz(func(t *testing.T, a, b []byte) {
		for _, name := range []string{"series", "series/a"} {
			if img, err := rt.LoadImageFS(fstest.MapFS{"series/a": {Data: a}, "series/b": {Data: b}}, name); err == nil {
				use(t, img)
			}
		}
	})
}

// use does what a command may do with an image that has been read.
func use(t *testing.T, img *rt.Image) {
	t.Helper()
	r := raster.Of(img)
	if err := r.Validate(); err != nil {
		t.Fatal(err)
	}
	if len(r.Data) > 1<<16 {
		return
	}
	Describe(img)
	for _, name := range []string{".nrrd", ".nii"} {
		if err := save.Encode(io.Discard, name, raster.Stored{Raster: r}, save.Options{}); err != nil {
			t.Error(err)
		}
	}
}
