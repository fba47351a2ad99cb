package bind

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A MemoryFault is the panic from reading a mapped file beyond its end.
type MemoryFault interface {
	runtime.Error
	Addr() uintptr
}

// A reading is the file of an image that strands may be probing. It is watched for changes.
type reading struct {
	raster.Watch
	stopSparing func()
}

func (b *Inputs) beginReading(g *probe.Samples) {
	b.reading = append(b.reading, reading{g.Raster.Watch(), g.Raster.ReadSparingly()})
}

// WhileReading does some work that probes the images, and fails if a mapped file changes
// meanwhile. It both recovers from memory faults and checks the files afterwards, since not
// every change causes a fault: if a file shrinks, the rest of its last page reads as zeros.
func (b *Inputs) WhileReading(work func() error) error {
	for _, g := range b.images {
		b.beginReading(g)
	}
	defer func() {
		for _, file := range b.reading {
			file.stopSparing()
			file.Close()
		}
		b.reading = nil
	}()
	return b.checked(b.checkFiles, work)
}

// readOnce does some work that may copy an image's samples, and fails if the image's file has
// changed before or during that.
func (b *Inputs) readOnce(image *raster.Raster, work func() error) error {
	w := image.Watch()
	defer w.Close()
	if err := w.Check(); err != nil {
		return err
	}
	return b.checked(w.Check, work)
}

// checked does the work, and turns a memory fault in it into an error. It then calls check,
// whose error comes first, since it tells the cause.
func (b *Inputs) checked(check, work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch p := recover().(type) {
		case nil:
		case MemoryFault:
			err = b.Explain(p)
		default:
			panic(p)
		}
		err = cmp.Or(check(), err)
	}()
	return work()
}

func (b *Inputs) checkFiles() error {
	for _, file := range b.reading {
		if err := file.Check(); err != nil {
			return err
		}
	}
	return nil
}

// Explain returns the error for a fault.
func (b *Inputs) Explain(f MemoryFault) error {
	return fmt.Errorf("%s: cannot read an image's samples, perhaps since its file changed: %w", b.program.Source, f)
}
