package programs

import "math"

type vec3 [3]float64

func (a vec3) plus(b vec3) vec3     { return vec3{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vec3) minus(b vec3) vec3    { return a.plus(b.times(-1)) }
func (a vec3) times(k float64) vec3 { return vec3{k * a[0], k * a[1], k * a[2]} }
func (a vec3) dot(b vec3) float64   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vec3) length() float64      { return math.Sqrt(a.dot(a)) }
func (a vec3) unit() vec3           { return a.times(1 / a.length()) }

// slopeAt estimates ∇f by central differences.
func slopeAt(f func(vec3) float64, a vec3) (gradient vec3) {
	const h = 1e-5
	for axis := range gradient {
		var step vec3
		step[axis] = h
		gradient[axis] = (f(a.plus(step)) - f(a.minus(step))) / (2 * h)
	}
	return gradient
}
