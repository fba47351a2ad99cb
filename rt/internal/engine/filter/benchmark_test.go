package filter

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/isa"
)

// The flag -cpu sets the number of workers. The target's pages exist already, so the times
// have no page faults in them.
func BenchmarkFilters(b *testing.B) {
	for _, c := range []struct {
		name         string
		kind         raster.Type
		shape, sizes []int
	}{
		{"volume", raster.Float32, nil, []int{256, 256, 256}},
		{"shorts", raster.Int16, nil, []int{256, 256, 256}},
		{"uneven", raster.Int16, nil, []int{301, 277, 201}},
		{"picture", raster.Float32, nil, []int{4096, 4096}},
		{"colour", raster.Uint8, []int{3}, []int{3000, 2000}},
		{"signal", raster.Float32, nil, []int{1 << 24}},
	} {
		b.Run(c.name, func(b *testing.B) {
			m := noise(rand.New(rand.NewPCG(1, 2)), c.kind, c.shape, c.sizes)
			b.Run("single", func(b *testing.B) { benchmarkFilters[float32](b, m.Raster) })
			b.Run("double", func(b *testing.B) { benchmarkFilters[float64](b, m.Raster) })
		})
	}
}

func benchmarkFilters[R word.Real](b *testing.B, source *raster.Raster) {
	for _, path := range isa.Paths {
		run := func(name string, filter func(Job[R]) error) {
			b.Run(fmt.Sprint(path, "/", name), func(b *testing.B) {
				if !isa.Runs(path) {
					b.Skipf("this CPU lacks %s", path)
				}
				job := newJob[R](source, path, runtime.GOMAXPROCS(0))
				for b.Loop() {
					must(b, filter(job))
				}
			})
		}
		for _, deviation := range []float64{1, 2, 8} {
			deviations := slices.Repeat([]float64{deviation}, len(source.Sizes))
			run(fmt.Sprint("blur", deviation), func(job Job[R]) error { return Blur(job, deviations, abi.Clamp, nil) })
		}
		for _, degree := range []int{3, 5} {
			run(fmt.Sprint("prefilter", degree), func(job Job[R]) error { return Prefilter(job, degree) })
		}
	}
}
