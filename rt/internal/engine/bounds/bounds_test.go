package bounds

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A sample is a float32 that a program might compute, and its bounds.
type sample struct {
	value float32
	Interval
}

func (s sample) holds() bool {
	return math.IsNaN(s.Lo) && math.IsNaN(s.Hi) || s.Lo <= float64(s.value) && float64(s.value) <= s.Hi
}

func bit(x bool) float32 { return float32(Bool(x).Lo) }

func TestBoundsHoldWhatAProgramComputes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	number := func() float32 {
		scales := []float64{0, 1, 1, 1, 1e-44, 1e-20, 1e19, 1e38, math.Inf(1), math.NaN()}
		return float32(float64(r.IntN(7)-3) / 3 * scales[r.IntN(len(scales))])
	}
	informed := 0
	var term func(depth int) sample
	test := func(depth int) sample {
		x, y := term(depth), term(depth)
		less, atMost := sample{bit(x.value < y.value), x.Less(y.Interval)}, sample{bit(y.value <= x.value), y.LessEq(x.Interval)}
		return []sample{
			less, atMost, {1 - less.value, less.Not()},
			{min(less.value, atMost.value), less.And(atMost.Interval)}, {max(less.value, atMost.value), less.Or(atMost.Interval)},
		}[r.IntN(5)]
	}
	term = func(depth int) sample {
		if x := number(); depth == 0 {
			return sample{x, Hull(Real(float64(x)), Real(float64([]float32{x, number()}[r.IntN(2)])))}
		}
		x, y, cond := term(depth-1), term(depth-1), test(0)
		pick := func(first bool) float32 { return map[bool]float32{true: x.value, false: y.value}[first] }
		fused := float32(math.FMA(float64(x.value), float64(y.value), float64(x.value)))
		s := []sample{
			{-x.value, x.Neg()}, {float32(math.Abs(float64(x.value))), x.Abs()}, {float32(math.Sqrt(float64(x.value))), x.Sqrt()},
			{x.value + y.value, x.Add(y.Interval)}, {x.value - y.value, x.Sub(y.Interval)}, {x.value * y.value, x.Mul(y.Interval)},
			{x.value / y.value, x.Div(y.Interval)}, {x.value * x.value, x.Square()}, {fused, x.Mul(y.Interval).Add(x.Interval)},
			{pick(x.value < y.value), x.Min(y.Interval)}, {pick(x.value > y.value), x.Max(y.Interval)},
			{pick(cond.value == 1), cond.Select(x.Interval, y.Interval)},
		}
		for n, result := range append(s, cond) {
			if !result.holds() {
				t.Fatalf("operation %d of %v and %v gives %v", n, x, y, result)
			}
		}
		return s[r.IntN(len(s))]
	}
	for range 20000 {
		outcome := test(r.IntN(3))
		if !outcome.holds() {
			t.Fatalf("a test gives %v", outcome)
		}
		if outcome.Is(true) || outcome.Is(false) {
			informed++
		}
	}
	if informed < 1000 {
		t.Errorf("only %d outcomes are known", informed)
	}
}
