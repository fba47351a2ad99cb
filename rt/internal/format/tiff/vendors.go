package tiff

import (
	"cmp"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// fromSTK reads MetaMorph's stack, whose planes all follow the one page that it describes.
func (s *stack) fromSTK() {
	d := s.planes[0]
	s.axes, s.abridged = []axis{{'Z', d.count(stkPlanes)}}, true
	at := func(offset, n uint64) []byte {
		b, _ := d.slice(offset, n) // a setting that cannot be read is absent
		return b
	}
	ratio := func(offset uint64) float64 {
		if above, below := d.fraction(at(offset, 8)); below != 0 {
			return above / below
		}
		return 0
	}
	settings := map[uint32]uint64{} // a value, or where it is
	for pairs := at(d.entries[stkSettings].offset, 8*uint64(d.count(stkSettings))); len(pairs) > 0; pairs = pairs[8:] {
		settings[d.order.Uint32(pairs)] = uint64(d.order.Uint32(pairs[4:]))
	}
	const isCalibrated, xStep, yStep, unitName = 3, 4, 5, 6
	if settings[isCalibrated] == 0 || settings[xStep] == 0 || settings[yStep] == 0 {
		return
	}
	s.spacings = [3]float64{cmp.Or(ratio(settings[xStep]), 1), cmp.Or(ratio(settings[yStep]), 1), 1}
	if above, below := d.fraction(at(d.entries[stkPlanes].offset, 8)); above != 0 && below != 0 {
		s.spacings[2] = float64(int32(uint32(above))) / below // the stage may go down
	}
	if length := at(settings[unitName], 4); length != nil {
		s.unit = raster.ParseUnit(strings.TrimRight(string(at(settings[unitName]+4, min(d.unsigned(length), 32))), "\x00"))
	}
}

// fromLSM reads Zeiss's stack, whose pages are the slices of one time after another.
func (s *stack) fromLSM() {
	d := s.planes[0]
	const slicesAt, timesAt, stepsAt, size = 16, 24, 40, 64
	info := d.entries[lsmInfo].values
	if len(info) < size {
		return
	}
	slices, times := float64(d.order.Uint32(info[slicesAt:])), float64(d.order.Uint32(info[timesAt:]))
	s.axes = []axis{lettered('Z', slices), lettered('T', times)}
	for axis := range s.spacings {
		if metres := math.Float64frombits(d.order.Uint64(info[stepsAt+8*axis:])); metres > 0 && (axis < 2 || slices > 1) {
			s.spacings[axis], s.unit = raster.Metre.To(raster.Micrometre, metres), raster.Micrometre
		}
	}
}
