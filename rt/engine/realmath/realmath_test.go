package realmath_test

import (
	"encoding/binary"
	"flag"
	"hash/fnv"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/godiderot/diderot/rt/engine/realmath"
)

var samples = flag.Int("samples", 200, "how many arguments TestAccuracy takes from each range")

// A span draws arguments, with the same bits on every machine.
type span func(*rand.Rand) float64

func between(lo, hi float64) span {
	return func(r *rand.Rand) float64 { return lo + float64(r.Float64()*(hi-lo)) }
}

// scales draws positive numbers whose exponents are evenly spread.
func scales(lo, hi int) span {
	return func(r *rand.Rand) float64 { return math.Ldexp(between(1, 2)(r), lo+r.IntN(hi-lo+1)) }
}

// quarterTurns draws the angles that are hardest to reduce.
func quarterTurns(r *rand.Rand) float64 { return math.Floor(scales(0, 24)(r)) * (math.Pi / 2) }

// A function has operands from each of its spans in turn, and a second one from y.
type function struct {
	ours, standard func(x, y float64) float64
	exact          func(x, y float64) *big.Float
	ulps           float64 // the largest error, which docs/performance.md quotes
	digest         uint64  // of its results
	spans          []span
	y              span
}

func unary(ours, standard func(float64) float64, exact func(float64) *big.Float, ulps float64, digest uint64, spans ...span) function {
	return function{
		func(x, _ float64) float64 { return ours(x) }, func(x, _ float64) float64 { return standard(x) },
		func(x, _ float64) *big.Float { return exact(x) }, ulps, digest, spans, between(0, 0),
	}
}

func logTo(base float64) func(float64) *big.Float {
	return func(x float64) *big.Float { return quo(exactLog(x), exactLog(base)) }
}

var (
	exponents  = []span{between(-1, 1), between(-40, 40), between(-746, 711), between(709, 711), scales(-60, 0)}
	positives  = []span{between(0.5, 2), between(0, 99), scales(-1074, 1023), scales(-1074, -1020)}
	angles     = []span{between(-4, 4), between(-1e6, 1e6), scales(-60, 0), scales(0, 1023), quarterTurns}
	sines      = []span{between(-1, 1), between(0.9999, 1), scales(-60, -1)}
	deviations = []span{between(-1.5, 1.5), between(-7, 7), between(0, 28), scales(-60, 0)}
)

var functions = map[string]function{
	"exp":   unary(realmath.Exp, math.Exp, func(x float64) *big.Float { return exactExp(exact(x)) }, 1, 0x07aa730f38c3b19f, exponents...),
	"sinh":  unary(realmath.Sinh, math.Sinh, func(x float64) *big.Float { return odd(exact(x), 1) }, 2, 0x9f74848461efd6d8, exponents...),
	"cosh":  unary(realmath.Cosh, math.Cosh, func(x float64) *big.Float { return even(exact(x), 1) }, 2, 0x94bf2d9a74292468, exponents...),
	"tanh":  unary(realmath.Tanh, math.Tanh, func(x float64) *big.Float { return quo(odd(exact(x), 1), even(exact(x), 1)) }, 3, 0x089b0e66371c18de, exponents...),
	"log":   unary(realmath.Log, math.Log, exactLog, 1, 0x351268be3adee2cb, positives...),
	"log2":  unary(realmath.Log2, math.Log2, logTo(2), 2, 0x41c4cafed415f887, positives...),
	"log10": unary(realmath.Log10, math.Log10, logTo(10), 2, 0x7a9642992038cbbc, positives...),
	"sin":   unary(realmath.Sin, math.Sin, func(x float64) *big.Float { return odd(withinTurn(x), -1) }, 2, 0x56d6d78c15e0051a, angles...),
	"cos":   unary(realmath.Cos, math.Cos, func(x float64) *big.Float { return even(withinTurn(x), -1) }, 2, 0xcd9f6219ca869641, angles...),
	"tan":   unary(realmath.Tan, math.Tan, func(x float64) *big.Float { return quo(odd(withinTurn(x), -1), even(withinTurn(x), -1)) }, 4, 0x275412f74e799d45, angles...),
	"asin":  unary(realmath.Asin, math.Asin, func(x float64) *big.Float { return exactAngle(exact(x), otherLeg(x)) }, 3, 0xaa727099650d098b, sines...),
	"acos":  unary(realmath.Acos, math.Acos, func(x float64) *big.Float { return exactAngle(otherLeg(x), exact(x)) }, 3, 0x3e5fc9adf0417995, sines...),
	"atan":  unary(realmath.Atan, math.Atan, func(x float64) *big.Float { return exactAngle(exact(x), exact(1)) }, 2, 0x5f45cce3127abf08, between(-4, 4), scales(-99, 99)),
	"erf":   unary(realmath.Erf, math.Erf, func(x float64) *big.Float { return exactErf(exact(x)) }, 2, 0x55d14f2fb261c65d, deviations...),
	"erfc":  unary(realmath.Erfc, math.Erfc, exactErfc, 6, 0xa4eac9386f5660fe, deviations...),
	"atan2": {
		realmath.Atan2, math.Atan2, func(y, x float64) *big.Float { return exactAngle(exact(y), exact(x)) }, 2, 0x014723d3df79464c,
		[]span{between(-9, 9), scales(-1074, 1023)}, between(-9, 9),
	},
	"pow": {
		realmath.Pow, math.Pow, func(x, y float64) *big.Float { return exactExp(mul(exact(y), exactLog(x))) }, 2, 0x8d847efe738d68e6,
		[]span{between(0.5, 2), scales(-12, 12), scales(-1074, 1023)}, between(-50, 50),
	},
}

func (f function) each(n int, do func(x, y float64)) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, draw := range f.spans {
		for range n {
			do(draw(r), f.y(r))
		}
	}
}

// errorOf returns how far got is from want, in units in the last place.
func errorOf(got float64, want *big.Float) float64 {
	if rounded, _ := want.Float64(); math.IsNaN(got) || math.IsInf(got, 0) || math.IsInf(rounded, 0) {
		return map[bool]float64{false: math.Inf(1)}[got == rounded]
	}
	ulps, _ := new(big.Float).SetMantExp(sub(exact(got), want), 53-max(want.MantExp(nil), -1021)).Float64()
	return math.Abs(ulps)
}

func TestAccuracy(t *testing.T) {
	for name, f := range functions {
		var worst struct{ ulps, x, y float64 }
		f.each(*samples, func(x, y float64) {
			if ulps := errorOf(f.ours(x, y), f.exact(x, y)); ulps > worst.ulps {
				worst.ulps, worst.x, worst.y = ulps, x, y
			}
		})
		report := t.Logf
		if worst.ulps > f.ulps {
			report = t.Errorf
		}
		report("%s at %v, %v is off by %.2f ulps", name, worst.x, worst.y, worst.ulps)
	}
}

// The digests hold on every machine. A change to one changes results, which users must be told.
func TestBitsAreFixed(t *testing.T) {
	for name, f := range functions {
		digest := fnv.New64a()
		f.each(5000, func(x, y float64) {
			digest.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(f.ours(x, y))))
		})
		if got := digest.Sum64(); got != f.digest {
			t.Errorf("%s has the digest %#016x, want %#016x", name, got, f.digest)
		}
	}
}

// Zeros, infinities and NaN come where package math has them.
func TestSpecialValues(t *testing.T) {
	values := []float64{math.NaN()}
	for _, x := range []float64{0, 1e-150, 0.5, 1, 2, 2.5, 3, 1e3, 1<<53 - 1, 1e30, 1e150, math.Inf(1)} {
		values = append(values, x, -x)
	}
	kind := func(x float64) string {
		if x != 0 && x-x == 0 {
			x = math.Copysign(1, x)
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	for name, f := range functions {
		for _, x := range values {
			for _, y := range values {
				if got, want := f.ours(x, y), f.standard(x, y); kind(got) != kind(want) {
					t.Errorf("%s at %v, %v is %v, want %v", name, x, y, got, want)
				}
			}
		}
	}
}

func TestExactResults(t *testing.T) {
	check := func(call string, x, y, got, want float64) {
		if got != want {
			t.Errorf("%s at %v, %v is %v, want %v", call, x, y, got, want)
		}
	}
	for base := -200.0; base <= 200; base++ {
		for n, power := 0.0, 1.0; n < 60 && math.Abs(power) < 1<<53; n, power = n+1, power*base {
			check("pow", base, n, realmath.Pow(base, n), power)
		}
	}
	for n := -1074; n < 1024; n++ {
		check("pow", 2, float64(n), realmath.Pow(2, float64(n)), math.Ldexp(1, n))
		check("log2", math.Ldexp(1, n), 0, realmath.Log2(math.Ldexp(1, n)), float64(n))
	}
	for n := -22; n <= 22; n++ {
		check("log10", math.Pow10(n), 0, realmath.Log10(math.Pow10(n)), float64(n))
	}
	functions["pow"].each(200, func(x, _ float64) {
		check("pow", x, 2, realmath.Pow(x, 2), x*x)
		check("pow", -x, -1, realmath.Pow(-x, -1), -1/x)
	})
	check("atan", 1, 0, 4*realmath.Atan(1), math.Pi)
	check("acos", -1, 0, realmath.Acos(-1), math.Pi)
	check("atan2", math.MaxFloat64, math.MaxFloat64, realmath.Atan2(math.MaxFloat64, math.MaxFloat64), math.Pi/4)
}

func BenchmarkFunctions(b *testing.B) {
	for name, f := range functions {
		var xs, ys [1024]float64
		r := rand.New(rand.NewPCG(1, 2))
		for i := range xs {
			xs[i], ys[i] = f.spans[0](r), f.y(r)
		}
		for whose, call := range map[string]func(x, y float64) float64{"realmath": f.ours, "math": f.standard} {
			b.Run(name+"/"+whose, func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					call(xs[i%len(xs)], ys[i%len(ys)])
				}
			})
		}
	}
}
