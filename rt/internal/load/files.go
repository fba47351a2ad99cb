package load

import (
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Files reads each file once. Its zero value is ready, and a nil one keeps nothing.
type Files struct {
	mutex  sync.Mutex
	images map[string]*raster.Raster
}

// File is [File], for a name that has not been read yet.
func (f *Files) File(name string) (_ *raster.Raster, err error) {
	if f == nil {
		return File(name)
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.images == nil {
		f.images = map[string]*raster.Raster{}
	}
	if f.images[name] == nil {
		f.images[name], err = File(name)
	}
	return f.images[name], err
}
