package scan

import (
	"math"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Plane is how the slices across one axis of the grid lie on the screen.
type Plane struct {
	Name   string        `json:"name"`
	Axes   [2]int        `json:"axes"`   // those of the grid that run most nearly across and down
	Normal int           `json:"normal"` // the third axis of the grid
	Steps  [2][2]float64 `json:"steps"`  // how far a step along each of Axes goes to the right and down, in the world's unit
	Sides  [4]string     `json:"sides"`  // what lies to the left, to the right, above and below, if the image has a frame
}

// outlooks are the three ways to look at a world in LPS, which are those of radiologists: from the
// feet, from the front and from the left. A world with no frame is taken as it is, so y runs down
// as in a picture, and z is up.
var outlooks = [3]struct {
	anatomical, plain string
	across, down      int     // axes of the world
	downward          float64 // 1 if the second grows down the screen, and -1 if up
	sides             [4]string
}{
	{"axial", "xy", 0, 1, 1, [4]string{"R", "L", "A", "P"}},
	{"coronal", "xz", 0, 2, -1, [4]string{"R", "L", "S", "I"}},
	{"sagittal", "yz", 1, 2, -1, [4]string{"A", "P", "S", "I"}},
}

// planesOf returns the planes of r's grid that are more than a line. They follow the grid and not
// the world, so an oblique scan is shown as it was taken, under the names of the nearest planes.
func planesOf(r *raster.Raster) (planes []Plane) {
	steps, hasFrame := stepsOf(r)
	sizes := [3]int{1, 1, 1}
	copy(sizes[:], r.Sizes)
	along := nearestAxes(steps)
	for _, o := range outlooks {
		a, b := along[o.across], along[o.down]
		if sizes[a] == 1 || sizes[b] == 1 {
			continue
		}
		right := steps[a].Unit().Times(math.Copysign(1, steps[a][o.across]))
		down := steps[b].Minus(right.Times(right.Dot(steps[b]))).Unit()
		down = down.Times(math.Copysign(1, down[o.down]*o.downward))
		p := Plane{Name: o.plain, Axes: [2]int{a, b}, Normal: 3 - a - b}
		p.Steps = [2][2]float64{{steps[a].Dot(right), 0}, {steps[b].Dot(right), steps[b].Dot(down)}}
		if hasFrame {
			p.Name, p.Sides = o.anatomical, o.sides
		}
		planes = append(planes, p)
	}
	return planes
}

// stepsOf returns the steps along r's axes in a world of three dimensions, which is in LPS if it
// has a frame. An axis that r lacks has the step zero.
func stepsOf(r *raster.Raster) (steps [3]raster.Vec3, hasFrame bool) {
	place := r.Placement()
	if place.Labels != nil && place.Labels.Form == 0 { // a NIfTI with no form is only taken to be in RAS, and tools differ on its sides
		place.Space = ""
	}
	place = place.InSpace(raster.LPS)
	if len(place.Origin) > 3 {
		place = r.InOwnWorld()
	}
	for axis, step := range place.Directions {
		copy(steps[axis][:], step)
	}
	return steps, place.Anatomical()
}

// nearestAxes returns, for each axis of the world, the axis of the grid that runs most nearly along it.
func nearestAxes(steps [3]raster.Vec3) (best [3]int) {
	most := -1.0
	for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		cosines := 0.0
		for world, axis := range order {
			if length := steps[axis].Length(); length > 0 {
				cosines += math.Abs(steps[axis][world]) / length
			}
		}
		if cosines > most {
			best, most = order, cosines
		}
	}
	return best
}
