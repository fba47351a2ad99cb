package preview

import (
	"encoding/binary"
	"math"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A plot is points, which lines may join. If there are many, it has an even share of them.
type plot struct {
	Points []byte `json:"points,omitempty"` // x, y and z of each, as little-endian float32
	Count  int    `json:"count"`            // of all points

	Lengths []int `json:"lengths,omitempty"` // how many of Points each line has
	Paths   int   `json:"paths"`             // the number of all paths that have a point
}

const mostPoints = 200_000

func divideUp(n, unit int) int { return (n + unit - 1) / unit }

// add makes a point of a value's first components, or of a scalar and its place in a series.
func (p *plot) add(values *raster.Raster, number, place int) {
	var point [3]float64
	n := values.Components()
	if values.ReadFloats(point[:min(3, n)], number*n); n == 1 {
		point[0], point[1] = float64(place), point[0]
	}
	for _, x := range point {
		p.Points = binary.LittleEndian.AppendUint32(p.Points, math.Float32bits(float32(x)))
	}
}

func pointsOf(values *raster.Raster) plot {
	p := plot{Count: values.Len() / values.Components()}
	for i := 0; i < p.Count; i += divideUp(p.Count, mostPoints) {
		p.add(values, i, i)
	}
	return p
}

// pathsOf plots sequences that lie end to end in values. It leaves out whole paths as long as
// plenty remain, and only then points along them.
func pathsOf(values *raster.Raster, lengths []int) plot {
	const plenty = 1000
	p := plot{Count: values.Len() / values.Components()}
	for _, length := range lengths {
		p.Paths += min(length, 1)
	}
	share := max(1, divideUp(p.Count, mostPoints))
	pathStep := max(1, min(share, p.Paths/plenty))
	pointStep, first, seen := divideUp(share, pathStep), 0, 0
	for _, length := range lengths {
		if length > 0 && seen%pathStep == 0 {
			steps := divideUp(length-1, pointStep)
			for step := range steps + 1 {
				place := min(step*pointStep, length-1) // a path keeps its end
				p.add(values, first+place, place)
			}
			p.Lengths = append(p.Lengths, steps+1)
		}
		first, seen = first+length, seen+min(length, 1)
	}
	return p
}
