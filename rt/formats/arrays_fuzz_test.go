package formats

import (
	"path"
	"regexp"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/blosc"
)

func FuzzNumPy(f *testing.F)      { fuzzArrays(f, ".npy") }
func FuzzLegacyVTK(f *testing.F)  { fuzzArrays(f, ".vtk") }
func FuzzXMLVTK(f *testing.F)     { fuzzArrays(f, ".vti") }
func FuzzMRC(f *testing.F)        { fuzzArrays(f, ".mrc", ".rec") }
func FuzzMGH(f *testing.F)        { fuzzArrays(f, ".mgh", ".mgz") }
func FuzzPNM(f *testing.F)        { fuzzArrays(f, ".pbm", ".pgm", ".ppm", ".pfm") }
func FuzzPackedTIFF(f *testing.F) { fuzzArrays(f, ".tif") }

func useIfRead(t *testing.T, files fstest.MapFS, names ...string) {
	for _, name := range names {
		if img, err := rt.LoadImageFS(files, name); err == nil {
			use(t, img)
		}
	}
}

func fuzzArrays(f *testing.F, extensions ...string) {
	for name, file := range arrayFiles(f) {
		if slices.Contains(extensions, path.Ext(name)) {
			f.Add(file.Data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		useIfRead(t, fstest.MapFS{"a.mrc": {Data: data}}, "a.mrc", "a.mrc#volume=1,channel=0")
	})
}

func FuzzSlices(f *testing.F) {
	files := arrayFiles(f)
	f.Add("s9.tif", files["slices/s9.tif"].Data, "s10.tif", files["slices/s10.tif"].Data)
	f.Add("1.pgm", []byte("P2 1 2 9 1 2"), "2.pgm", []byte("P1 1 2 01"))
	f.Fuzz(func(t *testing.T, first string, a []byte, second string, b []byte) {
		useIfRead(t, fstest.MapFS{"f/s" + path.Base(first): {Data: a}, "f/s" + path.Base(second): {Data: b}}, "f")
	})
}

func FuzzZarr(f *testing.F) {
	files := arrayFiles(f)
	for _, names := range [][3]string{
		{"ome.zarr/zarr.json", "ome.zarr/0/zarr.json", "ome.zarr/0/c.0.0.0.0.0"},
		{"raw.zarr/.zgroup", "shards.zarr/zarr.json", "shards.zarr/c.0.0.0"},
		{"raw.zarr/.zgroup", "transposed.zarr/zarr.json", "transposed.zarr/0.0.0.0"},
		{"raw.zarr/.zgroup", "fortran.zarr/.zarray", "fortran.zarr/0.0.0"},
	} {
		f.Add(files[names[0]].Data, files[names[1]].Data, files[names[2]].Data)
	}
	large := regexp.MustCompile(`(?i)"shape"[^\]]*\d\d`) // an array with no chunks may rightly take long to fill
	f.Fuzz(func(t *testing.T, group, array, chunk []byte) {
		if large.Match(array) || large.Match(group) {
			return
		}
		files := fstest.MapFS{"a/zarr.json": {Data: group}, "a/0/.zarray": {Data: array}}
		for _, name := range []string{"c.0.0.0.0.0", "c.0.0.0", "0.0.0.0", "0.0.0"} {
			files["a/0/"+name] = &fstest.MapFile{Data: chunk}
		}
		useIfRead(t, files, "a", "a/0#volume=1,channel=1", "a#level=9")
	})
}

func FuzzBlosc(f *testing.F) {
	for name, file := range arrayFiles(f) {
		if path.Dir(name) == "blosc.zarr" {
			f.Add(file.Data)
		}
	}
	f.Fuzz(func(_ *testing.T, chunk []byte) {
		_, _ = blosc.Codec.Decode(make([]byte, 1<<10), chunk) // only a panic or a hang is a fault
	})
}
