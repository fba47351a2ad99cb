package save

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestAListThatGrowsEqualsOneWrittenWhole(t *testing.T) {
	for _, name := range []string{"list.nrrd", "list.npy", "list.nii"} {
		for _, count := range []int{0, 1, 10, 40_000, nrrd.ShortListBytes / 4, nrrd.ShortListBytes/4 + 1, 1_234_567} {
			path, r := filepath.Join(t.TempDir(), name), &raster.Raster{Type: raster.Int32, List: true}
			s, err := BeginList(path, r, Options{})
			if s == nil {
				t.Fatalf("%s is not written as it comes: %v", name, err)
			}
			defer s.Discard()
			r.Sizes, r.Data = []int{count}, bytes.Repeat([]byte("four"), count)
			var want bytes.Buffer
			for piece := range slices.Chunk(r.Data, 100_000) {
				_, _ = s.Write(piece) // Complete returns the first error
			}
			if err := errors.Join(s.Complete(), s.Keep(), Encode(&want, name, raster.Stored{Raster: r}, Options{})); err != nil {
				t.Fatal(err)
			}
			if got, err := os.ReadFile(path); !bytes.Equal(got, want.Bytes()) {
				t.Errorf("%s with %d elements starts with %.200q (%v), want %.200q", name, count, got, err, want.Bytes())
			}
		}
	}
}

func TestAListWaitsIfItsHeaderCannotBeRewritten(t *testing.T) {
	for _, name := range []string{"list.nrrd.gz", "list.csv"} {
		if s, err := BeginList(filepath.Join(t.TempDir(), name), &raster.Raster{Type: raster.Int32, List: true}, Options{}); s != nil || err != nil {
			t.Errorf("%s: got %v and %v, want neither a stream nor an error", name, s, err)
		}
	}
}
