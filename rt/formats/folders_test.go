package formats

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
)

func TestWhatAFolderGives(t *testing.T) {
	text := func(s string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(s)} }
	first, second := dicomFile(t, "study/a/head/0"), dicomFile(t, "study/a/head/1")
	picture, broken := text("P2 1 1 255 77"), &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("absent")}
	const array = `{"zarr_format": 2, "shape": [1, 1], "chunks": [1, 1], "dtype": "|u1", "fill_value": 0, "order": "C", "dimension_separator": "/"}`
	for _, test := range []struct {
		want  string
		files fstest.MapFS
	}{
		{"77", fstest.MapFS{"f/1.pgm": picture, "f/2.pgm": picture, "f/old/0": first, "f/old/1": second, "f/notes.txt": broken}},
		{"1", fstest.MapFS{"f/logo1.pgm": picture, "f/a/0": first, "f/a/1": second, "f/a/LOCKFILE": text(""), "f/viewer/lib.so": broken}},
		{"IM2 is not a DICOM file", fstest.MapFS{"f/IM0": first, "f/IM1": second, "f/IM2": text("")}},
		{"IM2: file does not exist", fstest.MapFS{"f/IM0": first, "f/IM1": second, "f/IM2": broken}},
		{"such as z1_c0.pgm and z1_c1.pgm", fstest.MapFS{"f/z1_c0.pgm": picture, "f/z1_c1.pgm": picture, "f/z2_c0.pgm": picture, "f/z3_c0.pgm": picture}},
		{`the chunks are named with "."`, fstest.MapFS{"f/.zarray": text(array), "f/0.0": text("a")}},
		{"0.5", fstest.MapFS{"f": text("Pf\n0.5\n2\n")}},
		{"8", fstest.MapFS{"f": text("P4\n8\n1\n3\n")}},
		{"6", fstest.MapFS{"f": text("P5 2024 cohort\n6\n7\n")}},
		{"but more follow", fstest.MapFS{"f": text("P2\n1\n2\n9\n4\n5\n6\n")}},
	} {
		wantFirstValue(t, test.files, "f", test.want)
	}
}

func TestAnOMETIFFInAFolderNeedsNoNumbers(t *testing.T) {
	files := fstest.MapFS{}
	for from, to := range map[string]string{"channel0.ome.tif": "channelA.ome.tif", "channel1.ome.tif": "channelB.ome.tif"} {
		files["f/"+to] = &fstest.MapFile{Data: []byte(strings.NewReplacer("channel0", "channelA", "channel1", "channelB").Replace(string(dicomFile(t, from).Data)))}
	}
	if img, err := rt.LoadImageFS(files, "f"); err != nil || !slices.Equal(img.Shape(), []int{2}) {
		t.Errorf("got %v, or %v", Describe(img), err)
	}
}

func TestALinkToALevelKeepsItsPlace(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, arrayFiles(t)); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("ome.zarr/0", filepath.Join(dir, "link")); err != nil {
		t.Skip(err)
	}
	describe := func(name string) string {
		img, err := rt.LoadImage(filepath.Join(dir, name))
		return fmt.Sprint(Describe(img), err)
	}
	if got, want := describe("link"), describe("ome.zarr"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestASegmentationIsZeroWhereItHasNoSlice(t *testing.T) {
	img, err := rt.LoadImage(filepath.Join(images, "segments-apart.dcm"))
	if err != nil {
		t.Fatal(err)
	}
	var got []float64
	for slice := range slices.Chunk(values(img), 12) {
		got = append(got, slice[0])
	}
	if !slices.Equal(got, []float64{1, 1, 0, 0, 1}) {
		t.Errorf("the slices start with %v", got)
	}
}
