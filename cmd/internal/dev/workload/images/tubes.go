package images

import (
	"math"
	"math/rand/v2"
)

// A tube is a straight piece of a thick curve.
type tube struct {
	from, to vec
	radius   float64
}

func (t tube) middle() vec { return t.from.mix(t.to, 0.5) }
func (t tube) along() vec  { return t.to.sub(t.from) }

// distance is the signed distance from p to the tube, whose ends are round.
func (t tube) distance(p vec) float64 {
	d := t.along()
	return p.sub(t.from.mix(t.to, clamp01(p.sub(t.from).dot(d)/d.dot(d)))).norm() - t.radius
}

// curve cuts the path at(0)…at(1) into n tubes.
func curve(n int, radius float64, at func(t float64) vec) []tube {
	tubes := make([]tube, n)
	for i := range tubes {
		tubes[i] = tube{at(float64(i) / float64(n)), at(float64(i+1) / float64(n)), radius}
	}
	return tubes
}

// tree grows a bent branch that forks depth times; side is normal to heading.
func tree(rng *rand.Rand, from, heading, side vec, length, radius float64, depth int) []tube {
	const pieces = 8
	var tubes []tube
	bend := (rng.Float64() - 0.5) / pieces
	for range pieces {
		to := from.add(heading.mul(length / pieces))
		tubes = append(tubes, tube{from, to, radius})
		from, heading = to, heading.turn(side, bend)
	}
	if depth == 0 {
		return tubes
	}
	for _, sign := range []float64{-1, 1} {
		fork := heading.turn(side, sign*(0.5+0.3*rng.Float64()))
		twisted := side.turn(fork, 1.2+0.7*rng.Float64())
		tubes = append(tubes, tree(rng, from, fork, twisted, 0.78*length, 0.8*radius, depth-1)...)
	}
	return tubes
}

// smear visits the samples near the tubes with Gaussian weights that sum to
// one on the centre line of a long curve.
func (m *image) smear(tubes []tube, visit func(weight float64, tangent vec, v []float64)) {
	for _, t := range tubes {
		sigma, middle, tangent := max(t.radius, 0.9*m.spacing()), t.middle(), t.along().unit()
		scale := t.along().norm() / (sigma * math.Sqrt(2*math.Pi))
		m.near(middle, 5*sigma, func(p vec, v []float64) {
			d := p.sub(middle)
			visit(scale*math.Exp(-d.dot(d)/(2*sigma*sigma)), tangent, v)
		})
	}
}
