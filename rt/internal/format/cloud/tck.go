package cloud

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// checkTracts returns an error unless c is lines in space.
func checkTracts(c *Cloud) error {
	if !c.IsLines || c.Positions.Components() != 3 {
		return fmt.Errorf("the format holds tracts, each a vec3[], and %s is none; write .vtp or .ply", c.Positions.Name)
	}
	return nil
}

// inMillimetresRAS returns an orientation of c's world as the formats of tracts want it. If the
// world names no frame, or no unit, it is taken to have theirs.
func (c *Cloud) inMillimetresRAS(o raster.Orientation) raster.Orientation {
	o.Space, o.Unit = c.World.Space, cmp.Or(c.World.Unit, raster.Millimetre)
	return o.InSpace(raster.RAS).InUnit(raster.Millimetre)
}

// tractPoints returns the positions as float32. Each is taken to RAS and mm, and then given to place.
func (c *Cloud) tractPoints(place func(raster.Vec3) raster.Vec3) *Column {
	steps := c.inMillimetresRAS(raster.Spaced(nil, []float64{1, 1, 1})).Directions
	return c.mapped(c.Positions, raster.Float32, 3, func(to, from []float64) {
		p := place(raster.Vec3{steps[0][0] * from[0], steps[1][1] * from[1], steps[2][2] * from[2]})
		copy(to, p[:])
	})
}

// CheckTCK returns an error unless MRtrix's format can hold c.
func CheckTCK(c *Cloud) error {
	if len(c.Values) > 0 {
		return errors.New("the format holds only the points of tracts; .trk and .vtp hold other values too")
	}
	if err := checkTracts(c); err != nil {
		return err
	}
	points := c.tractPoints(inPlace)
	for tract, length := range c.Lengths {
		for point := range length {
			if p := raster.View[float32](points.Next()); !raster.Finite(float64(p[0]), float64(p[1]), float64(p[2])) {
				return fmt.Errorf("point %d of tract %d is %v, which the format would take for the end of a tract", point, tract, p)
			}
		}
	}
	return Err(points)
}

func inPlace(p raster.Vec3) raster.Vec3 { return p }

// WriteTCK writes a cloud that has passed [CheckTCK].
func WriteTCK(w io.Writer, c *Cloud) error {
	const dataOffset = 128 // more than the header takes
	lines, order := c.Lines(), "BE"
	if raster.IsHostOrder(binary.LittleEndian) {
		order = "LE"
	}
	out, header := bufio.NewWriterSize(w, 64<<10), make([]byte, dataOffset) // Flush returns the first error of all writes
	copy(header, fmt.Sprintf("mrtrix tracks\ncount: %d\ndatatype: Float32%s\nfile: . %d\nEND\n", len(lines), order, dataOffset))
	_, _ = out.Write(header)
	mark := func(x float64) []byte { return raster.Bytes([]float32{float32(x), float32(x), float32(x)}) }
	points, endOfTract := c.tractPoints(inPlace), mark(math.NaN())
	for _, length := range lines {
		for range length {
			_, _ = out.Write(points.Next())
		}
		_, _ = out.Write(endOfTract)
	}
	_, _ = out.Write(mark(math.Inf(1)))
	return cmp.Or(Err(points), out.Flush())
}
