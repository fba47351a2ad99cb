package dicom

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/internal/format/dicom/rle"
	"github.com/godiderot/diderot/rt/internal/format/payload"
)

// compressed returns some of the files that other people's tools have compressed, not yet decoded.
// The tests in rt/formats check their values.
func compressed(t testing.TB, pattern string) (files []*file) {
	t.Helper()
	paths, _ := filepath.Glob("../../../../testdata/images/compressed/" + pattern + ".dcm") // the patterns are valid
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		d, p, err := parse(payload.NewSource(bytes.NewReader(data)))
		if err != nil {
			t.Fatal(err)
		}
		f, err := readFile(d, p, filepath.Base(path))
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, f)
	}
	if files == nil {
		t.Fatal("no file matches", pattern)
	}
	return files
}

// A stream that is cut short is an error even if it then ends properly, unless only padding is lost.
func TestTruncatedStreams(t *testing.T) {
	for _, f := range compressed(t, "*") {
		stream := f.frames[0]
		want, err := f.decode(stream)
		if err != nil {
			t.Fatal(err)
		}
		endings := []string{""}
		if f.compression == jpegFamily {
			endings = append(endings, "\xff\xd9")
		}
		for size := range len(stream) {
			for _, ending := range endings {
				if got, err := f.decode(slices.Concat(stream[:size], []byte(ending))); err == nil && !bytes.Equal(got, want) {
					t.Errorf("%s, cut to %d of %d bytes and %q, has other pixels", f.name, size, len(stream), ending)
				}
			}
		}
	}
}

func TestDataAfterTheLastPixel(t *testing.T) {
	for _, f := range compressed(t, "l*") {
		stream := f.frames[0]
		end := bytes.LastIndex(stream, []byte("\xff\xd9"))
		if stream[end-1] == 0xff { // a fill byte
			end--
		}
		if _, err := f.decode(slices.Concat(stream[:end], []byte("more"), stream[end:])); err == nil {
			t.Errorf("%s is not refused", f.name)
		}
	}
}

func TestSegmentedTables(t *testing.T) {
	for _, c := range []struct {
		segments, want []int
		inBytes        bool
	}{
		{[]int{0, 1, 9, 0, 1, 10, 1, 3, 4, 2, 2, 6, 0}, []int{9, 10, 8, 6, 4, 10, 8, 6, 4}, false},
		{[]int{0, 1, 9, 0, 2, 5, 6, 2, 1, 3, 0, 0, 0, 0}, []int{9, 5, 6, 5, 6}, true},
		{[]int{1, 3, 4}, nil, false},             // a line from nowhere
		{[]int{0, 1, 9, 2, 1, 6, 0}, nil, false}, // a copy of itself
	} {
		if got := expand(nil, c.segments, c.segments, allSegments, 99, c.inBytes); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.segments, got, c.want)
		}
	}
}

func FuzzRLE(f *testing.F) {
	for _, seed := range compressed(f, "rle-*") {
		f.Add(seed.frames[0], uint16(seed.stored.pixels()-1), uint8(seed.stored.pixelSize()-1))
	}
	f.Fuzz(func(t *testing.T, data []byte, lastPixel uint16, lastByte uint8) {
		pixels, size := int(lastPixel)+1, int(lastByte)+1
		if out, err := rle.Decode(data, pixels, size); err == nil && len(out) != pixels*size {
			t.Errorf("got %d bytes for %d pixels of %d", len(out), pixels, size)
		}
	})
}

func FuzzLosslessJPEG(f *testing.F) { fuzzJPEG(f, "lossless-*") }
func FuzzLossyJPEG(f *testing.F)    { fuzzJPEG(f, "lossy-*") }
func FuzzJPEGLS(f *testing.F)       { fuzzJPEG(f, "ls-*") }

func fuzzJPEG(f *testing.F, pattern string) {
	for _, seed := range compressed(f, pattern) {
		f.Add(seed.frames[0], uint8(seed.stored.columns-1), uint8(seed.stored.rows-1), uint8(seed.stored.channels-1))
	}
	f.Fuzz(func(t *testing.T, data []byte, lastColumn, lastRow, lastChannel uint8) {
		size := form{columns: int(lastColumn) + 1, rows: int(lastRow) + 1, channels: int(lastChannel) + 1}
		s, err := decodeJPEG(data, size)
		for i := 0; err == nil && i < size.channels; i++ {
			if got := len(s.Components[i].Samples); got != size.pixels() {
				t.Errorf("got %d samples for %d pixels", got, size.pixels())
			}
		}
	})
}
