package strands

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A fault is the panic from reading a mapped file beyond its end.
type fault interface {
	runtime.Error
	Addr() uintptr
}

// A reading is a grid that strands may probe.
type reading struct {
	raster.Watch
	stopSparing func()
}

func (r *run) beginReading(g *probe.Grid) {
	r.reading = append(r.reading, reading{g.Raster().Watch(), g.Raster().ReadSparingly()})
}

// watchFiles does some work that probes the grids. It fails if a mapped file changes.
// Not every change faults: the rest of a file's last page reads as zeros.
func (r *run) watchFiles(work func() error) error {
	for _, g := range r.grids {
		r.beginReading(g)
	}
	defer func() {
		for _, file := range r.reading {
			file.stopSparing()
			file.Close()
		}
		r.reading = nil
	}()
	return r.checked(r.checkFiles, work)
}

// readOnce does some work that may copy an image's samples, and fails likewise.
func (r *run) readOnce(image *raster.Raster, work func() error) error {
	w := image.Watch()
	defer w.Close()
	if err := w.Check(); err != nil {
		return err
	}
	return r.checked(w.Check, work)
}

// checked returns check's error after the work, or else the work's own or its fault.
func (r *run) checked(check, work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch p := recover().(type) {
		case nil:
		case fault:
			err = r.explain(p)
		default:
			panic(p)
		}
		err = cmp.Or(check(), err)
	}()
	return work()
}

func (r *run) checkFiles() error {
	for _, file := range r.reading {
		if err := file.Check(); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) explain(f fault) error {
	return fmt.Errorf("%s: cannot read an image's samples, perhaps since its file changed: %w", r.Source, f)
}
