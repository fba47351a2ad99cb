package tiff

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func isImageJ(text []byte) bool { return bytes.HasPrefix(text, []byte("ImageJ=")) }

// properties are ImageJ's lines of the form name=value. Err is the first error in reading a
// value.
type properties struct {
	values map[string]string
	err    error
}

// number returns a value, or fallback if it is absent or zero.
func (p *properties) number(name string, fallback float64) float64 {
	x, err := strconv.ParseFloat(cmp.Or(p.values[name], "0"), 64)
	if err != nil || !raster.Finite(x) {
		p.err = cmp.Or(p.err, fmt.Errorf("the description gives %s as %.40q", name, p.values[name]))
		return fallback
	}
	return cmp.Or(x, fallback)
}

func (s *stack) fromImageJ(text string) error {
	p, first := &properties{values: map[string]string{}}, s.planes[0]
	for line := range strings.Lines(text) {
		name, value, _ := strings.Cut(line, "=")
		p.values[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	s.imageJ, s.abridged = true, true
	channels, frames := p.number("channels", 1), p.number("frames", 1)
	slices := p.number("slices", p.number("images", float64(len(s.planes)))/channels/frames)
	if err := s.setAxes(cmp.Or(p.values["order"], "czt"), map[rune]float64{'C': channels, 'Z': slices, 'T': frames}); err != nil {
		return err
	}
	const straightLine = "0" // the calibration that ImageJ uses to store signed samples as unsigned
	if function := p.values["cf"]; function == straightLine {
		s.scale = raster.Scale{Slope: p.number("c1", 1), Intercept: p.number("c0", 0)}
	} else if function != "" {
		return fmt.Errorf("ImageJ's calibration function %.20q is not supported; convert the image to 32 bits there", function)
	}
	unit := p.values["unit"]
	s.spacings = [3]float64{first.spacing(xResolution), first.spacing(yResolution), p.number("spacing", 1)}
	const perCentimetre, micrometres = 3, 1e4 // Micro-Manager gives the resolution per cm, and ImageJ converts it
	if first.number(resolutionUnit, 0) == perCentimetre && raster.ParseUnit(unit) == raster.Micrometre {
		s.spacings[0], s.spacings[1] = s.spacings[0]*micrometres, s.spacings[1]*micrometres
	}
	if err := s.toUnitOfX(unit, cmp.Or(p.values["yunit"], unit), cmp.Or(p.values["zunit"], unit)); err != nil {
		return err
	}
	for axis, letter := range "xyz" { // ImageJ's origin is the index at which the position is 0
		s.origin[axis] = 0 - float64(p.number(string(letter)+"origin", 0)*s.spacings[axis])
	}
	return p.err
}
