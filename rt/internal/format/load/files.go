package load

import (
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Files reads each file once. Its zero value is ready, and a nil one keeps nothing.
type Files struct {
	CopyUpTo int // samples of no more bytes than this are not left mapped, so their file may change

	mutex  sync.Mutex
	images map[string]*raster.Raster
	used   []string
}

// File is [File], for a name that has not been read yet.
func (f *Files) File(name string) (*raster.Raster, error) {
	if f == nil {
		return File(name)
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.images == nil {
		f.images = map[string]*raster.Raster{}
	}
	if f.images[name] != nil {
		return f.images[name], nil
	}
	system := System()
	system.Used = func(name string) { f.used = append(f.used, name) }
	image, err := system.loadOrStdin(name)
	if err == nil && len(image.Data) <= f.CopyUpTo {
		image, err = image.Unmapped()
	}
	f.images[name] = image
	return image, err
}

// Used returns the paths of all that has been read: also a header's data files, and a folder's slices.
func (f *Files) Used() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Clone(f.used)
}
