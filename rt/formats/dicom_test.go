package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/godiderot/diderot/rt"
)

func dicomFile(t *testing.T, name string) *fstest.MapFile {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(images, name))
	if err != nil {
		t.Fatal(err)
	}
	return &fstest.MapFile{Data: data}
}

// edited returns a file in which some bytes are replaced.
func edited(t *testing.T, f *fstest.MapFile, old, replacement string) *fstest.MapFile {
	t.Helper()
	if !bytes.Contains(f.Data, []byte(old)) {
		t.Fatalf("the file has no %q", old)
	}
	return &fstest.MapFile{Data: bytes.Replace(f.Data, []byte(old), []byte(replacement), 1)}
}

// wantFirstValue loads an image, and compares its first sample or a part of its error with want.
func wantFirstValue(t *testing.T, fsys fs.FS, name, want string) {
	t.Helper()
	if img, err := rt.LoadImageFS(fsys, name); err != nil && (len(want) < 4 || !strings.Contains(err.Error(), want)) {
		t.Errorf("%s: got %v, want %s", name, err, want)
	} else if err == nil && fmt.Sprint(values(img)[0]) != want {
		t.Errorf("%s: got %v, want %s", name, values(img)[0], want)
	}
}

func TestCompressedDICOM(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(images, "compressed/*.dcm")) // the pattern is valid
	if len(paths) == 0 {
		t.Fatal("there are no files")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".dcm")
		var want []float64
		for pair := range slices.Chunk(dicomFile(t, "compressed/"+name+".raw").Data, 2) {
			want = append(want, float64(int16(binary.LittleEndian.Uint16(pair))))
		}
		tolerance := 0.0
		if strings.HasPrefix(name, "lossy") { // decoders round in different ways
			tolerance = 3
		}
		if img, err := rt.LoadImage(path); err != nil {
			t.Error(err)
		} else if !near(values(img), want, tolerance) {
			t.Errorf("%s: got %v, want %v", name, values(img), want)
		}
	}
}

func TestDICOMThatContradictsItself(t *testing.T) {
	const rows, frames = "\x28\x00\x10\x00US\x02\x00", "\x28\x00\x08\x00IS\x02\x00"
	for _, c := range []struct{ name, old, replacement, want string }{
		{"compressed/ls-lines.dcm", rows + "\x0d", rows + "\x0c", "the JPEG data has 22 x 13 pixels of 3 samples, but the header says 22 x 12 of 3"},
		{"compressed/rle-signed.dcm", rows + "\x0d", rows + "\x0c", "goes on after the last pixel"},
		{"compressed/rle-signed.dcm", rows + "\x0d\x00", rows + "\xff\xff", "ends before the last pixel"},
		{"compressed/fragments-unlisted.dcm", frames + "2", frames + "3", "have 2 frames"},
		{"compressed/lossless-restarts.dcm", "\xff\xd2", "\xff\xd3", "a restart marker is missing"},
		{"compressed/lossless-1.dcm", "\xff\xc3", "\xff\xcb", "arithmetic coding"},
		{"palette.dcm", "\x0c\x00\x05\x00", "\x0e\x00\x05\x00", "it has 12 of its 14 entries"},
		{"mosaics/0.dcm", "3 \x00", "9 \x00", "cannot be cut into 9 slices"},
	} {
		wantFirstValue(t, fstest.MapFS{"a": edited(t, dicomFile(t, c.name), c.old, c.replacement)}, "a", c.want)
	}
}

func TestSegmentsAreComponents(t *testing.T) {
	img, err := rt.LoadImage(filepath.Join(images, "segments.dcm"))
	if err != nil {
		t.Fatal(err)
	}
	want := make([]float64, 2*4*3*2)
	want[2*12], want[2*1+1], want[2*(12+2)+1] = 1, 1, 1
	if !slices.Equal(img.Shape(), []int{2}) || !slices.Equal(values(img), want) {
		t.Errorf("got %v of the shape %v", values(img), img.Shape())
	}
}

// Two of these series have one number, and two one UID.
func TestEveryOfferedSeriesCanBePicked(t *testing.T) {
	const number = "\x20\x00\x11\x00IS\x02\x00"
	fsys := fstest.MapFS{
		"s/a": dicomFile(t, "study/a/head/0"), "s/b": dicomFile(t, "study/b/0"), "s/deep/c": dicomFile(t, "study/b/0.dcm"),
		"s/d": edited(t, dicomFile(t, "study/b/1"), number+"7", number+"8"),
	}
	_, err := rt.LoadImageFS(fsys, "s")
	offers := regexp.MustCompile(`\n  (#series=\S+)`).FindAllStringSubmatch(fmt.Sprint(err), -1)
	if len(offers) != 4 || !regexp.MustCompile(`#series=12 +12 +"" +1 +4 x 3 +deep$`).MatchString(err.Error()) {
		t.Fatalf("got %v", err)
	}
	for i, want := range []string{"1", "51", "71", "101"} {
		wantFirstValue(t, fsys, "s"+offers[i][1], want)
	}
}

func TestTheSearchOfAStudy(t *testing.T) {
	head, other := dicomFile(t, "study/a/head/0"), dicomFile(t, "study/b/0.dcm")
	broken := &fstest.MapFile{Data: []byte("lost")}
	fsys := fstest.MapFS{
		"own/a": head, "own/sub/b": other, "own/sub2/c.dcm": broken,
		"hurt/a/a": head, "hurt/b/b": other, "hurt/b/c.dcm": broken,
		"hidden/a/a": head, "hidden/.trash/b": other,
		"deep/1/2/3/4/5/6/7/8/a": head, "deep/1/2/3/4/5/6/7/8/9/b": other,
		"lost/a/a": head, "lost/b/b.dcm": broken,
	}
	for name, want := range map[string]string{
		"own": "1", "own#series=12": "101", "hidden": "1", "deep": "1",
		"hurt#series=7": "1", "hurt#series=12": "b/c.dcm is not a DICOM file", "lost": "b/b.dcm is not a DICOM file",
	} {
		wantFirstValue(t, fsys, name, want)
	}
}

// A meteredFS counts the bytes that are read.
type meteredFS struct {
	fstest.MapFS
	read *int
}

type meteredFile struct {
	fs.File
	read *int
}

func (m meteredFS) Open(name string) (fs.File, error) {
	f, err := m.MapFS.Open(name)
	return meteredFile{f, m.read}, err
}

func (m meteredFile) Read(p []byte) (int, error) {
	n, err := m.File.Read(p)
	*m.read += n
	return n, err
}

func TestOnlyTheHeadersOfOtherSeriesAreRead(t *testing.T) {
	const pixels = "\xe0\x7f\x10\x00OB\x00\x00"
	large := edited(t, dicomFile(t, "study/b/0.dcm"), pixels+"\x0c\x00\x00\x00", pixels+"\x0c\x00\x10\x00"+strings.Repeat("x", 1<<20))
	fsys := meteredFS{fstest.MapFS{"s/a": dicomFile(t, "study/a/head/0"), "s/b": large}, new(int)}
	if wantFirstValue(t, fsys, "s#series=7", "1"); *fsys.read > 1<<15 {
		t.Errorf("%d bytes were read", *fsys.read)
	}
}
