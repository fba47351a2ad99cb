package mrc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/engine/realmath"
	"github.com/godiderot/diderot/rt/internal/raster"
)

type header struct {
	Sizes         [3]int32 // columns, rows and sections
	Mode          int32
	Start         [3]int32 // the index of the first column, row and section
	Intervals     [3]int32 // into which the cell is divided along x, y and z
	Cell          [3]float32
	Angles        [3]float32
	Axes          [3]int32 // that columns, rows and sections run along, from 1
	Min, Max, _   float32
	SpaceGroup    int32
	ExtensionSize int32
	_             [12]byte
	Version       int32
	_             [40]byte
	Stamp, Flags  int32 // IMOD's
	_             [36]byte
	Origin        [3]float32
	_             [816]byte
}

// readHeader tells the byte order by the numbers, since many files do not state it rightly.
func readHeader(src io.Reader) (*header, binary.ByteOrder, error) {
	var little, big header
	data := make([]byte, binary.Size(little))
	if _, err := io.ReadFull(src, data); err != nil {
		return nil, nil, errors.New("the MRC header ends early; the file is truncated")
	}
	_, _ = binary.Decode(data, binary.LittleEndian, &little) // there are enough bytes
	_, _ = binary.Decode(data, binary.BigEndian, &big)
	if big.magnitude() < little.magnitude() {
		return &big, binary.BigEndian, nil
	}
	return &little, binary.LittleEndian, nil
}

// magnitude is the product of some numbers that are small in the right byte order.
func (h *header) magnitude() float64 {
	product := 1.0
	for _, n := range slices.Concat(h.Sizes[:], h.Axes[:], []int32{h.Mode}) {
		product *= 1 + float64(uint32(n))
	}
	return product
}

// hasSignedBytes follows IMOD's flag. Without that, the standard of 2014 makes bytes signed, but
// older files show by their range that theirs are not.
func (h *header) hasSignedBytes() bool {
	const imod, signedBytes = 1146047817, 1
	if h.Stamp == imod {
		return h.Flags&signedBytes != 0
	}
	return h.Version/10 == 2014 || !(h.Min >= 0 && h.Max > math.MaxInt8)
}

// volumes returns how many there are among the sections.
func (h *header) volumes() (int, error) {
	const firstStack, lastStack = 401, 630
	if h.SpaceGroup < firstStack || h.SpaceGroup > lastStack {
		return 1, nil
	}
	if h.Intervals[2] < 1 || h.Sizes[2]%h.Intervals[2] != 0 {
		return 0, fmt.Errorf("the %d sections are no stack of volumes that have %d each", h.Sizes[2], h.Intervals[2])
	}
	return int(h.Sizes[2] / h.Intervals[2]), nil
}

func (h *header) orientation() (raster.Orientation, error) {
	axes := h.Axes
	if axes == [3]int32{} {
		axes = [3]int32{1, 2, 3}
	}
	if !slices.Equal(slices.Sorted(slices.Values(axes[:])), []int32{1, 2, 3}) {
		return raster.Orientation{}, fmt.Errorf("MAPC, MAPR and MAPS are %v, and not 1, 2 and 3 in some order", axes)
	}
	edges, o := h.edges(), raster.Spaced(nil, make([]float64, 3))
	for axis, step := range o.Directions {
		along, spacing := axes[axis]-1, 1.0
		if h.Cell[along] != 0 && h.Intervals[along] > 0 {
			spacing, o.Unit = float64(h.Cell[along])/float64(h.Intervals[along]), raster.Angstrom
		}
		for i := range step {
			step[i] = 0 + float64(spacing*edges[along][i]) // 0 + keeps zeros positive
			o.Origin[i] += float64(float64(h.Start[axis]) * step[i])
		}
	}
	// Old files have small ints in this place, which as reals are next to nothing.
	const least = 1e-20
	if origin := []float64{float64(h.Origin[0]), float64(h.Origin[1]), float64(h.Origin[2])}; max(slices.Max(origin), -slices.Min(origin)) > least {
		o.Origin = origin
	}
	return o, nil
}

// edges returns the directions of the cell's edges. The first is x, and the second lies in the
// plane of x and y.
func (h *header) edges() [3][3]float64 {
	var cosines [3]float64
	for i, angle := range h.Angles {
		if angle > 0 && angle < 180 { // microscopes leave them 0
			cosines[i] = realmath.Sin((90 - float64(angle)) * math.Pi / 180) // exact for a right angle
		}
	}
	alpha, beta, gamma := cosines[0], cosines[1], cosines[2]
	sine := math.Sqrt(1 - float64(gamma*gamma))
	y := (alpha - float64(beta*gamma)) / sine
	return [3][3]float64{{1, 0, 0}, {gamma, sine, 0}, {beta, y, math.Sqrt(max(0, 1-float64(beta*beta)-float64(y*y)))}}
}
