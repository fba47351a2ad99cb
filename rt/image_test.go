package rt

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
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

func compressed[W io.WriteCloser](text string, newWriter func(io.Writer) W) string {
	var packed bytes.Buffer
	w := newWriter(&packed)
	_, _ = w.Write([]byte(text)) // a Buffer cannot fail
	_ = w.Close()
	return packed.String()
}

func gzipped(text string) string { return compressed(text, gzip.NewWriter) }
func zlibbed(text string) string { return compressed(text, zlib.NewWriter) }

// damaged changes the checksum of the gzip data that ends a file.
func damaged(file string) string { return file[:len(file)-8] + "oops" + file[len(file)-4:] }

const (
	square = "NRRD0004\ntype: short\ndimension: 2\nsizes: 2 2\n"
	little = "\x01\x00\x02\x00\x03\x00\xfc\xff"
	rawEnd = "endian: little\nencoding: raw\n"
	text   = "encoding: ascii\n\n1 2 3 -4"
	plain  = "[2 2] [] [1 2 3 -4] [0 0] [[1 0] [0 1]]"
)

// Each of these maps the text of a file to its summary, or to a piece of its error.
var nrrdFiles = map[string]string{
	square + rawEnd + "\n" + little: plain,
	square + text:                   plain,
	square + "endian: big\nencoding: hex\n\n0001 0002\n0003fffc":                                           plain,
	square + "endian: little\nencoding: gz\nbyte skip: 1\n\n" + gzipped("x"+little):                        plain,
	square + rawEnd + "line skip: 1\nbyte skip: -1\n\nline\nnoise" + little:                                plain,
	square + rawEnd + "data file: all of it.raw":                                                           plain,
	square + rawEnd + "data file: row%02d.raw 0 1 1\n":                                                     plain,
	square + rawEnd + "data file: LIST\nrow00.raw\nrow01.raw\n":                                            plain,
	"\ufeff" + strings.ReplaceAll(square+"# note\nkey:=a: b\nEncoding:  ASCII \n\n1,2,3,-4", "\n", "\r\n"): plain,

	"NRRD0004\ntype: short\ndimension: 4\nsizes: 2 1 1 2\nspace: RAST\nspace origin: (1,2,3,4)\n" +
		"space directions: (2,0,0,0) (0,3,0,0) (0,0,4,0) (0,0,0,5)\n" + text: "[2 1 1] [2] [1 3 2 -4] [1 2 3] [[2 0 0] [0 3 0] [0 0 4]]",
	"NRRD0004\ntype: short\ndimension: 4\nsizes: 2 2 1 1\nkinds: time space space space\n" + text: "[2 1 1] [2] [1 2 3 -4] [0 0 0] [[1 0 0] [0 1 0] [0 0 1]]",
	"NRRD0005\ntype: short\ndimension: 5\nsizes: 2 1 1 1 2\nkinds: vector space space space time\n" +
		"measurement frame: (0,1) (1,0)\n" + text: "[1 1 1] [2 2] [2 1 -4 3] [0 0 0] [[1 0 0] [0 1 0] [0 0 1]]",

	square + "spacings: 2 nan\n" + text:                                                               "[2 2] [] [1 2 3 -4] [0 0] [[2 0] [0 1]]",
	square + "axis mins: 0 0\naxis maxs: 4 4\ncenters: cell node\n" + text:                            "[2 2] [] [1 2 3 -4] [1 0] [[2 0] [0 4]]",
	square + "space directions: (0,1) ( 2, 0 )\nspace origin: (5,6)\n" + text:                         "[2 2] [] [1 2 3 -4] [5 6] [[0 1] [2 0]]",
	square + "kinds: domain 2-vector\n" + text:                                                        "[2] [2] [1 3 2 -4] [0] [[1]]",
	square + "kinds: vector space\nmeasurement frame: (0,1) (1,0)\n" + text:                           "[2] [2] [2 1 -4 3] [0] [[1]]",
	"NRRD0004\ntype: int\ndimension: 2\nsizes: 4 1\nkinds: 2D-masked-symmetric-matrix space\n" + text: "[1] [2 2] [2 3 3 -4] [0] [[1]]",

	strings.ReplaceAll(square+rawEnd+"\n", "\n", "\r") + little: plain,
	gzipped(square + rawEnd + "\n" + little):                    plain,

	square + "space direction: (2,0) (0,2)\n" + text:                       `line 5: NRRD has no field "space direction"`,
	square + rawEnd + "data file: .":                                       "it is not a plain file",
	square + rawEnd + "data file: lfs":                                     "in the data file lfs: this is a Git LFS pointer",
	square + strings.Repeat("#\n", 1<<23):                                  "the header is longer than the limit of 16 MiB",
	damaged(square + "endian: little\nencoding: gz\n\n" + gzipped(little)): "checksum is wrong",
	damaged(gzipped(square + text)):                                        "checksum is wrong",
	"\x89PNG":                                                              `reading PNG needs import _ "github.com/godiderot/diderot/rt/formats"`,
	"":                                                                     "the file is empty",
	"hello":                                                                "this is not NRRD, NIfTI",
	square:                                                                 "no encoding field",
	square + "encoding: raw\n\n" + little:                                  "endian field is missing",
	square + rawEnd + "\n" + little[:5]:                                    "shorter than the header says (5 of 8 bytes)",
	square + "encoding: ascii\n\n1 2 3 40000":                              `number 4 of the data is "40000"`,
	square + "endian: little\nencoding: gzip\n\n" + gzipped(little)[:15]: "truncated",
	square + rawEnd + "data file: absent.raw":                            "absent.raw does not exist",
	square + "space directions: (1,0) (2,0)\n" + text:                    "singular",
	square + "spacings: 1\n" + text:                                      "line 5: spacings has 1 entries",
	strings.Replace(square, "2 2", "500000 500000", 1) + rawEnd + "\n":   "shorter than the header says",
}

const (
	meta  = "NDims = 2\nDimSize = 2 2\nElementType = MET_SHORT\n"
	local = "ElementDataFile = LOCAL\n"
)

var metaFiles = map[string]string{
	meta + local + little: plain,
	meta + "CompressedData = True\n" + local + zlibbed(little):                                                    plain,
	meta + "BinaryData = False\n" + local + "1 2\n3 -4":                                                           plain,
	meta + "ElementByteOrderMSB = True\nHeaderSize = -1\n" + local + "noise\x00\x01\x00\x02\x00\x03\xff\xfc":      plain,
	meta + "ElementDataFile = all of it.raw":                                                                      plain,
	meta + "ElementDataFile = row%02d.raw 0 1 1\n":                                                                plain,
	meta + "ElementDataFile = LIST 1D\nrow00.raw\n\nrow01.raw":                                                    plain,
	"\ufeffndims=2\r\n\r\n  DimSize\t=  2\t2 \r\nElementType = met_short\r\nElementDataFile = Local\r\n" + little: plain,
	meta + "Offset = 5 6\nElementSpacing = 2 3\nTransformMatrix = 0 1 -1 0\n" + local + little:                    "[2 2] [] [1 2 3 -4] [5 6] [[0 2] [-3 0]]",
	"NDims = 1\nDimSize = 2\nElementNumberOfChannels = 2\nElementType = MET_SHORT\n" + local + little:             "[2] [2] [1 2 3 -4] [0] [[1]]",
	"NDims = 4\nDimSize = 2 1 1 2\nElementType = MET_SHORT\n" + local + little:                                    "[2 1 1] [2] [1 3 2 -4] [0 0 0] [[1 0 0] [0 1 0] [0 0 1]]",

	meta: "no ElementDataFile field",
	meta + "ElementSpacing = 1,5 1\n" + local + little:             `line 4: ElementSpacing has "1,5", which is not a number`,
	meta + "ObjectType = Tube\n" + local:                           `line 4: ObjectType is "Tube", not Image`,
	meta + "CompressedData = True\n" + local + zlibbed(little)[:8]: "truncated",
	strings.Replace(meta, "2 2", "500000 500000", 1) + local:       "shorter than the header says",
}

var tables = map[string]string{
	"1 2\n3 -4": plain,
	"\ufeff# x, y\r\n1, 2\r\n\r\n3\t-4 # last\r\n": plain,
	"x;y\r\"1\";2;\r3;-4\r;;\r":                    plain,
	"0.1 -nan 1e999\n":                             "[3 1] [] [0.1 NaN +Inf] [0 0] [[1 0] [0 1]]",

	"1 2\n3 4 5\n":    "line 2: the row's length is 3, but the first row's is 2",
	"1 2\n3 banana\n": `line 2: "banana" is not a number`,
	"1,2\n#N/A,4\n":   `line 2: "#N/A" is not a number`,
	"v\n1\n\"\"\n3\n": "line 3: the row's cells are empty",
	"a,b,c\n1,2,\n":   "line 2: there are 3 names of columns, but 2 numbers",
	"1,,2\n":          "line 1: cell 2 is empty",
	"1,5;2,5\n":       "write decimals with a point",
	"1,5\t2,5\n":      "write decimals with a point",
	",x,y\n0,1,2\n":   "line 1: the first column has no name",
	"# nothing\n":     "this is not NRRD, NIfTI",
}

// loadText reads a file that has some data files beside it.
func loadText(contents string) (*Image, error) {
	return LoadImageFS(fstest.MapFS{
		"in/image": {Data: []byte(contents)}, "in/all of it.raw": {Data: []byte(little)}, "in/lfs": {Data: []byte("version https://git-lfs.")},
		"in/row00.raw": {Data: []byte(little[:4])}, "in/row01.raw": {Data: []byte(little[4:])},
	}, "in/image")
}

func TestLoadImage(t *testing.T) {
	for _, files := range []map[string]string{nrrdFiles, metaFiles, tables} {
		for contents, want := range files {
			switch img, err := loadText(contents); {
			case err == nil && summary(img) != want:
				t.Errorf("got %s, want %s, for %.200q", summary(img), want, contents)
			case err != nil && (!strings.HasPrefix(err.Error(), "in/image: ") || !strings.Contains(err.Error(), want)):
				t.Errorf("got %q, want %q, for %.200q", err, want, contents)
			}
		}
	}
}

func FuzzNRRD(f *testing.F)      { fuzz(f, nrrdFiles) }
func FuzzMetaImage(f *testing.F) { fuzz(f, metaFiles) }
func FuzzTable(f *testing.F)     { fuzz(f, tables) }

func fuzz(f *testing.F, seeds map[string]string) {
	for contents := range seeds {
		f.Add(contents[:min(len(contents), 1000)])
	}
	f.Fuzz(func(t *testing.T, contents string) {
		img, err := loadText(contents)
		if err == nil {
			img, err = img.InSpace(LAS)
		}
		if err != nil {
			return
		}
		if err := raster.Of(img).Validate(); err != nil {
			t.Error(err)
		}
	})
}

func TestInSpace(t *testing.T) {
	const voxel = "NRRD0005\ntype: short\ndimension: 4\nspace: LPS\nspace origin: (1,2,3)\nencoding: ascii\n" +
		"space directions: none (4,0,0) (0,5,1) (0,0,6)\nsizes: %d 1 1 1\nkinds: %s space space space\n\n1 2 3 4 5 6"
	for kind, want := range map[string]string{
		"vector": "[3] [-1 -2 3]", "RGB-color": "[3] [1 2 3]", "3D-symmetric-matrix": "[3 3] [1 2 -3 2 4 -5 -3 -5 6]",
	} {
		img, err := loadText(fmt.Sprintf(voxel, 3+3*strings.Count(kind, "matrix"), kind))
		if err == nil {
			img, err = img.InSpace(RAS)
		}
		if err != nil {
			t.Fatal(err)
		}
		if want = "[1 1 1] " + want + " [-1 -2 3] [[-4 0 0] [0 -5 1] [0 0 6]]"; summary(img) != want || img.Space() != RAS {
			t.Errorf("%s: got %s in %s, want %s", kind, summary(img), img.Space(), want)
		}
	}
}

func TestUnsignedVoxelsHaveNoDirection(t *testing.T) {
	img, err := loadText("NRRD0004\ntype: uchar\ndimension: 4\nspace: LPS\nsizes: 3 1 1 1\nkinds: vector space space space\nencoding: ascii\n\n1 2 3")
	if err == nil {
		img, err = img.InSpace(RAS)
	}
	if err != nil || !strings.Contains(summary(img), "[1 2 3]") {
		t.Errorf("the colour has changed, or %v", err)
	}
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
