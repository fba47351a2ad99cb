package filter

import (
	"math"

	"github.com/godiderot/diderot/rt/engine/realmath"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// widest is a deviation beyond which the weights on any axis no longer change. Four times as
// much is still a whole number that a float64 holds.
const widest = 1e15

// gaussian returns an odd number of weights that sum to 1. Those that reach further than the
// axis needs are added to the ones that meet the same voxels, so the size bounds their number.
func gaussian[R word.Real](deviation float64, size int, e edge) ([]R, error) {
	deviation = min(deviation, widest)
	b := bell{deviation, math.Floor(float64(4*deviation) + 0.5)}
	reach := int(min(b.radius, float64(e.farthest(size))))
	if reach == 0 {
		return []R{1}, nil
	}
	weights, err := memory.Make[R](2*reach + 1)
	if err != nil {
		return nil, err
	}
	period, total := float64(e.period(size)), float64(2*b.sum(0, 1))-1
	for i := range reach + 1 {
		x := float64(i)
		w := b.at(x)
		switch {
		case period == 2*x && i > 0: // the same voxel lies to both sides, and each side has half
			w = b.sum(x, period)
		case period > 0:
			w = b.sum(x, period) + b.sum(period-x, period)
		case i == reach:
			w = b.sum(x, 1)
		}
		weights[reach-i], weights[reach+i] = R(w/total), R(w/total)
	}
	return weights, nil
}

// A bell is a Gaussian of height 1 that ends at a radius.
type bell struct{ deviation, radius float64 }

func (b bell) at(x float64) float64 {
	x /= b.deviation
	return realmath.Exp(-x * x / 2)
}

// sum adds the values at first, first+step, and so on.
func (b bell) sum(first, step float64) (total float64) {
	steps := math.Floor((b.radius - first) / step)
	if steps < 256 {
		for i := steps; i >= 0; i-- {
			total += b.at(first + float64(i*step))
		}
		return total
	}
	// The steps are now so fine that the Euler–Maclaurin formula is right to twelve digits.
	h := step / b.deviation
	upTo := func(x float64) float64 {
		u := x / b.deviation
		return math.Sqrt(math.Pi/2)*realmath.Erf(u/math.Sqrt2)/h - float64(b.at(x)*u*h*(1.0/12+h*h*(3-float64(u*u))/720))
	}
	last := first + float64(steps*step)
	return upTo(last) - upTo(first) + float64((b.at(first)+b.at(last))/2)
}
