package filter

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/godiderot/diderot/internal/armtest"
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

func TestWordsAreTheirMnemonics(t *testing.T) {
	names, err := filepath.Glob("*_arm64.s")
	if err != nil || len(names) == 0 {
		t.Fatal("found no assembly:", err)
	}
	for _, name := range names {
		assembly, err := os.ReadFile(name)
		must(t, err)
		t.Run(name, func(t *testing.T) { armtest.CheckWords(t, assembly) })
	}
}

// exerciseRows calls each function that has routines on rows of every width that takes another
// way through them. Place gives their data its memory, and take gets each target with its gaps.
func exerciseRows[R word.Real](random *rand.Rand, path abi.ISA, place func([]byte) []byte, take func([]R)) {
	data := func(kind raster.Type, pitch int, e extent) []byte {
		return place(noise(random, kind, nil, []int{(e.rows-1)*pitch + e.width}).Data)
	}
	reals := func(gap int, e extent) rows[R] {
		return rows[R]{raster.View[R](data(samplesOf[R](nil).kind, e.width+gap, e)), e.width + gap}
	}
	for width := 1; width <= 140; width++ {
		e := extent{1 + random.IntN(3), width}
		for _, kind := range sampleTypes {
			to := reals(3, e)
			convert(path, to, samples{kind, data(kind, width+5, e)}, width+5, e)
			take(to.data)
		}
		for _, taps := range []int{1, 2, 9} {
			to, step, weights := reals(3, e), pick(random, 1, 3, 16), reals(0, extent{1, taps}).data
			from := reals(5, extent{e.rows, width + (taps-1)*step})
			ahead := lookahead{samplesOf(from.data).stream(width, from.pitch), samplesOf(to.data).stream(width, to.pitch)}
			weigh(path, to, from, e, weights, step, pick(random, ahead, lookahead{}))
			take(to.data)
		}
		high := 1 + random.IntN(20)
		to := reals(3, extent{width, high})
		transpose(path, to, reals(5, extent{high, width}), extent{high, width})
		take(to.data)
		both := reals(0, extent{1 + e.rows, wholeVectors[R](width)})
		recur(path, both, R(splinePoles[5][0]))
		take(both.data)
	}
}

// expectDigest checks the results that run passes on, unless the path has no routines.
func expectDigest[R word.Real](t *testing.T, path abi.ISA, want string, run func(take func([]R))) {
	t.Helper()
	if path == abi.Go {
		t.Skip("the portable loops do not fuse")
	}
	digest := sha256.New()
	run(func(result []R) { digest.Write(raster.Bytes(result)) })
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

// No machine runs all the vector paths, so each is held to the same digests.
func TestVectorPathsGiveTheSameRows(t *testing.T) {
	onEveryPath(t, sameRows[float32]("4a0f3b35baaf1e1a"), sameRows[float64]("3edf50d0c62781fe"))
}

func sameRows[R word.Real](want string) func(*testing.T, abi.ISA) {
	return func(t *testing.T, path abi.ISA) {
		expectDigest(t, path, want, func(take func([]R)) {
			exerciseRows(rand.New(rand.NewPCG(21, 22)), path, slices.Clone, take)
		})
	}
}

func TestVectorPathsGiveTheSameImages(t *testing.T) {
	onEveryPath(t, sameImages[float32]("ea92c7c46d9fa163"), sameImages[float64]("aba9bc9f1e44f858"))
}

func sameImages[R word.Real](want string) func(*testing.T, abi.ISA) {
	return func(t *testing.T, path abi.ISA) {
		expectDigest(t, path, want, func(take func([]R)) {
			random := rand.New(rand.NewPCG(23, 24))
			for _, m := range images[R](random) {
				job := newJob[R](m.Raster, path, 2)
				must(t, Prefilter(job, pick(random, 3, 5)))
				take(job.Target)
				must(t, Blur(job, []float64{pick(random, 0.6, 2, 9), 1, 3.3}[:len(m.Sizes)], pick(random, abi.Clamp, abi.Wrap), nil))
				take(job.Target)
			}
		})
	}
}
