package nifti

import (
	"cmp"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// place gives r its grid: by the sform, or else the qform, or else the voxels' sizes alone.
func (h *header) place(r *raster.Raster, sizes []int) {
	origin, steps := raster.Vec3{}, [3]raster.Vec3{{h.spacing(1), 0, 0}, {0, h.spacing(2), 0}, {0, 0, h.spacing(3)}}
	switch {
	case h.sformCode > 0:
		for i := range origin {
			row := h.srow[4*i:]
			steps[0][i], steps[1][i], steps[2][i], origin[i] = row[0], row[1], row[2], row[3]
		}
	case h.qformCode > 0:
		origin, steps = h.qoffset, rotation(h.quatern)
		for axis := range steps {
			steps[axis] = steps[axis].Times(h.spacing(axis + 1))
		}
		if h.pixdim[0] < 0 {
			steps[2] = steps[2].Times(-1)
		}
	}
	for n := len(sizes); n > 1 && sizes[n-1] == 1 && steps[n-1] == (raster.Vec3{}); n-- { // a picture with no thickness
		sizes = sizes[:n-1]
	}
	r.Sizes, r.Orientation = slices.Clone(sizes), raster.Oriented(raster.RAS, origin, steps[:len(sizes)]...)
	r.Unit, r.Labels = UnitOf(h.units), &raster.Labels{Form: cmp.Or(max(h.sformCode, 0), max(h.qformCode, 0))}
	if thickness := steps[2].Dot(steps[0].Cross(steps[1]).Unit()); len(sizes) == 2 && raster.Finite(thickness) {
		r.Labels.Thickness = thickness
	}
	if h.magic == "" { // Analyze files disagree on their frame
		r.Space = ""
	}
}

// units has the units of length, by their codes.
var units = [...]raster.Unit{1: raster.Metre, 2: raster.Millimetre, 3: raster.Micrometre, 7: 0}

// UnitOf returns the unit of space that xyzt_units stands for.
func UnitOf(code int64) raster.Unit { return units[code&7] }

// UnitCode returns the code of a unit, or 0 if it has none.
func UnitCode(unit raster.Unit) int64 { return int64(max(0, slices.Index(units[:], unit))) }

// writable returns o in RAS, and in a unit that has a code.
func writable(o raster.Orientation) raster.Orientation {
	switch {
	case o.Unit == 0:
	case o.Unit < raster.Millimetre:
		o = o.InUnit(raster.Micrometre)
	case o.Unit < raster.Metre:
		o = o.InUnit(raster.Millimetre)
	default:
		o = o.InUnit(raster.Metre)
	}
	return o.InSpace(raster.RAS)
}

func (h *header) spacing(axis int) float64 {
	if step := math.Abs(h.pixdim[axis]); step > 0 && raster.Finite(step) {
		return step
	}
	return 1
}

// rotation returns the columns of the matrix of the unit quaternion with these imaginary
// components.
func rotation(q raster.Vec3) [3]raster.Vec3 {
	a := 1 - q.Dot(q)
	if a < 1e-7 { // half a turn, within the rounding of a float32
		a, q = 0, q.Unit()
	}
	a = math.Sqrt(a)
	b, c, d := q[0], q[1], q[2]
	return [3]raster.Vec3{
		{float64(a*a) + float64(b*b) - float64(c*c) - float64(d*d), 2 * (float64(b*c) + float64(a*d)), 2 * (float64(b*d) - float64(a*c))},
		{2 * (float64(b*c) - float64(a*d)), float64(a*a) + float64(c*c) - float64(b*b) - float64(d*d), 2 * (float64(c*d) + float64(a*b))},
		{2 * (float64(b*d) + float64(a*c)), 2 * (float64(c*d) - float64(a*b)), float64(a*a) + float64(d*d) - float64(b*b) - float64(c*c)},
	}
}

// quaternion is the inverse of rotation.
func quaternion(m [3]raster.Vec3) raster.Vec3 {
	x, y, z := m[0], m[1], m[2]
	// Row i is the quaternion times four times its component i. The row of the largest
	// component loses the least to rounding.
	rows := [4][4]float64{
		{1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]},
		{y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]},
		{z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]},
		{x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]},
	}
	best := 0
	for i := range rows {
		if rows[i][i] > rows[best][best] {
			best = i
		}
	}
	q := rows[best]
	return raster.Vec3(q[1:]).Times(math.Copysign(0.5, q[0]) / math.Sqrt(q[best]))
}

// The values of sform_code and qform_code that are written.
const (
	scannerFrame = 1
	alignedFrame = 2
)

// setForms states an orientation in RAS as the sform and, unless it is sheared, as the qform too.
func (h *header) setForms(o raster.Orientation) {
	var origin raster.Vec3
	var steps [3]raster.Vec3
	copy(origin[:], o.Origin)
	for axis := range min(len(o.Directions), len(steps)) {
		copy(steps[axis][:], o.Directions[axis])
	}
	if len(o.Directions) < 2 {
		if steps[1] = (raster.Vec3{0, 0, 1}).Cross(steps[0]); steps[1] == (raster.Vec3{}) {
			steps[1] = raster.Vec3{0, 1, 0}
		}
		steps[1] = steps[1].Unit()
	}
	if len(o.Directions) < 3 {
		if steps[2] = steps[0].Cross(steps[1]).Unit(); o.Labels != nil && o.Labels.Thickness != 0 {
			steps[2] = steps[2].Times(o.Labels.Thickness)
		}
	}
	var axes [3]raster.Vec3
	for i := range origin {
		copy(h.srow[4*i:], []float64{steps[0][i], steps[1][i], steps[2][i], origin[i]})
		h.pixdim[i+1], axes[i] = steps[i].Length(), steps[i].Unit()
	}
	switch {
	case o.Labels != nil:
		h.sformCode, h.units = o.Labels.Form, UnitCode(o.Unit)
	case o.Anatomical():
		h.sformCode, h.units = scannerFrame, UnitCode(cmp.Or(o.Unit, raster.Millimetre))
	default:
		h.sformCode, h.units = alignedFrame, UnitCode(o.Unit)
	}
	const maxShear = 1e-4
	if max(math.Abs(axes[0].Dot(axes[1])), math.Abs(axes[0].Dot(axes[2])), math.Abs(axes[1].Dot(axes[2]))) > maxShear {
		return
	}
	if axes[0].Cross(axes[1]).Dot(axes[2]) < 0 {
		h.pixdim[0], axes[2] = -1, axes[2].Times(-1)
	}
	h.qformCode, h.quatern, h.qoffset = h.sformCode, quaternion(axes), origin
}
