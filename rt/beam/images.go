package beam

import (
	"cmp"
	"io/fs"
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/godiderot/diderot/rt/internal/memory"
	"github.com/godiderot/diderot/rt/internal/part"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A cache has the images of a worker: those that jobs are using, and some that they have used.
type cache struct {
	maxIdle      int
	maxIdleBytes uint64

	mutex   sync.Mutex
	entries map[string]*entry
	clock   int
}

var (
	images = &cache{maxIdle: 64, maxIdleBytes: min(memory.Installed()/4, 16<<30), entries: map[string]*entry{}}
	loads  = beam.NewCounter("diderot", "images loaded")
)

type entry struct {
	users, used, bytes int // under the cache's mutex

	mutex   sync.Mutex
	image   *image
	stamps  map[string]string // of each file that was opened for it
	checked time.Time
}

type image struct {
	*raster.Raster
	fingerprint func() part.Fingerprint
}

// A holding is the images of one job.
type holding struct {
	*cache
	held   map[string]*entry
	loaded map[*raster.Raster]*image
}

// hold keeps all of a job's images from the start, so that loading one never drops another.
func (c *cache) hold(names []string) holding {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	h := holding{c, map[string]*entry{}, map[*raster.Raster]*image{}}
	for _, name := range names {
		if name == "" || h.held[name] != nil {
			continue
		}
		if c.entries[name] == nil {
			c.entries[name] = &entry{}
		}
		h.held[name] = c.entries[name]
		h.held[name].users++
	}
	return h
}

func (h holding) release() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.clock++
	for _, e := range h.held {
		e.users, e.used = e.users-1, h.clock
	}
}

// trim drops idle images that were used longest ago, to make room for another.
func (c *cache) trim() {
	c.mutex.Lock()
	names := slices.SortedFunc(maps.Keys(c.entries), func(a, b string) int { return cmp.Compare(c.entries[b].used, c.entries[a].used) })
	var idle int
	var idleBytes, dropped uint64
	for _, name := range names {
		if e := c.entries[name]; e.users == 0 {
			if idle, idleBytes = idle+1, idleBytes+uint64(e.bytes); idle > c.maxIdle || idleBytes > c.maxIdleBytes {
				dropped += uint64(e.bytes)
				delete(c.entries, name)
			}
		}
	}
	c.mutex.Unlock()
	if dropped > 0 {
		runtime.GC() // which unmaps files, but knows nothing of their size
	}
}

// load returns a held image, and reads it if it is new or its files have changed. It does
// not look at those if it has done so since a time.
func (h holding) load(s *store, name string, since time.Time) (*raster.Raster, error) {
	e := h.held[name]
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if !e.checked.After(since) {
		e.checked = time.Now()
		for file, stamp := range e.stamps {
			if e.image != nil && s.stamp(file) != stamp {
				e.image = nil
			}
		}
	}
	if e.image == nil {
		h.trim()
		if err := e.read(s, name); err != nil {
			return nil, err
		}
		h.mutex.Lock()
		e.bytes = len(e.image.Data)
		h.mutex.Unlock()
	}
	h.loaded[e.image.Raster] = e.image
	return e.image.Raster, nil
}

func (e *entry) read(s *store, name string) error {
	files, stamps := s.files(name), map[string]string{}
	open := files.Open
	files.Open = func(file string) (fs.File, error) {
		stamps[file] = s.stamp(file)
		return open(file)
	}
	r, err := files.Load(name)
	if err != nil {
		return err
	}
	loads.Inc(s.ctx, 1)
	e.image, e.stamps = &image{r, sync.OnceValue(func() part.Fingerprint { return part.FingerprintOf(r) })}, stamps
	return nil
}

func (h holding) fingerprint(r *raster.Raster) part.Fingerprint { return h.loaded[r].fingerprint() }
