package strands

import (
	"slices"
	"sync/atomic"

	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/engine/word"
)

// A packing lets the update read copies of its images of symmetric matrices, which have each pair
// of components once. Its results are the same to the bit, so workers may change over at any time.
type packing struct {
	isTried atomic.Bool
	update  atomic.Pointer[method] // once the copies are made
	copies  []*probe.Samples       // which routines hold only the addresses of
}

// maxPacked limits the bytes of the images that are copied.
const maxPacked = 96 << 20

// fastestUpdate returns the update for a tile to run. It makes the copies once it seems that the
// run's strands will take a step for every two voxels, which repays making them.
func (w *Worker) fastestUpdate() *method {
	r, t, images := w.run, w.tile, w.run.vector.Needs.Packed
	if packed := r.packing.update.Load(); packed != nil {
		return packed
	}
	routine := r.vector.Routines[r.path].PackedUpdate
	if routine == nil || t.taken == 0 || r.packing.isTried.Load() {
		return &r.update
	}
	voxels, bytes := 0, 0
	for _, n := range images {
		if image := r.images[n]; !probe.IsEmpty(image) {
			voxels, bytes = voxels+image.Raster.Voxels(), bytes+len(image.Raster.Data)
		}
	}
	expected := float64(t.steps) / float64(t.taken) * float64(r.first.count())
	if bytes > maxPacked || expected < float64(voxels)/2 || !r.packing.isTried.CompareAndSwap(false, true) {
		return &r.update
	}
	packed := r.update
	packed.routine, packed.uniforms = routine, word.Aligned(len(r.uniforms))
	copy(packed.uniforms, r.uniforms)
	for _, n := range slices.DeleteFunc(slices.Clone(images), func(n int) bool { return probe.IsEmpty(r.images[n]) }) {
		copied := probe.Packed(r.images[n])
		if copied == nil {
			r.packing.copies = nil
			return &r.update
		}
		r.packing.copies = append(r.packing.copies, copied)
		setFacts(packed.uniforms, n, copied)
	}
	r.packing.update.Store(&packed)
	return &packed
}
