package beam

import (
	"cmp"
	"io/fs"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/godiderot/diderot/rt/internal/deliver/part"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A cache has the images of a worker: those that jobs are using, and some that they have used.
type cache struct {
	maxIdle int   // the most unused images to keep, since a process may have only so many mappings
	room    usage // for the unused images

	mutex   sync.Mutex
	entries map[string]*entry
	clock   int // counts the jobs that have ended
}

// A usage is the bytes that images take. One that is mapped from a shared path takes none.
type usage struct{ memory, disk uint64 }

var (
	images = &cache{maxIdle: 4096, room: usage{memory: min(memory.Allowed()/4, 16<<30), disk: 16 << 30}, entries: map[string]*entry{}}
	loads  = beam.NewCounter("diderot", "images loaded")
)

type entry struct {
	// Under the cache's mutex.
	users, used int // how many jobs hold it, and the clock when one last released it
	usage

	mutex   sync.Mutex
	image   *image
	stamps  map[string]stamp // of each file that was opened for it, and each folder that was listed
	checked time.Time
}

type image struct {
	*raster.Raster
	fingerprint func() part.Fingerprint
}

func (i *image) usage() usage {
	u := usage{memory: uint64(i.ConvertedBytes())}
	switch scheme, _ := cutScheme(i.Name); {
	case !i.IsMapped():
		u.memory += uint64(len(i.Data))
	case scheme != "":
		u.disk = uint64(len(i.Data))
	}
	return u
}

// A holding is the images of one job.
type holding struct {
	*cache
	held   map[string]*entry
	loaded map[string]*image
}

// hold keeps all of a job's images from the start, so that loading one never drops another.
func (c *cache) hold(names []string) holding {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	h := holding{c, map[string]*entry{}, map[string]*image{}}
	for _, name := range names {
		if h.held[name] != nil {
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
	usages := map[string]usage{}
	for name, image := range h.loaded {
		usages[name] = image.usage()
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.clock++
	for name, u := range usages {
		h.held[name].usage = u
	}
	for _, e := range h.held {
		e.users, e.used = e.users-1, h.clock
	}
}

// trim drops idle images that were used longest ago, to make room for another.
func (c *cache) trim() {
	c.mutex.Lock()
	names := slices.SortedFunc(maps.Keys(c.entries), func(a, b string) int { return cmp.Compare(c.entries[b].used, c.entries[a].used) })
	idle, dropped, kept := 0, false, usage{}
	for _, name := range names {
		e := c.entries[name]
		if e.users > 0 {
			continue
		}
		// The most recent copy on the disk stays whatever its size, so that two large jobs can
		// take turns without fetching their images again.
		if idle >= c.maxIdle || kept.memory+e.memory > c.room.memory || e.disk > 0 && kept.disk > 0 && kept.disk+e.disk > c.room.disk {
			dropped = dropped || e.usage != usage{}
			delete(c.entries, name)
			continue
		}
		idle, kept = idle+1, usage{kept.memory + e.memory, kept.disk + e.disk}
	}
	c.mutex.Unlock()
	if dropped {
		runtime.GC() // only a collection unmaps the files, and their size would not prompt one
	}
}

// load returns a held image. It reads the image if it is not cached, or if its files have
// changed. It looks for changes only if it has not already done so after the time since.
func (h holding) load(s *store, name string, since time.Time) (*raster.Raster, error) {
	e := h.held[name]
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if !e.checked.After(since) {
		e.checked = time.Now()
		for file, stamp := range e.stamps {
			if e.image != nil && !stamp.isSameAs(s.stamp(file, mayBeFolder(file, name))) {
				e.image = nil
			}
		}
	}
	if e.image == nil {
		h.trim()
		if err := e.read(s, name); err != nil {
			return nil, err
		}
	}
	h.loaded[name] = e.image
	return e.image.Raster, nil
}

func (e *entry) read(s *store, name string) error {
	files, stamps := s.files(name), map[string]stamp{}
	open, list := files.Open, files.List
	files.List = func(folder string) ([]string, error) { // a file may be added to any of them
		withSlash := strings.TrimSuffix(folder, "/") + "/"
		stamps[withSlash] = s.stamp(withSlash, true)
		return list(folder)
	}
	files.Open = func(file string) (fs.File, error) {
		stamps[file] = s.stamp(file, mayBeFolder(file, name))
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

func (h holding) fingerprint(r *raster.Raster) part.Fingerprint {
	return h.loaded[r.Name].fingerprint()
}
