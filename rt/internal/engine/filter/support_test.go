package filter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/isa"
)

var sampleTypes = []raster.Type{raster.Uint8, raster.Int16, raster.Uint16, raster.Float32, raster.Float64}

// onEveryPath runs a test in both precisions with each instruction set.
func onEveryPath(t *testing.T, single, double func(*testing.T, abi.ISA)) {
	for _, path := range isa.Paths {
		t.Run(string(path), func(t *testing.T) {
			if !isa.Runs(path) {
				t.Skipf("this CPU lacks %s", path)
			}
			t.Run("float32", func(t *testing.T) { single(t, path) })
			t.Run("float64", func(t *testing.T) { double(t, path) })
		})
	}
}

// newJob returns a job whose target is full of NaN.
func newJob[R word.Real](source *raster.Raster, path abi.ISA, workers int) Job[R] {
	parallel := func(tasks int64, do func(int, int64)) error {
		var next atomic.Int64
		var group sync.WaitGroup
		for worker := range workers {
			group.Go(func() {
				for task := next.Add(1) - 1; task < tasks; task = next.Add(1) - 1 {
					do(worker, task)
				}
			})
		}
		group.Wait()
		return nil
	}
	return Job[R]{source, slices.Repeat([]R{R(math.NaN())}, source.Len()), path, workers, parallel}
}

// An image is a raster with its samples as float64, and a bound on their size.
type image struct {
	*raster.Raster
	values []float64
	scale  float64
}

func (m image) String() string { return fmt.Sprint(m.Type, m.Shape, m.Sizes) }

// noise returns an image whose samples lie at an odd address.
func noise(random *rand.Rand, kind raster.Type, shape, sizes []int) image {
	r := &raster.Raster{Type: kind, Shape: shape, Sizes: sizes}
	return map[raster.Type]func() image{
		raster.Uint8:   func() image { return noiseOf[uint8](random, r, 0, 256) },
		raster.Int16:   func() image { return noiseOf[int16](random, r, -32768, 32768) },
		raster.Uint16:  func() image { return noiseOf[uint16](random, r, 0, 65536) },
		raster.Float32: func() image { return noiseOf[float32](random, r, -1, 2) },
		raster.Float64: func() image { return noiseOf[float64](random, r, -1, 2) },
	}[kind]()
}

func noiseOf[T raster.Numeric](random *rand.Rand, r *raster.Raster, lo, hi float64) image {
	n := r.Components() * r.Voxels()
	stored, values := make([]T, n), make([]float64, n)
	for i := range stored {
		stored[i] = T(lo + float64((hi-lo)*random.Float64())) // not fused, so it is the same on every machine
		values[i] = float64(stored[i])
	}
	r.Data = append([]byte{0}, raster.Bytes(stored)...)[1:]
	return image{r, values, hi}
}

// images returns many small images of awkward sizes, and some that are cut in each possible way.
func images[R word.Real](random *rand.Rand) []image {
	kinds := sampleTypes
	if sizeOf[R]() == 4 {
		kinds = kinds[:4]
	}
	var all []image
	for range 150 {
		sizes := make([]int, 1+random.IntN(3))
		for i := range sizes {
			sizes[i] = pick(random, 1, 2, 3, 4, 8, 15, 17, 33)
		}
		all = append(all, noise(random, pick(random, kinds...), pick(random, nil, nil, []int{2}, []int{3}, []int{2, 2}), sizes))
	}
	for _, sizes := range [][]int{{7001}, {7001, 3}, {3, 7001}, {2, 2, 4001}, {517, 131}, {40, 3, 150}, {33, 700, 2}, {301, 150}} {
		all = append(all, noise(random, pick(random, kinds...), nil, sizes))
	}
	return append(all,
		noise(random, raster.Uint8, []int{3}, []int{201, 70}),
		noise(random, raster.Int16, []int{7, 5}, []int{70, 9}))
}

func pick[T any](random *rand.Rand, among ...T) T { return among[random.IntN(len(among))] }

// convolve is the reference. It applies weights along one axis, one sample at a time.
func convolve(r *raster.Raster, values []float64, along int, weights []float64, e edge) []float64 {
	stride, size := r.Components(), r.Sizes[along]
	for _, n := range r.Sizes[:along] {
		stride *= n
	}
	result := make([]float64, len(values))
	for at := range result {
		i := at / stride % size
		for k, w := range weights {
			j := i + k - len(weights)/2
			switch {
			case 0 <= j && j < size:
			case e.outside != nil:
				result[at] += w * e.outside[at%len(e.outside)]
				continue
			case e.border == abi.Wrap:
				j = (j%size + size) % size
			case e.border == abi.Mirror:
				if j = max(j, -1-j) % (2 * size); j >= size {
					j = 2*size - 1 - j
				}
			default:
				j = max(0, min(j, size-1))
			}
			result[at] += w * values[at+(j-i)*stride]
		}
	}
	return result
}

// rounding returns the distance from 1 to the next real.
func rounding[R word.Real]() float64 {
	if sizeOf[R]() == 4 {
		return 0x1p-23
	}
	return 0x1p-52
}

func expectNear[R word.Real](t *testing.T, name string, got []R, want []float64, tolerance float64) {
	t.Helper()
	for i, w := range want {
		if g := float64(got[i]); math.IsNaN(g) != math.IsNaN(w) || math.Abs(g-w) > tolerance {
			t.Fatalf("%s: sample %d is %v, want %v within %.2g", name, i, g, w, tolerance)
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
