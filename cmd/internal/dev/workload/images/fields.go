package images

import (
	"math"
	"math/rand/v2"
)

// knottedVortex is the flow about a trefoil vortex, in a field of weak eddies.
func knottedVortex(size []int) *image {
	const core = 0.16
	knot := curve(96, core, func(t float64) vec {
		a := 2 * math.Pi * t
		r := 0.5 + 0.2*math.Cos(3*a)
		return vec{r * math.Cos(2*a), r * math.Sin(2*a), 0.3 * math.Sin(3*a)}
	})
	var middle, along []vec
	for _, t := range knot {
		middle, along = append(middle, t.middle()), append(along, t.along())
	}
	return newImage(size, vec{1.1, 1.1, 1.1}).of(3, "3-vector").each(func(p vec, v []float64) {
		u := vec{
			math.Sin(4*p[2]) + 0.5*math.Cos(3*p[1]),
			math.Sin(4*p[0]+1) - math.Cos(3*p[2]),
			math.Sin(3*p[1]) + 0.7*math.Cos(4*p[0]) - 2,
		}.mul(0.25)
		for i := range middle { // the Biot-Savart law with a soft core
			c, t := &middle[i], &along[i]
			x, y, z := p[0]-c[0], p[1]-c[1], p[2]-c[2]
			r2 := x*x + y*y + z*z + core*core
			w := 0.1 / (r2 * math.Sqrt(r2))
			u[0] += w * (t[1]*z - t[2]*y)
			u[1] += w * (t[2]*x - t[0]*z)
			u[2] += w * (t[0]*y - t[1]*x)
		}
		copy(v, u[:])
	})
}

// pointLoads is Boussinesq's stress in a block pressed at two points above it.
func pointLoads(size []int) *image {
	const poisson = 0.4
	return newImage(size, vec{1, 1, 1}).of(9, "3D-matrix").each(func(p vec, v []float64) {
		for _, load := range []vec{{-0.5, 0, 1.2}, {0.5, 0, 1.2}} {
			d := p.sub(load)
			r, depth := d.norm(), -d[2]
			r3 := r * r * r
			for i := range 3 {
				for j := range 3 {
					s := 3 * depth * (d[i] * d[j]) / (r3 * r * r)
					if i < 2 && j < 2 {
						s -= (1 - 2*poisson) * (d[i] * d[j]) * (2*r + depth) / (r3 * (r + depth) * (r + depth))
						if i == j {
							s += (1 - 2*poisson) * (1/(r*(r+depth)) - depth/r3)
						}
					}
					v[3*i+j] += s
				}
			}
		}
	})
}

// fibres is a diffusion tensor phantom: a ring, a helix and an arch in a
// nearly isotropic medium.
func fibres(size []int) *image {
	m := newImage(size, vec{1, 1, 1}).tilted(vec{0, 1, 1}, 0.15).of(9, "3D-matrix")
	diffuse := func(weight float64, t vec, v []float64) {
		for i := range 3 {
			for j := range 3 {
				v[3*i+j] += 1.2 * weight * (t[i] * t[j])
			}
		}
	}
	m.each(func(p vec, v []float64) {
		v[0], v[4], v[8] = 0.42, 0.4, 0.38
		diffuse(0.04, vec{1, math.Sin(2 * p[2]), math.Cos(2 * p[0])}.unit(), v)
	})
	m.smear(curve(80, 0.07, func(t float64) vec {
		return vec{0.62 * math.Cos(2*math.Pi*t), 0.62 * math.Sin(2*math.Pi*t), -0.2}
	}), diffuse)
	m.smear(curve(100, 0.055, func(t float64) vec {
		return vec{0.27 * math.Cos(5*math.Pi*t), 0.27 * math.Sin(5*math.Pi*t), 1.15*t - 0.75}
	}), diffuse)
	m.smear(curve(60, 0.08, func(t float64) vec {
		return vec{0.62 * math.Cos(math.Pi*t), 0.15 * math.Sin(2*math.Pi*t), 0.1 + 0.58*math.Sin(math.Pi*t)}
	}), diffuse)
	return m
}

// vortexStreet is a steady stream past two rows of opposite vortices.
func vortexStreet(size []int) *image {
	return newImage(size, vec{2.1, 1.05}).of(2, "2-vector").each(func(p vec, v []float64) {
		v[0], v[1] = 0.35, 0.08*math.Sin(3*p[0])
		for i := range 9 {
			spin, age := float64(1-2*(i%2)), float64(i)
			d := p.sub(vec{-1.7 + 0.42*age, spin * (0.14 + 0.04*age)})
			core := 0.1 + 0.012*age
			swirl := -0.22 * spin / (d.dot(d) + core*core)
			v[0] -= swirl * d[1]
			v[1] += swirl * d[0]
		}
	})
}

// noise is a tile of white noise.
func noise(size []int) *image {
	rng := rand.New(rand.NewPCG(3, 3))
	m := newImage(size, vec{1, 1})
	m.sampleType = "unsigned char"
	return m.each(func(_ vec, v []float64) { v[0] = float64(rng.Uint64() >> 56) })
}
