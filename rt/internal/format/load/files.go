package load

import (
	"slices"
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// ViewerCopyUpTo is the CopyUpTo of the viewer, which stays open while the user writes files again.
const ViewerCopyUpTo = 512 << 20

// Files caches images by name, so that each file is read once. The zero value is ready to use,
// and a nil *Files caches nothing.
type Files struct {
	CopyUpTo int // an image of up to this many bytes is copied and not left mapped, so its file may change

	mutex  sync.Mutex
	images map[string]*raster.Raster
	used   []string
}

// File is like the function [File], but returns the same image each time for a name.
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

// Used returns the paths of all files that have been read, including a header's data files and
// a folder's slices.
func (f *Files) Used() []string {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return slices.Clone(f.used)
}
