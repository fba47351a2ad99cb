package raster

import (
	"fmt"
	"slices"
	"strings"
)

// A Unit is a length, in picometres so that each is a whole number. Zero is no unit.
type Unit float64

// The units that formats have codes for.
const (
	Angstrom   Unit = 100
	Micrometre Unit = 1e6
	Millimetre Unit = 1e9
	Metre      Unit = 1e12
)

// unitNames has the spellings of each unit, first the one that is written.
var unitNames = []struct {
	Unit
	names string
}{
	{1, "pm picometer picometre"}, {Angstrom, "angstrom å ångström"}, {1e3, "nm nanometer nanometre"},
	{Micrometre, `um µm μm \u00b5m micron micrometer micrometre`}, {Millimetre, "mm millimeter millimetre"},
	{1e10, "cm centimeter centimetre"}, {1e11, "dm decimeter decimetre"}, {Metre, "m meter metre"}, {1e15, "km kilometer kilometre"},
	{25.4 * Millimetre, "inch in inches"}, {304.8 * Millimetre, "ft foot feet"},
}

// ParseUnit returns the length with this name, or zero for any other word, such as "pixel".
func ParseUnit(name string) Unit {
	name = strings.ToLower(strings.TrimSpace(name))
	for _, u := range unitNames {
		if names := strings.Fields(u.names); slices.Contains(names, name) || len(name) > 3 && slices.Contains(names, strings.TrimSuffix(name, "s")) {
			return u.Unit
		}
	}
	return 0
}

// String returns the name of u in ASCII, or "".
func (u Unit) String() string {
	for _, known := range unitNames {
		if known.Unit == u {
			return strings.Fields(known.names)[0]
		}
	}
	return ""
}

// To returns a length in u as one in another unit.
func (u Unit) To(other Unit, length float64) float64 {
	if u < other {
		return length / float64(other/u) // 1000 is exact, and 0.001 is not
	}
	return length * float64(u/other)
}

// CommonUnit returns the first of these units, and converts to it the lengths that have the others.
func CommonUnit(names []string, lengths ...[]float64) (Unit, error) {
	common := ParseUnit(names[0])
	for axis, name := range names {
		switch unit := ParseUnit(name); {
		case name == names[0]:
		case unit == 0 || common == 0:
			return 0, fmt.Errorf("the axes have the units %.20q and %.20q, which cannot be converted", names[0], name)
		default:
			for _, v := range lengths {
				v[axis] = unit.To(common, v[axis])
			}
		}
	}
	return common, nil
}

// InUnit returns r with its positions in another unit, and its voxels if they are
// displacements. If r names no unit, it stays as it is.
func (r *Raster) InUnit(unit Unit) (*Raster, error) {
	if r.Unit == 0 || r.Unit == unit {
		return r, nil
	}
	out := *r
	out.Orientation = r.Placement().InUnit(unit)
	if !r.Displacements {
		return &out, nil
	}
	return out.Scaled(Scale{Slope: r.Unit.To(unit, 1)})
}

// InUnit returns a copy of o, which names a unit, in another.
func (o Orientation) InUnit(unit Unit) Orientation {
	out := o.mapped(func(_ int, x float64) float64 { return o.Unit.To(unit, x) })
	if out.Unit = unit; o.Labels != nil {
		out.Labels = new(*o.Labels)
		out.Labels.Thickness = o.Unit.To(unit, o.Labels.Thickness)
	}
	return out
}
