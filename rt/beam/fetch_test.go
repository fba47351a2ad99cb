package beam

import (
	"os"
	"slices"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
)

func TestAStudyInAStore(t *testing.T) {
	study := "memfs://" + t.Name()
	for name, from := range map[string]string{"/a/b/c/0": "a/head/0", "/a/b/c/1": "a/head/1", "/b/0": "b/0.dcm"} {
		data, err := os.ReadFile("../../testdata/images/study/" + from)
		if err != nil {
			t.Fatal(err)
		}
		memfs.Write(study+name, data)
	}
	memfs.Write(study+"/empty/", nil) // as consoles make for a folder
	memfs.Write(study+"/notes", nil)
	s := newStore(t.Context())
	defer s.close()
	if got, err := s.list(study); err != nil || !slices.Equal(got, []string{"a/", "b/", "empty/", "notes"}) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, name := range []string{study + "#series=7", study + "/a"} {
		if r, err := s.files(name).Load(name); err != nil {
			t.Error(err)
		} else if !slices.Equal(r.Sizes, []int{4, 3, 2}) || r.Data[0] != 1 || r.Data[12] != 21 {
			t.Errorf("%s: got %v of the size %v", name, r.Data, r.Sizes)
		}
	}
}

func TestAZarrArrayInAStoreMayLackChunks(t *testing.T) {
	array := "memfs://" + t.Name()
	memfs.Write(array+"/.zarray", []byte(`{"zarr_format": 2, "shape": [4], "chunks": [2], "dtype": "|u1", "fill_value": 9, "order": "C"}`))
	memfs.Write(array+"/1", []byte{1, 2})
	images := &cache{maxIdle: 1, room: usage{memory: 1 << 20}, entries: map[string]*entry{}}
	for _, want := range [][]byte{{9, 9, 1, 2}, {3, 4, 1, 2}} {
		s, held := newStore(t.Context()), images.hold([]string{array})
		if r, err := held.load(s, array, time.Now()); err != nil || !slices.Equal(r.Data, want) {
			t.Errorf("got %v, or %v; want %v", r, err, want)
		}
		held.release()
		s.close()
		memfs.Write(array+"/0", []byte{3, 4})
	}
}

func TestADetachedHeaderReplacesNoOtherObject(t *testing.T) {
	memfs.Write("memfs://"+t.Name()+"/a.raw", []byte{1})
	if _, err := newStore(t.Context()).stage("memfs://"+t.Name()+"/a.nhdr", false); err == nil {
		t.Error("it would replace a.raw")
	}
}
