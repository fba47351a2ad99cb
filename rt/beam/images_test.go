package beam

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestTheCacheKeepsWhatJobsShare(t *testing.T) {
	dir, c := t.TempDir(), &cache{maxIdle: 2, entries: map[string]*entry{}} // and no bytes
	use := func(names ...string) (last *raster.Raster) {
		for i, name := range names {
			names[i] = filepath.Join(dir, name)
		}
		h := c.hold(names)
		defer h.release()
		for _, name := range names {
			err := os.WriteFile(name, []byte("1\n2\n"), 0o600)
			if err == nil {
				last, err = h.load(newStore(t.Context()), name, time.Time{})
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		return last
	}
	atlas := use("atlas")
	for _, c.room.memory = range []uint64{0, 1 << 20} {
		for i := range 9 {
			if use(fmt.Sprint("scan", i), "atlas") != atlas || len(c.entries) > 2+min(2, int(c.room.memory)) {
				t.Fatalf("the atlas was loaded again, or %d images are kept", len(c.entries))
			}
		}
	}
}

func TestAFileThatIsReplacedHasAnotherStamp(t *testing.T) {
	s, path := newStore(t.Context()), filepath.Join(t.TempDir(), "scan")
	var stamps [2]stamp
	for i := range stamps {
		if err := errors.Join(os.WriteFile(path+".new", []byte{byte(i)}, 0o600), os.Chtimes(path+".new", time.Time{}, time.Unix(1, 0)), os.Rename(path+".new", path)); err != nil {
			t.Fatal(err)
		}
		stamps[i] = s.stamp(path, false)
	}
	if stamps[0].isSameAs(stamps[1]) || !stamps[1].isSameAs(s.stamp(path, false)) || (stamp{}).isSameAs(stamp{}) {
		t.Errorf("got the stamps %v", stamps)
	}
}
