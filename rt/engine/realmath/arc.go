package realmath

import "math"

// The head of π/4 is the nearest real. It ends in three zeros, so its small multiples are exact.
const (
	quarterPiHead = 0x1.921fb54442d18p-1
	quarterPiTail = math.Pi/4 - quarterPiHead
)

// arcSeries has the coefficients of (atan(t) - t)/t³ in t².
var arcSeries = func() (c [20]float64) {
	for k := range c {
		c[k] = float64(2*(k%2)-1) / float64(2*k+3)
	}
	return c
}()

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x float64) float64 {
	// The angle's size is eighths·π/4 + sense·atan(rise/run), which each step keeps true.
	rise, run, eighths, sense := math.Abs(y), math.Abs(x), 0.0, 1.0
	if math.Signbit(x) {
		eighths, sense = 4, -1
	}
	if run < rise {
		rise, run, eighths, sense = run, rise, 2, -sense
	}
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case run == 0:
		run = 1
	case rise > math.MaxFloat64:
		rise, run = 1, 1
	case run > 0x1p1022: // so that their sum is finite
		rise, run = float64(rise/2), float64(run/2)
	}
	t := rise / run
	if t > math.Sqrt2-1 { // atan(t) = π/4 + atan((t-1)/(t+1))
		t, eighths = (rise-run)/(rise+run), eighths+sense
	}
	t = float64(t * sense)
	square := t * t
	head, lost := sumExactly(float64(eighths*quarterPiHead), t)
	return math.Copysign(head+line(t*square, line(eighths, lost, quarterPiTail), polynomial(square, arcSeries[:])), y)
}

// Atan returns the inverse tangent.
func Atan(x float64) float64 { return Atan2(x, 1) }

// Asin returns the inverse sine.
func Asin(x float64) float64 { return Atan2(x, otherLeg(x)) }

// Acos returns the inverse cosine.
func Acos(x float64) float64 { return Atan2(otherLeg(x), x) }

// otherLeg returns √(1 - x²).
func otherLeg(x float64) float64 { return math.Sqrt((1 - x) * (1 + x)) }
