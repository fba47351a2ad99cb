package images

import "math"

type vec [3]float64

func (a vec) add(b vec) vec            { return vec{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vec) sub(b vec) vec            { return vec{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a vec) mul(s float64) vec        { return vec{a[0] * s, a[1] * s, a[2] * s} }
func (a vec) dot(b vec) float64        { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func (a vec) norm() float64            { return math.Sqrt(a.dot(a)) }
func (a vec) unit() vec                { return a.mul(1 / a.norm()) }
func (a vec) mix(b vec, t float64) vec { return a.add(b.sub(a).mul(t)) }

func (a vec) cross(b vec) vec {
	return vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// turn rotates a about the unit vector axis.
func (a vec) turn(axis vec, angle float64) vec {
	sin, cos := math.Sincos(angle)
	return a.mul(cos).add(axis.cross(a).mul(sin)).add(axis.mul(axis.dot(a) * (1 - cos)))
}

func clamp01(x float64) float64 { return max(0, min(1, x)) }
