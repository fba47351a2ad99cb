package cloud

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

const (
	trkNames    = 10 // for the values at points, and again for those of lines
	trkNameSize = 20
)

// A trkHeader starts a file of TrackVis.
type trkHeader struct {
	Magic                      [6]byte
	Sizes                      [3]int16
	Spacings, _                [3]float32
	OfPoints, OfLines          trkValues
	IndexToRAS                 [4][4]float32
	_                          [444]byte
	VoxelOrder                 [4]byte
	_                          [36]byte
	Count, Version, HeaderSize int32
}

type trkValues struct {
	Numbers int16
	Names   [trkNames][trkNameSize]byte
}

// trkValuesOf names the values of the lines, or else those at the points.
func trkValuesOf(c *Cloud, ofLines bool) (all trkValues, err error) {
	n := 0
	for _, v := range c.Values {
		if v.OfLines != ofLines {
			continue
		}
		name := plainName(v.Name)
		if v.Components() > 1 { // as nibabel and DIPY read it
			name += fmt.Sprint("\x00", v.Components())
		}
		switch {
		case n == trkNames || int(all.Numbers)+v.Components() > math.MaxInt16:
			return all, fmt.Errorf("the format has no room for %s, after %d other values", v.Name, n)
		case len(name) > trkNameSize:
			return all, fmt.Errorf("the format has no room for a name as long as %s", v.Name)
		}
		copy(all.Names[n][:], name)
		n, all.Numbers = n+1, all.Numbers+int16(v.Components())
	}
	return all, nil
}

// CheckTRK returns an error unless TrackVis's format can hold c.
func CheckTRK(c *Cloud) error {
	_, ofPoints := trkValuesOf(c, false)
	_, ofLines := trkValuesOf(c, true)
	return cmp.Or(checkTracts(c), ofPoints, ofLines)
}

// voxelOrder returns the directions that a grid's axes come nearest to, such as LPS. It returns
// "" if the grid is so oblique that readers, who work them out again, could find others.
func voxelOrder(steps [3]raster.Vec3) (order string) {
	const clearly = 0.8 // a cosine
	var taken [3]bool
	for _, step := range steps {
		unit := step.Unit()
		axis := slices.IndexFunc(unit[:], func(x float64) bool { return math.Abs(x) > clearly })
		if axis < 0 || taken[axis] {
			return ""
		}
		letters := "RAS"
		if taken[axis] = true; unit[axis] < 0 {
			letters = "LPI"
		}
		order += letters[axis : axis+1]
	}
	return order
}

// reference returns the grid, in RAS and mm, that a file's positions refer to. That is the scan's
// if the header can describe it, and otherwise an upright one around the scan.
func (c *Cloud) reference() *raster.Raster {
	scan := c.World.Scan
	if scan == nil || len(scan.Sizes) != 3 || len(scan.Placement().Origin) != 3 {
		return &raster.Raster{Sizes: []int{1, 1, 1}}
	}
	grid := &raster.Raster{Sizes: scan.Sizes, Orientation: c.inMillimetresRAS(scan.Placement())}
	_, steps := grid.InThreeDimensions()
	if voxelOrder(steps) != "" && slices.Max(grid.Sizes) <= math.MaxInt16 {
		return grid
	}
	lo, hi := grid.Bounds()
	extent := raster.Vec3(hi).Minus(raster.Vec3(lo))
	spacing := max(min(steps[0].Length(), steps[1].Length(), steps[2].Length()), slices.Max(extent[:])/(math.MaxInt16-2))
	upright := &raster.Raster{Orientation: raster.Spaced(lo, []float64{spacing, spacing, spacing})}
	for _, length := range extent {
		size := 1
		if steps := math.Ceil(length / spacing); raster.Finite(steps) { // the length may have overflowed
			size += int(steps)
		}
		upright.Sizes = append(upright.Sizes, size)
	}
	return upright
}

// WriteTRK writes a cloud that has passed [CheckTRK].
func WriteTRK(w io.Writer, c *Cloud) error {
	lines, grid := c.Lines(), c.reference()
	origin, steps := grid.InThreeDimensions()
	toIndex, shift, err := grid.WorldToIndex()
	if err != nil {
		return err
	}
	h := trkHeader{Magic: [6]byte([]byte("TRACK\x00")), VoxelOrder: [4]byte([]byte(voxelOrder(steps) + "\x00")), Version: 2, HeaderSize: 1000}
	if len(lines) <= math.MaxInt32 { // 0 has readers go on to the end
		h.Count = int32(len(lines))
	}
	if len(lines) > 0 { // nibabel fails on names that have no values
		h.OfPoints, _ = trkValuesOf(c, false) // they have been checked
		h.OfLines, _ = trkValuesOf(c, true)
	}
	h.IndexToRAS[3][3] = 1
	for axis, step := range steps {
		h.Sizes[axis], h.Spacings[axis], h.IndexToRAS[axis][3] = int16(grid.Sizes[axis]), float32(step.Length()), float32(origin[axis])
		for i, x := range step {
			h.IndexToRAS[i][axis] = float32(x)
		}
	}
	// A position is in mm along the grid's axes, from the outer corner of its first voxel.
	ofPoints := []*Column{c.tractPoints(func(p raster.Vec3) (along raster.Vec3) {
		for axis := range along {
			along[axis] = (p.Dot(toIndex[axis]) + shift[axis] + 0.5) * float64(h.Spacings[axis])
		}
		return along
	})}
	var ofLines []*Column
	for _, v := range c.Values {
		if column := c.mapped(v, raster.Float32, v.Components(), unchanged); v.OfLines {
			ofLines = append(ofLines, column)
		} else {
			ofPoints = append(ofPoints, column)
		}
	}
	out := bufio.NewWriterSize(w, 64<<10) // Flush returns the first error of all writes
	_ = binary.Write(out, binary.NativeEndian, h)
	writeRows := func(columns []*Column) {
		for _, column := range columns {
			_, _ = out.Write(column.Next())
		}
	}
	for _, length := range lines {
		_, _ = out.Write(binary.NativeEndian.AppendUint32(out.AvailableBuffer(), uint32(length)))
		for range length {
			writeRows(ofPoints)
		}
		writeRows(ofLines)
	}
	return cmp.Or(Err(ofPoints...), Err(ofLines...), out.Flush())
}
