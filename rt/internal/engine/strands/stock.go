package strands

import (
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/geometry"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A stock is the images that the stages of a run have made. Generated code says when they are
// no longer needed. Their memory then serves the next stage, which is quicker than new memory
// and does not wait for Go's collector.
type stock struct {
	images   []*probe.Samples
	spare    [][]byte
	deferred []deferred
	isEager  bool // no sweep is deferred, since the outputs may be asked for again and again
}

// A deferred is a sweep that has not yet made its image.
type deferred struct {
	sweep
	image *probe.Samples
	site  int
}

// Keep frees the images of all stages but these.
func Keep(w *Worker, live []*probe.Samples) {
	s := &w.run.stock
	for _, d := range s.deferred {
		for _, in := range d.inputs[1:] {
			live = append(live, in.Samples)
		}
	}
	s.images = slices.DeleteFunc(s.images, func(image *probe.Samples) bool {
		if slices.Contains(live, image) {
			return false
		}
		s.spare = append(s.spare, image.Raster.Data)
		probe.Free(image)
		return true
	})
}

// take returns room for n bytes, which may hold anything.
func (s *stock) take(n int) ([]byte, error) {
	if at := slices.IndexFunc(s.spare, func(data []byte) bool { return len(data) == n }); at >= 0 {
		data := s.spare[at]
		s.spare = slices.Delete(s.spare, at, at+1)
		return data, nil
	}
	s.dropSpare()
	words, err := memory.Make[word.Word]((n + 7) / 8)
	if err != nil {
		return nil, err
	}
	memory.WillFill(raster.Bytes(words))
	return raster.Bytes(words)[:n], nil
}

// dropSpare gives the spare memory back, at once if it is much.
func (s *stock) dropSpare() {
	const much = 16 << 20
	bytes := 0
	for _, data := range s.spare {
		bytes += len(data)
	}
	if s.spare = nil; bytes >= much {
		debug.FreeOSMemory()
	}
}

// room returns a raster for reals on a grid, whose samples may be anything.
func (r *run) room(grid *geometry.Grid, shape []int) (*raster.Raster, error) {
	image := &raster.Raster{Type: r.SampleType(abi.Real), Shape: shape, Sizes: grid.Sizes()}
	n, err := raster.ByteSize(image.Type, slices.Concat(shape, image.Sizes))
	if err == nil {
		image.Data, err = r.stock.take(n)
	}
	if err != nil {
		return nil, fmt.Errorf("an image of %s voxels is too large to hold: %w; choose a coarser grid, or make it an output that nothing else reads, which is written as it is computed",
			raster.FormatSizes(image.Sizes), err)
	}
	return image, nil
}

// newImage returns the image for a stage to fill.
func (w *Worker) newImage(site int, grid *geometry.Grid, shape []int) *probe.Samples {
	w.beforeStage()
	r := w.run
	room, err := r.room(grid, shape)
	w.refuse(site, err)
	image, err := probe.NewSamples(r.ctx, room, grid, r.Double)
	w.refuse(site, err)
	r.stock.images = append(r.stock.images, image)
	return image
}
