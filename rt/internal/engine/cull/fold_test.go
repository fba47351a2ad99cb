package cull

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/godiderot/diderot/internal/armtest"
	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/probe"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/isa"
)

var hasVectors = slices.ContainsFunc(isa.Paths, func(path abi.ISA) bool { return path != abi.Go && isa.Runs(path) })

func TestWordsAreTheirMnemonics(t *testing.T) {
	assembly, err := os.ReadFile("fold_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	armtest.CheckWords(t, assembly)
}

// The routines give the numbers that the portable loop does. No machine runs all the vector paths,
// so each is also held to one digest, which has the bits of NaNs and the signs of zeros.
func TestRoutinesFoldAlike(t *testing.T) {
	if !hasVectors {
		t.Skip("there are no routines here")
	}
	random, digest := rand.New(rand.NewPCG(3, 4)), sha256.New()
	anyReal := func() float64 {
		if random.IntN(20) == 0 {
			return []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e-42}[random.IntN(4)]
		}
		return []float64{0, math.Copysign(0, -1), random.Float64() - 0.5}[random.IntN(3)]
	}
	foldAlike(t, digest, abi.Uint8, false, func() uint8 { return uint8(random.Uint32()) })
	foldAlike(t, digest, abi.Int16, false, func() int16 { return int16(random.Uint32()) })
	foldAlike(t, digest, abi.Uint16, false, func() uint16 { return uint16(random.Uint32()) })
	for _, ofDifferences := range []bool{false, true} {
		foldAlike(t, digest, abi.Float32, ofDifferences, func() float32 { return float32(anyReal()) })
		foldAlike(t, digest, abi.Float64, ofDifferences, anyReal)
	}
	if got, want := fmt.Sprintf("%.8x", digest.Sum(nil)), "1a33d06865b227a9"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

func foldAlike[T probe.Sample](t *testing.T, digest hash.Hash, kind abi.SampleType, ofDifferences bool, next func() T) {
	some := func(n int) []T {
		samples := make([]T, n)
		for i := range samples {
			samples[i] = next()
		}
		return samples
	}
	same := func(a, b T) bool { return a == b || math.IsNaN(float64(a)) && math.IsNaN(float64(b)) }
	table := &Table{samples: &probe.Samples{Type: kind}}
	for length := 1; length <= 100; length++ {
		r := rows{length, []int{1, length, length + 7}[length%3], 1 + length%7, 1000, ofDifferences}
		from := extremes[T]{some((r.count-1)*r.stride + length), some((r.count-1)*r.stride + length)}
		for i, lo := range from.lo {
			if !ofDifferences { // as in a judge, both are NaN if either is
				from.lo[i], from.hi[i] = min(lo, from.hi[i]), max(lo, from.hi[i])
			}
		}
		got := extremes[T]{some(length + 2), some(length + 2)} // whose ends must stay
		want := extremes[T]{slices.Clone(got.lo), slices.Clone(got.hi)}
		fold(&Judge{Table: table, withVectors: true}, got.from(1), from, r)
		fold(&Judge{Table: table}, want.from(1), from, r)
		if !slices.EqualFunc(got.lo, want.lo, same) || !slices.EqualFunc(got.hi, want.hi, same) {
			t.Fatalf("%T, %+v: got %v, want %v", got, r, got, want)
		}
		if len(raster.Bytes(got.lo[:length])) >= 32 { // in shorter rows, the CPU chooses the bits of a NaN
			digest.Write(raster.Bytes(slices.Concat(got.lo, got.hi)))
		}
	}
}
