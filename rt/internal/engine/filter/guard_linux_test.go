package filter

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// guarded returns a copy of data that ends at a page which cannot be touched.
func guarded(t *testing.T, data []byte, protection int) []byte {
	page := os.Getpagesize()
	end := ceilDiv(len(data), page) * page
	mapped, err := unix.Mmap(-1, 0, end+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(t, err)
	t.Cleanup(func() { must(t, unix.Munmap(mapped)) })
	copy(mapped[end-len(data):], data)
	must(t, unix.Mprotect(mapped[:end], protection))
	must(t, unix.Mprotect(mapped[end:], unix.PROT_NONE))
	return mapped[end-len(data) : end : end]
}

func TestGuardPages(t *testing.T) { onEveryPath(t, testGuardPages[float32], testGuardPages[float64]) }

// A routine that writes the source, or goes past the end of an image, faults here.
func testGuardPages[R word.Real](t *testing.T, path abi.ISA) {
	for _, m := range images[R](rand.New(rand.NewPCG(17, 18))) {
		m.Data = guarded(t, m.Data, unix.PROT_READ)
		job := newJob[R](m.Raster, path, 1)
		job.Target = raster.View[R](guarded(t, raster.Bytes(job.Target), unix.PROT_READ|unix.PROT_WRITE))
		must(t, Blur(job, make([]float64, len(m.Sizes)), abi.Wrap, nil))
		must(t, Blur(job, slices.Repeat([]float64{1}, len(m.Sizes)), abi.Wrap, nil))
		must(t, Prefilter(job, 3))
	}
}

func TestGuardedRows(t *testing.T) {
	onEveryPath(t, testGuardedRows[float32], testGuardedRows[float64])
}

// In a filter, one side of most routines is scratch memory, which has room to spare. Here neither has.
func testGuardedRows[R word.Real](t *testing.T, path abi.ISA) {
	results := func(place func([]byte) []byte) (all []R) {
		exerciseRows(rand.New(rand.NewPCG(19, 20)), path, place, func(result []R) { all = append(all, result...) })
		return all
	}
	got := results(func(data []byte) []byte { return guarded(t, data, unix.PROT_READ|unix.PROT_WRITE) })
	if !slices.Equal(got, results(slices.Clone)) {
		t.Error("the results depend on where the rows lie")
	}
}
