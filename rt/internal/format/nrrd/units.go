package nrrd

import (
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// units returns the lengths that a field names, each in its quotes.
func (h *header) units(key string) (units []raster.Unit) {
	text := h.fields[key]
	if !strings.Contains(text, `"`) { // as people write it by hand
		text = `"` + strings.Join(strings.Fields(text), `" "`) + `"`
	}
	for i, word := range strings.Split(text, `"`) {
		if i%2 == 1 {
			units = append(units, raster.ParseUnit(word))
		}
	}
	return units
}

// setUnit puts all of the world's axes in the unit of the first, if each has a length as its unit.
func (g *geometry) setUnit(h *header) {
	units := h.units("spaceunits")
	if !h.has("spaceunits") && !h.has("spacedirections") {
		units = nil
		for i, unit := range h.units("units") {
			if i < len(g.axes) && !g.axes[i].Component {
				units = append(units, unit)
			}
		}
	}
	n := len(g.Origin)
	if n == 0 || len(units) < n || slices.Contains(units[:n], 0) {
		return
	}
	g.Unit = units[0]
	for _, v := range append([][]float64{g.Origin}, g.Directions...) {
		for axis := range min(n, len(v)) {
			v[axis] = units[axis].To(g.Unit, v[axis])
		}
	}
}
