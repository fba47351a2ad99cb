package formats

import (
	"bytes"
	"errors"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/load"
)

func TestChangedZarr(t *testing.T) {
	replace := func(name, old, text string) func(fstest.MapFS) {
		return func(files fstest.MapFS) {
			files[name].Data = bytes.Replace(files[name].Data, []byte(old), []byte(text), 1)
		}
	}
	fixtures := arrayFixtures(t)
	for _, test := range []struct {
		name, error string
		change      func(fstest.MapFS)
	}{
		{"raw.zarr", "", replace("raw.zarr/0/0/.zarray", "dimension_separator", "unknown")},
		{"fortran.zarr", "", replace("fortran.zarr/.zattrs", "{}", "\ufeff{\"well\": \"A1\",\r\n\"mean\": NaN}")},
		{"ome.zarr#volume=1", "", func(files fstest.MapFS) { files["ome.zarr/0/c.0.0.0.0.0"].Data = nil }},
		{"ome.zarr", "in 0/c.0.0.0.0.0: ", func(files fstest.MapFS) { files["ome.zarr/0/c.0.0.0.0.0"].Data = nil }},
		{"ome.zarr", "NAME#level=1: level 0 is 4 x 3 x 2000000000", func(files fstest.MapFS) {
			replace("ome.zarr/0/zarr.json", "3,\n    2,", "3000,\n    2000000000,")(files)
		}},
		{"shards.zarr", "CRC-32C is wrong", func(files fstest.MapFS) { files["shards.zarr/c.0.0.0"].Data[0]++ }},
		{"fortran.zarr", `the codec "lzma" is not supported`, replace("fortran.zarr/.zarray", "lz4", "lzma")},
		{"fortran.zarr", "in .zarray: line 1 is not JSON", replace("fortran.zarr/.zarray", "{", "{,")},
		{"raw.zarr", "several images; name one of its folders: 0, 1", func(files fstest.MapFS) { files["raw.zarr/1/.zgroup"] = files["raw.zarr/.zgroup"] }},
		{"raw.zarr", "such as its folder B/2/0", replace("raw.zarr/.zattrs", "{", `{"plate": {"wells": [{"path": "B/2"}]},`)},
	} {
		files, want := arrayFiles(t), fixtures[test.name]
		test.change(files)
		want.Error = test.error
		want.expect(t, test.name)(rt.LoadImageFS(files, test.name))
	}
}

func TestFillValues(t *testing.T) {
	for fields, want := range map[string]float64{
		`"<f4", "fill_value": "-Infinity"`: math.Inf(-1), `">f2", "fill_value": 2.5`: 2.5, `"<f4", "fill_value": "0x3fc00000"`: 1.5,
		`">i8", "fill_value": -3`: -3, `"|b1", "fill_value": true`: 1, `"<u2", "fill_value": null`: 0,
	} {
		text := `{"zarr_format": 2, "shape": [3], "chunks": [2], "dtype": ` + fields + "}"
		img, err := rt.LoadImageFS(fstest.MapFS{"a/.zarray": {Data: []byte(text)}}, "a")
		if err != nil || !slices.Equal(values(img), []float64{want, want, want}) {
			t.Errorf("%s: got %v, %v", fields, img, err)
		}
	}
}

// Datalad leaves such links for the files that it has not fetched.
func TestABrokenLinkIsNoMissingChunk(t *testing.T) {
	for _, name := range []string{"0/0/0/0/0/0/0", "0/0/0"} {
		dir := filepath.Join(t.TempDir(), "a")
		link := filepath.Join(dir, name)
		if err := errors.Join(os.CopyFS(dir, os.DirFS(arrays+"/raw.zarr")), os.RemoveAll(link), os.Symlink("absent", link)); err != nil {
			t.Skip(err)
		}
		fixture{Error: "a link to a file that does not exist"}.expect(t, name)(rt.LoadImage(dir))
	}
}

// An object store has the same error for whatever it cannot open.
func TestZarrInAnObjectStore(t *testing.T) {
	files, failing := arrayFiles(t), ""
	store := load.FileSystem{
		Split: path.Split, Join: func(dir, name string) string { return path.Join(dir, name) },
		Stat: func(string) (fs.FileInfo, error) { return nil, errors.ErrUnsupported },
		Open: func(name string) (fs.File, error) {
			if f, err := files.Open(name); err == nil && name != failing {
				return f, nil
			}
			return nil, errors.New("the request failed")
		},
		List: func(folder string) (names []string, _ error) {
			for name := range files {
				if rest, ok := strings.CutPrefix(name, folder+"/"); ok {
					names = append(names, strings.SplitAfter(rest, "/")[0])
				}
			}
			return slices.Compact(slices.Sorted(slices.Values(names))), nil
		},
	}
	delete(files, "blosc.zarr/0.0.0")
	if r, err := store.Load("blosc.zarr"); err != nil || r.Data[0] != 0 || slices.Max(r.Data) == 0 {
		t.Errorf("with a missing chunk: %v", err)
	}
	if _, err := store.Load("raw.zarr"); err != nil {
		t.Error(err)
	}
	failing = "blosc.zarr/1.0.0"
	if _, err := store.Load("blosc.zarr"); err == nil || !strings.Contains(err.Error(), "in 1.0.0: the request failed") {
		t.Errorf("with a failing chunk: got %v", err)
	}
}
