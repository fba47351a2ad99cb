package filter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

var scalarEdges = []edge{{border: abi.NoBorder}, {border: abi.Clamp}, {border: abi.Mirror}, {border: abi.Wrap}, {abi.Wrap, []float64{0.25}}}

// expectBlur compares with SciPy's definition, for which no weight is folded.
func expectBlur[R word.Real](t *testing.T, path abi.ISA, m image, deviations []float64, e edge) {
	t.Helper()
	want := m.values
	for along, deviation := range deviations {
		radius := int(4*deviation + 0.5)
		if radius == 0 {
			continue
		}
		weights, total := make([]float64, 2*radius+1), 0.0
		for k := range weights {
			x := float64(k-radius) / deviation
			weights[k] = math.Exp(-x * x / 2)
			total += weights[k]
		}
		for k := range weights {
			weights[k] /= total
		}
		want = convolve(m.Raster, want, along, weights, e)
	}
	job := newJob[R](m.Raster, path, 2)
	must(t, Blur(job, deviations, e.border, e.outside))
	expectNear(t, fmt.Sprint(m, deviations, e), job.Target, want, m.scale*max(16*rounding[R](), 1e-11))
}

func TestBlur(t *testing.T) { onEveryPath(t, testBlur[float32], testBlur[float64]) }

func testBlur[R word.Real](t *testing.T, path abi.ISA) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, m := range images[R](random) {
		e := pick(random, scalarEdges...)
		if e.outside != nil {
			e.outside = noise(random, m.Type, m.Shape, []int{1}).values
		}
		var deviations []float64
		for range m.Sizes {
			deviations = append(deviations, pick(random, 0, 0.1, 0.125, 0.6, 1, 2, 2, 3.3, 9))
		}
		expectBlur[R](t, path, m, deviations, e)
	}
}

func TestWideBlur(t *testing.T) { onEveryPath(t, testWideBlur[float32], testWideBlur[float64]) }

func testWideBlur[R word.Real](t *testing.T, path abi.ISA) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, e := range scalarEdges {
		for _, size := range []int{1, 2, 3, 16} {
			for _, deviation := range []float64{70, 400, 1e4} {
				expectBlur[R](t, path, noise(random, raster.Float32, nil, []int{size}), []float64{deviation}, e)
			}
		}
		expectBlur[R](t, path, noise(random, raster.Float32, nil, []int{700}), []float64{200}, e)
		expectBlur[R](t, path, noise(random, raster.Float32, nil, []int{33, 260}), []float64{1, 65}, e)
	}
}

func TestEndlessBlur(t *testing.T) {
	onEveryPath(t, testEndlessBlur[float32], testEndlessBlur[float64])
}

func testEndlessBlur[R word.Real](t *testing.T, path abi.ISA) {
	m := noise(rand.New(rand.NewPCG(5, 6)), raster.Uint8, nil, []int{1500})
	for _, e := range scalarEdges {
		limit := (m.values[0] + m.values[len(m.values)-1]) / 2
		if e.outside != nil {
			limit = e.outside[0]
		} else if e.border == abi.Mirror || e.border == abi.Wrap {
			limit = 0
			for _, v := range m.values {
				limit += v / float64(len(m.values))
			}
		}
		for _, deviation := range []float64{1e12, math.MaxFloat64} {
			job := newJob[R](m.Raster, path, 1)
			must(t, Blur(job, []float64{deviation}, e.border, e.outside))
			expectNear(t, fmt.Sprint(deviation, e), job.Target, slices.Repeat([]float64{limit}, len(m.values)), 1e-5*m.scale)
		}
	}
}

func TestOddSamples(t *testing.T) { onEveryPath(t, testOddSamples[float32], testOddSamples[float64]) }

// A NaN spreads by the radius and no further, and no sum overflows on the way to its result.
func testOddSamples[R word.Real](t *testing.T, path abi.ISA) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, e := range scalarEdges {
		m := noise(random, raster.Float32, nil, []int{37, 20, 9})
		m.scale = math.MaxFloat32
		for i := range m.values {
			m.values[i] = (0.8 + m.values[i]/20) * m.scale
		}
		m.values[0], m.values[random.IntN(len(m.values))] = math.NaN(), math.NaN()
		for i, v := range m.values {
			m.values[i] = float64(float32(v))
			copy(m.Data[4*i:], raster.Bytes([]float32{float32(v)}))
		}
		expectBlur[R](t, path, m, []float64{1.5, 1, 0.3}, e)
	}
}

func TestNoBlur(t *testing.T) { onEveryPath(t, testNoBlur[float32], testNoBlur[float64]) }

func testNoBlur[R word.Real](t *testing.T, path abi.ISA) {
	m := noise(rand.New(rand.NewPCG(9, 10)), raster.Float32, nil, []int{701, 401})
	job := newJob[R](m.Raster, path, 2)
	must(t, Blur(job, []float64{0, 0}, abi.Clamp, []float64{7}))
	expectNear(t, m.String(), job.Target, m.values, 0)
}
