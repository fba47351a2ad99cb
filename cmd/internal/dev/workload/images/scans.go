package images

import (
	"math"
	"math/rand/v2"
)

// ellipsoid approximates the signed distance from p to an ellipsoid.
func ellipsoid(p, centre, radii vec) float64 {
	x, y, z := (p[0]-centre[0])/radii[0], (p[1]-centre[1])/radii[1], (p[2]-centre[2])/radii[2]
	return (math.Sqrt(x*x+y*y+z*z) - 1) * min(radii[0], radii[1], radii[2])
}

// skeleton is a spine, nine pairs of ribs, collar bones and a breastbone.
func skeleton() []tube {
	bones := []tube{{vec{0, -0.5, 0.5}, vec{0, -0.53, -0.1}, 0.05}}
	for i := range 11 {
		z := 0.72 - 0.142*float64(i)
		y := 0.36 - 0.15*z*z
		bones = append(bones,
			tube{vec{-0.04, y, z}, vec{0.04, y, z}, 0.064},
			tube{vec{0, y, z}, vec{0, y + 0.17, z - 0.07}, 0.026})
		if i == 0 || i == 10 {
			continue
		}
		girth := 0.72 * math.Sqrt(1-0.85*(z+0.15)*(z+0.15))
		reach := math.Pi * min(1, 1.5-0.1*float64(i))
		for _, side := range []float64{-1, 1} {
			bones = append(bones, curve(32, 0.033, func(t float64) vec {
				sin, cos := math.Sincos(reach * t)
				return vec{side * girth * sin, (y+0.51)*(cos+1)/2 - 0.51 + 0.1*sin*cos*(1-t), z - 0.1*t - 0.09*sin}
			})...)
		}
	}
	for _, side := range []float64{-1, 1} {
		bones = append(bones, curve(16, 0.04, func(t float64) vec {
			return vec{side * (0.04 + 0.56*t), -0.48 + 0.42*t*t, 0.54 + 0.08*t}
		})...)
	}
	return bones
}

// chest is a CT phantom in Hounsfield units, scanned with a tilted gantry.
func chest(size []int) *image {
	grid := func() *image { return newImage(size, vec{1.05, 0.85, 1}).tilted(vec{1, 0.2, 0.3}, 0.12) }
	m := grid()
	m.sampleType = "short"
	blur := min(2.2*m.spacing(), 0.06)
	distances := func(tubes []tube) []float64 {
		d := grid().each(func(_ vec, v []float64) { v[0] = 1 })
		for _, t := range tubes {
			d.near(t.middle(), t.along().norm()/2+t.radius+blur, func(p vec, v []float64) {
				v[0] = min(v[0], t.distance(p))
			})
		}
		return d.values
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var arteries []tube
	for _, side := range []float64{-1, 1} {
		for _, rise := range []float64{-0.9, 0.9} {
			heading := vec{side, 0, rise}.unit()
			arteries = append(arteries, tree(rng, vec{0.1 * side, 0, 0.08}, heading, vec{0, 1, 0}, 0.17, 0.034, 4)...)
		}
	}
	bone, artery := distances(skeleton()), distances(arteries)
	i := 0
	return m.each(func(p vec, v []float64) {
		hu := -1000.0
		paint := func(distance, tissue float64) {
			t := clamp01(0.5 - distance/(2*blur))
			hu += (tissue - hu) * t * t * (3 - 2*t)
		}
		radial, z := p[0]*p[0]/0.79+p[1]*p[1]/0.46, p[2]*p[2]/0.79
		skin := 0.7 * (math.Sqrt(math.Sqrt(radial*radial+z*z)) - 1)
		paint(skin, -90)
		paint(skin+0.05, 45)
		paint(ellipsoid(vec{math.Abs(p[0]), p[1], p[2]}, vec{0.35, -0.03, 0.02}, vec{0.27, 0.34, 0.55}), -820)
		paint(ellipsoid(p, vec{0.08, -0.2, -0.15}, vec{0.2, 0.18, 0.23}), 260)
		paint(artery[i], 280)
		paint(bone[i], 1200)
		paint(bone[i]+0.04, 500)
		v[0] = hu + 20*(rng.Float64()+rng.Float64()-1)
		i++
	})
}

// vessels is an angiogram: a bright tree on a dark, slightly noisy ground.
func vessels(size []int) *image {
	rng := rand.New(rand.NewPCG(2, 2))
	m := newImage(size, vec{1, 1, 1}).tilted(vec{0, 0, 1}, 0.3)
	m.smear(tree(rng, vec{0, 0, -0.85}, vec{0, 0, 1}, vec{0, 1, 0}, 0.42, 0.055, 6),
		func(weight float64, _ vec, v []float64) { v[0] += weight })
	return m.each(func(_ vec, v []float64) { v[0] += 0.01 * (rng.Float64() - 0.5) })
}

// dodecahedron is positive inside a dodecahedron with rounded edges, and
// close to the distance from its surface.
func dodecahedron(size []int) *image {
	var normals []vec
	for _, phi := range []float64{-math.Phi, math.Phi} {
		normals = append(normals, vec{0, 1, phi}.unit(), vec{1, phi, 0}.unit(), vec{phi, 0, 1}.unit())
	}
	return newImage(size, vec{1, 1, 1}).tilted(vec{1, 2, 3}, 0.4).each(func(p vec, v []float64) {
		sum := 0.0
		for _, n := range normals {
			sum += 2 * math.Cosh(22*n.dot(p))
		}
		v[0] = 0.68 - math.Log(sum)/22
	})
}
