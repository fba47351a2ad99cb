package raster

import "math"

// A Vec3 is a position or a direction in a world of three dimensions.
type Vec3 [3]float64

// Minus returns a - b.
func (a Vec3) Minus(b Vec3) Vec3 { return Vec3{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Times returns s·a. Adding 0 keeps zeros positive.
func (a Vec3) Times(s float64) Vec3 {
	return Vec3{0 + float64(s*a[0]), 0 + float64(s*a[1]), 0 + float64(s*a[2])}
}

// Dot returns a•b.
func (a Vec3) Dot(b Vec3) float64 { return dot(a[:], b[:]) }

// Cross returns a×b.
func (a Vec3) Cross(b Vec3) Vec3 {
	return Vec3{float64(a[1]*b[2]) - float64(a[2]*b[1]), float64(a[2]*b[0]) - float64(a[0]*b[2]), float64(a[0]*b[1]) - float64(a[1]*b[0])}
}

// Length returns |a|.
func (a Vec3) Length() float64 { return math.Sqrt(a.Dot(a)) }

// Unit returns a/|a|.
func (a Vec3) Unit() Vec3 { return a.Times(1 / a.Length()) }

// Oriented returns the orientation with this origin and these directions.
func Oriented(space string, origin Vec3, directions ...Vec3) Orientation {
	o := Orientation{Space: space, Origin: origin[:]}
	for _, step := range directions {
		o.Directions = append(o.Directions, step[:])
	}
	return o
}
