package beam

import (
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
	for _, c.maxIdleBytes = range []uint64{0, 1 << 20} {
		for i := range 9 {
			if use(fmt.Sprint("scan", i), "atlas") != atlas || len(c.entries) > 2+min(2, int(c.maxIdleBytes)) {
				t.Fatalf("the atlas was loaded again, or %d images are kept", len(c.entries))
			}
		}
	}
}
