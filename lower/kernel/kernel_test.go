package kernel

import (
	"math"
	"testing"
)

// Every kernel but the box reproduces constants and ramps, and so has their derivatives.
func TestWeightsReproduceALine(t *testing.T) {
	for _, k := range All {
		if k == Nearest {
			continue
		}
		for _, f := range []float64{0, 0.3, 0.999} {
			for order, want := range []float64{5 + 2*f, 2, 0} {
				got := 0.0
				for tap := range k.Taps() {
					for power, c := range k.Weight(tap, order) {
						got += c * math.Pow(f, float64(power)) * float64(5+2*(tap-k.Reach()+1))
					}
				}
				if math.Abs(got-want) > 1e-12 {
					t.Errorf("%s, derivative %d at %v: got %v, want %v", k, order, f, got, want)
				}
			}
		}
	}
}
