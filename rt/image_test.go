package rt

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt/internal/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// summary gives all that a program can learn of an image.
func summary(img *Image) string {
	r := raster.Of(img)
	values := make([]float64, r.Len())
	r.ReadFloats(values, 0)
	origin, directions := img.Placement()
	return fmt.Sprint(img.Sizes(), img.Shape(), values, origin, directions)
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text)) // a Buffer cannot fail
	_ = w.Close()
	return packed.String()
}

const (
	square = "NRRD0004\ntype: short\ndimension: 2\nsizes: 2 2\n"
	little = "\x01\x00\x02\x00\x03\x00\xfc\xff"
	rawEnd = "endian: little\nencoding: raw\n"
	text   = "encoding: ascii\n\n1 2 3 -4"
	plain  = "[2 2] [] [1 2 3 -4] [0 0] [[1 0] [0 1]]"
)

// files maps the text of a file to its summary, or to part of its error.
var files = map[string]string{
	square + rawEnd + "\n" + little: plain,
	square + text:                   plain,
	square + "endian: big\nencoding: hex\n\n0001 0002\n0003fffc":                                           plain,
	square + "endian: little\nencoding: gz\nbyte skip: 1\n\n" + gzipped("x"+little):                        plain,
	square + rawEnd + "line skip: 1\nbyte skip: -1\n\nline\nnoise" + little:                                plain,
	square + rawEnd + "data file: all of it.raw":                                                           plain,
	square + rawEnd + "data file: row%02d.raw 0 1 1\n":                                                     plain,
	square + rawEnd + "data file: LIST\nrow00.raw\nrow01.raw\n":                                            plain,
	"\ufeff" + strings.ReplaceAll(square+"# note\nkey:=a: b\nEncoding:  ASCII \n\n1,2,3,-4", "\n", "\r\n"): plain,

	square + "spacings: 2 nan\n" + text:                                                               "[2 2] [] [1 2 3 -4] [0 0] [[2 0] [0 1]]",
	square + "axis mins: 0 0\naxis maxs: 4 4\ncenters: cell node\n" + text:                            "[2 2] [] [1 2 3 -4] [1 0] [[2 0] [0 4]]",
	square + "space directions: (0,1) ( 2, 0 )\nspace origin: (5,6)\n" + text:                         "[2 2] [] [1 2 3 -4] [5 6] [[0 1] [2 0]]",
	square + "kinds: domain 2-vector\n" + text:                                                        "[2] [2] [1 3 2 -4] [0] [[1]]",
	square + "kinds: vector space\nmeasurement frame: (0,1) (1,0)\n" + text:                           "[2] [2] [2 1 -4 3] [0] [[1]]",
	"NRRD0004\ntype: int\ndimension: 2\nsizes: 4 1\nkinds: 2D-masked-symmetric-matrix space\n" + text: "[1] [2 2] [2 3 3 -4] [0] [[1]]",

	"1 2\n3 -4": plain,
	"\ufeff# x, y\r\n1, 2\r\n\r\n3\t-4 # last\r\n": plain,
	"0.1 -nan 1e999\n": "[3 1] [] [0.1 NaN +Inf] [0 0] [[1 0] [0 1]]",
	"1 2\n3 4 5\n":     "line 2: the row's length is 3, but the first row's is 2",
	"1 2\n3 four\n":    `line 2: "four" is not a number`,
	"# nothing\n":      "not a NRRD file or a table",

	"":                                    "the file is empty",
	"hello":                               "not a NRRD",
	square:                                "no encoding field",
	square + "encoding: raw\n\n" + little: "endian field is missing",
	square + rawEnd + "\n" + little[:5]:   "shorter than the header says (5 of 8 bytes)",
	square + "encoding: ascii\n\n1 2 3 40000":                            `number 4 of the data is "40000"`,
	square + "endian: little\nencoding: gzip\n\n" + gzipped(little)[:15]: "truncated",
	square + rawEnd + "data file: absent.raw":                            "absent.raw does not exist",
	square + "space directions: (1,0) (2,0)\n" + text:                    "singular",
	square + "spacings: 1\n" + text:                                      "line 5: spacings has 1 entries",
	strings.Replace(square, "2 2", "500000 500000", 1) + rawEnd + "\n":   "shorter than the header says",
}

func TestLoadImage(t *testing.T) {
	for contents, want := range files {
		fsys := fstest.MapFS{
			"in/image.nrrd": {Data: []byte(contents)}, "in/all of it.raw": {Data: []byte(little)},
			"in/row00.raw": {Data: []byte(little[:4])}, "in/row01.raw": {Data: []byte(little[4:])},
		}
		switch img, err := LoadImageFS(fsys, "in/image.nrrd"); {
		case err == nil && summary(img) != want:
			t.Errorf("got %s, want %s, for %q", summary(img), want, contents)
		case err != nil && (!strings.HasPrefix(err.Error(), "in/image.nrrd: ") || !strings.Contains(err.Error(), want)):
			t.Errorf("got %q, want %q, for %q", err, want, contents)
		}
	}
}

func FuzzReadImage(f *testing.F) {
	for contents := range files {
		f.Add(contents)
	}
	f.Fuzz(func(t *testing.T, contents string) {
		if img, err := ReadImage(strings.NewReader(contents)); err == nil {
			if err := raster.Of(img).Validate(); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestLargeImageSurvivesAFile(t *testing.T) {
	samples := make([]float32, 3*200*200)
	for i := range samples {
		samples[i] = float32(i)
	}
	img, err := NewImage(samples, []int{200, 200}, 3)
	if err == nil {
		img, err = img.Placed([]float64{1, 2}, []float64{0, 0.1}, []float64{3, 0})
	}
	if err != nil {
		t.Fatal(err)
	}
	path, r := filepath.Join(t.TempDir(), "large.nrrd"), raster.Of(img)
	if err := os.WriteFile(path, append([]byte(nrrd.Header(r)), r.Data...), 0o600); err != nil {
		t.Fatal(err)
	}
	if loaded, err := LoadImage(path); err != nil || summary(loaded) != summary(img) {
		t.Errorf("the image changed, or %v", err)
	}
	if _, err := NewImage(samples, []int{200, 201}, 3); err == nil {
		t.Error("too few samples make an image")
	}
}

func TestPictures(t *testing.T) {
	picture := image.NewNRGBA(image.Rect(0, 0, 2, 1))
	picture.SetNRGBA(1, 0, color.NRGBA{10, 20, 30, 40})
	img := FromPicture(picture)
	if got, want := summary(img), "[2 1] [4] [0 0 0 0 10 20 30 40] [0 0] [[1 0] [0 1]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	again, err := img.Picture(0, 255)
	if err != nil || !slices.Equal(again.(*image.NRGBA).Pix, picture.Pix) {
		t.Errorf("got %v, %v", again, err)
	}
}
