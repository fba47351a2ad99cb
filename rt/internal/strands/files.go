package strands

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A fault is the panic from reading a mapped file beyond its end.
type fault interface {
	runtime.Error
	Addr() uintptr
}

func (r *run) watch(image *raster.Raster) error {
	w, err := image.Watch()
	if image.File() != nil {
		r.files = append(r.files, w)
	}
	return err
}

// watchFiles does some work that probes the grids. It fails if a mapped file changes. Not every change
// faults: the rest of a file's last page reads as zeros.
func (r *run) watchFiles(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	for _, g := range r.grids {
		r.spared = append(r.spared, g.ReadSparingly())
	}
	defer func() {
		for _, stop := range r.spared {
			stop()
		}
		r.spared = nil
		switch p := recover().(type) {
		case nil:
		case fault:
			err = r.explain(p)
		default:
			panic(p)
		}
	}()
	err = work()
	return cmp.Or(r.checkFiles(), err)
}

func (r *run) checkFiles() error {
	for _, w := range r.files {
		if err := w.Check(); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) explain(f fault) error {
	return cmp.Or(r.checkFiles(), fmt.Errorf("%s: cannot read an image's samples, perhaps since its file changed: %w", r.Source, f))
}
