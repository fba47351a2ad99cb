package beam

import (
	"os"
	"slices"
	"testing"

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
