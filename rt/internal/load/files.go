package load

import (
	"sync"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Files reads each file once. Its zero value is ready, and a nil one keeps nothing.
type Files struct {
	CopyUpTo int // samples of no more bytes than this are not left mapped, so their file may change

	mutex  sync.Mutex
	images map[string]*raster.Raster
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
	image, err := File(name)
	if err == nil && len(image.Data) <= f.CopyUpTo {
		image, err = image.Unmapped()
	}
	f.images[name] = image
	return image, err
}
