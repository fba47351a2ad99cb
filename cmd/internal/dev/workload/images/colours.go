package images

// ramp interpolates evenly spaced colours for t in [0,1].
func ramp(t float64, colours ...vec) vec {
	at := clamp01(t) * float64(len(colours)-1)
	i := min(int(at), len(colours)-2)
	return colours[i].mix(colours[i+1], at-float64(i))
}

// curvatureColours maps two principal curvatures in [-1,1] to a colour: blue
// for hollows, ivory for flats, orange for ridges and red for caps.
func curvatureColours(size []int) *image {
	return newImage(size, vec{1, 1}).of(3, "3-vector").each(func(p vec, v []float64) {
		c := ramp((p[0]+p[1]+2)/4, vec{0.1, 0.2, 0.8}, vec{0.3, 0.7, 0.9}, vec{1, 1, 0.92}, vec{1, 0.7, 0.3}, vec{0.85, 0.15, 0.1})
		c = c.mix(vec{0.3, 0.8, 0.3}, clamp01(-2*p[0]*p[1])) // saddles
		copy(v, c[:])
	})
}

// divergingColours runs from blue at -1 through white to red at 1.
func divergingColours(size []int) *image {
	return newImage(size, vec{1}).of(3, "3-vector").each(func(p vec, v []float64) {
		c := ramp((p[0]+1)/2, vec{0.15, 0.3, 0.85}, vec{0.45, 0.75, 1}, vec{1, 1, 1}, vec{1, 0.7, 0.4}, vec{0.85, 0.15, 0.1})
		copy(v, c[:])
	})
}

// heatColours runs from dark blue at 0 through red to pale yellow at 1.
func heatColours(size []int) *image {
	m := newImage(size, vec{0.5}).of(3, "3-vector")
	m.origin = vec{}
	return m.each(func(p vec, v []float64) {
		c := ramp(p[0], vec{0.03, 0.03, 0.2}, vec{0.45, 0.1, 0.55}, vec{0.9, 0.3, 0.25}, vec{1, 0.7, 0.2}, vec{1, 1, 0.85})
		copy(v, c[:])
	})
}
