package formats

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
	"github.com/godiderot/diderot/rt/internal/format/npy"
	"github.com/godiderot/diderot/rt/internal/raster"
)

const arrays = "../../testdata/arrays"

// arrayFiles returns the files of the fixtures, for a test to change.
func arrayFiles(t testing.TB) fstest.MapFS {
	t.Helper()
	files := fstest.MapFS{}
	err := fs.WalkDir(os.DirFS(arrays), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = &fstest.MapFile{}
			files[name].Data, err = os.ReadFile(filepath.Join(arrays, name))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func arrayFixtures(t testing.TB) (all map[string]fixture) {
	t.Helper()
	if err := json.Unmarshal(arrayFiles(t)["expected.json"].Data, &all); err != nil {
		t.Fatal(err)
	}
	return all
}

// expect checks the result of loading an image.
func (f fixture) expect(t *testing.T, name string) func(*rt.Image, error) {
	return func(img *rt.Image, err error) {
		t.Helper()
		switch {
		case f.Error != "" && (err == nil || !strings.Contains(err.Error(), f.Error)):
			t.Errorf("%s: got %v, want an error with %q", name, err, f.Error)
		case f.Error != "":
		case err != nil:
			t.Error(err)
		case f.check(img) != nil:
			t.Errorf("%s: %v", name, f.check(img))
		}
	}
}

func TestReadsArraysThatOthersWrite(t *testing.T) {
	for name, f := range arrayFixtures(t) {
		f.expect(t, name)(rt.LoadImage(filepath.Join(arrays, name)))
		f.expect(t, name)(rt.LoadImageFS(os.DirFS(arrays), name))
	}
}

// A file that is cut short anywhere gives an error, or else has lost nothing that matters.
func TestTruncatedArrays(t *testing.T) {
	all, fixtures := arrayFiles(t), arrayFixtures(t)
	for name, file := range all {
		image, _, _ := strings.Cut(name, "/")
		f, known := fixtures[image]
		if !known || f.Error != "" || name == "colours.vtk" || name == "cells.vtk" { // they hold an image even without their ends
			continue
		}
		files, whole := maps.Clone(all), file.Data
		maps.DeleteFunc(files, func(name string, _ *fstest.MapFile) bool { return !strings.HasPrefix(name, image) })
		for size := 0; size < len(whole); size += 1 + len(whole)/100 {
			files[name] = &fstest.MapFile{Data: whole[:size]}
			if img, err := rt.LoadImageFS(files, image); err == nil && f.check(img) != nil {
				t.Errorf("%s, cut to %d bytes: %v", name, size, f.check(img))
				break
			}
		}
	}
}

func TestNumPyReadsBackUnderItsType(t *testing.T) {
	for _, want := range []raster.Raster{
		{Sizes: []int{3, 3, 3}}, {Sizes: []int{3, 3}, Shape: []int{3}}, {Sizes: []int{4, 1}, Shape: []int{3, 3}},
		{Sizes: []int{2, 3, 4}, Shape: []int{3, 2}}, {Sizes: []int{1}, Shape: []int{2}}, {Sizes: []int{5}, Shape: []int{2, 2}},
	} {
		want.Data = make([]byte, want.Voxels()*want.Components())
		for i := range want.Data {
			want.Data[i] = byte(i)
		}
		img, err := rt.ReadImage(bytes.NewReader(append(npy.Header(&want), want.Data...)))
		if err != nil {
			t.Fatal(err)
		}
		got, err := raster.Of(img).Fit(len(want.Sizes), want.Shape)
		if err != nil || !slices.Equal(got.Sizes, want.Sizes) || !bytes.Equal(got.Data, want.Data) {
			t.Errorf("%s: got %v, %v", want.DiderotType(), got, err)
		}
		if n, err := raster.Of(img).Elements(want.Components()); len(want.Sizes) == 1 && n != want.Sizes[0] {
			t.Errorf("%s: got %d elements, %v", want.DiderotType(), n, err)
		}
	}
}

func TestTypedHeaders(t *testing.T) {
	const vtk = "# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\n"
	const data = "POINT_DATA 2\nSCALARS s float\nLOOKUP_TABLE default\n1 2\n"
	flat, bits := fixture{Sizes: []int{2, 2}}, fixture{Sizes: []int{2, 2}, Modulo: 2}
	row := fixture{Sizes: []int{2, 1, 1}}
	for text, f := range map[string]fixture{
		"P1\n# 1 is black\n2 2\n0110":                                  bits,
		"\ufeffP2\r\n2 # wide\r\n2\r\n999\r\n1 2 # top\r\n6 7\r\n":     flat,
		"P5\r\n2 2\r\n255\r\n\x01\x02\x06\x07":                         flat,
		"P5\r\n2 2\r\n255\r\n\x01\x02\x06":                             {Error: "shorter than the header says"},
		"P3 1 1 255 1 51 101":                                          {Sizes: []int{1, 1}, Shape: []int{3}},
		"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\n\x01\x33": {Sizes: []int{1, 1}, Shape: []int{2}},
		"P2 2 2 5 1 2 6 7":                                             {Error: `at number 3 of 4: it is "6"`},
		"P2 60000 60000 5 1":                                           {Error: "shorter than the header says"},
		"P1 P2\n1 2\n6 7\n":                                            flat, // a table
		vtk + data:                                                     row,
		"\ufeff" + strings.ReplaceAll(strings.ToLower(vtk+data), "\n", "\r\n"): row,
		vtk + "DIRECTION 0 -1 0 1 0 0 0 0 1\n" + data:                          {Sizes: row.Sizes, Directions: [][]float64{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}},
		vtk + "POINT_DATA 2\nFIELD f 2\na 1 2 int\n1 2\nb 1 2 int\n3 4\n":      row,
		strings.ReplaceAll(vtk+data, "\n", "\r"):                               row,
		vtk + data + "3\n":                                                     {Error: `line 10: "3" stands where a keyword should`},
		vtk + "POINT_DATA 3\n":                                                 {Error: "line 6: POINT_DATA is 3, but the DIMENSIONS call for 2 x 1 x 1"},
		`<VTKFile type="PolyData"></VTKFile>`:                                  {Error: "holds PolyData"},
	} {
		f.expect(t, text)(rt.ReadImage(strings.NewReader(text)))
	}
}

func TestMRCNibblesAndSkewedCells(t *testing.T) {
	const sizesAt, modeAt, gammaAt, dataAt = 0, 12, 60, 1029
	file := arrayFiles(t)["imod.rec"].Data[:dataAt]
	copy(file[sizesAt:], "\x03\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00")
	copy(file[gammaAt:], "\x00\x00\x70\x42") // 60 degrees
	file[modeAt] = 101
	want := fixture{Sizes: []int{3, 2, 1}, Directions: [][]float64{{2, 0, 0}, {1.5, 2.598076, 0}, {0, 0, 4}}}
	want.expect(t, "nibbles")(rt.LoadImageFS(fstest.MapFS{"a.mrc": {Data: append(file, 0x21, 0x03, 0x76, 0x08)}}, "a.mrc"))
}

func TestFoldersOfSlices(t *testing.T) {
	const first, second, third = "P2 1 1 255 1", "P2 1 1 255 21", "P2 1 1 255 41"
	volume := fixture{Sizes: []int{1, 1, 3}}
	for _, test := range []struct {
		want  fixture
		files map[string]string
	}{
		{volume, map[string]string{"s9.pgm": first, "s10.pgm": second, "S11.PGM": third, "._s9.pgm": "", "notes 1.txt": "", "logo.png": ""}},
		{volume, map[string]string{"c1_z0.pgm": first, "c1_z1.pgm": second, "c1_z2.pgm": third, "thumb0.png": "", "thumb1.png": ""}},
		{fixture{Error: "between s1.pgm and s3.pgm"}, map[string]string{"s1.pgm": first, "s3.pgm": third}},
		{fixture{Error: "such as a1.pgm and b1.pgm"}, map[string]string{"a1.pgm": first, "a2.pgm": first, "b1.pgm": first, "b2.pgm": first}},
		{fixture{Error: "such as c1z1.pgm and c2z1.pgm"}, map[string]string{"c1z1.pgm": first, "c1z2.pgm": first, "c2z1.pgm": first}},
		{fixture{Error: "such as s01.pgm and s1.pgm"}, map[string]string{"s01.pgm": first, "s1.pgm": first}},
		{fixture{Error: "s2.pgm has 2 x 1 pixels of 1 uint8, but s1.pgm has 1 x 1"}, map[string]string{"s1.pgm": first, "s2.pgm": "P2 2 1 255 1 1"}},
		{fixture{Error: "s2.pgm has 1 x 1 pixels of 1 uint16"}, map[string]string{"s1.pgm": first, "s2.pgm": "P2 1 1 999 1"}},
		{fixture{Error: "s2.pgm: this is not TIFF"}, map[string]string{"s1.pgm": first, "s2.pgm": ""}},
		{fixture{Error: "no numbered TIFF"}, map[string]string{"logo.png": ""}},
	} {
		files := fstest.MapFS{}
		for name, text := range test.files {
			files["f/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		test.want.expect(t, strings.Join(slices.Sorted(maps.Keys(files)), " "))(rt.LoadImageFS(files, "f"))
	}
}
