package picture

import (
	"encoding/binary"
	"math"

	"github.com/godiderot/diderot/rt/engine/realmath"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Scale is how values become a picture's levels.
type Scale struct {
	black, white float64
	isDeep       bool // a level has 16 bits
}

// ScaleFor returns the scale whose black and white are span, with 16 bits for a level if isDeep.
// If span is nil, the scale follows from the values.
func ScaleFor(s raster.Stored, span *[2]float64, isDeep bool) (Scale, error) {
	if span == nil {
		return defaultScale(s)
	}
	return Scale{black: span[0], white: span[1], isDeep: isDeep}, nil
}

// Shallow returns s with 8 bits for a level.
func (s Scale) Shallow() Scale { return Scale{black: s.black, white: s.white} }

// Bytes returns the size of a level.
func (s Scale) Bytes() int {
	if s.isDeep {
		return 2
	}
	return 1
}

// Levels returns the level of each sample, with its high byte first.
func (s Scale) Levels(r *raster.Raster) []byte {
	levels := make([]byte, s.Bytes()*r.Len())
	for start, values := range r.Floats() {
		for i, x := range values {
			switch level := (x - s.black) / (s.white - s.black); {
			case !(level > 0): // black, also for NaN
			case s.isDeep:
				binary.BigEndian.PutUint16(levels[2*(start+i):], uint16(math.Round(math.MaxUint16*min(level, 1))))
			default:
				levels[start+i] = uint8(math.Round(math.MaxUint8 * min(level, 1)))
			}
		}
	}
	return levels
}

// EachLevels calls do with the [Scale.Levels] of all voxels in order, some at a time.
func (s Scale) EachLevels(all raster.Stored, do func(levels []byte) error) error {
	const most = 1 << 16
	for first := 0; first < all.Voxels(); first += most {
		err := all.Section(first, min(most, all.Voxels()-first)).Each(func(piece *raster.Raster) error { return do(s.Levels(piece)) })
		if err != nil {
			return err
		}
	}
	return nil
}

// DefaultRange returns the values that become black and white if the user names none.
func DefaultRange(r *raster.Raster) (lo, hi float64) {
	s, _ := defaultScale(raster.Stored{Raster: r}) // memory can always be read
	return s.black, s.white
}

// defaultScale chooses a scale from the values. A program may compute shades from 0 to 1, a
// picture's own levels, or any quantity, and does not say which. The scale moves between those
// cases gradually and not at a threshold, so that a series of similar pictures does not
// flicker.
func defaultScale(s raster.Stored) (Scale, error) {
	v := survey{lo: math.Inf(1), hi: math.Inf(-1), isWhole: true}
	if err := s.Each(func(piece *raster.Raster) error { v.add(piece); return nil }); err != nil {
		return Scale{}, err
	}
	isGrey, levels := s.Components() == 1, math.MaxUint8
	if s.PictureBits == 16 || s.Type == raster.Uint16 && !isGrey && v.hi > math.MaxUint8 {
		levels = math.MaxUint16
	}
	top := float64(levels)
	if v.isWhole && v.lo >= 0 && v.hi > 1 && v.hi <= top && (s.PictureBits != 0 || levels == math.MaxUint16) { // the values are a picture's own levels
		return Scale{0, top, levels == math.MaxUint16}, nil
	}
	white := 1.0
	switch {
	case !s.Type.IsFloat() && isGrey && v.lo == 0 && v.hi == 1: // a mask
	case !s.Type.IsFloat():
		white = math.MaxUint8
	case !isGrey || s.PictureBits == 8:
		white = realmath.Pow(top, ramp(v.bright/max(v.lit, 1), 0.2, 0.6))
	}
	if !isGrey || !(v.lo < v.hi) {
		return Scale{white: white}, nil
	}
	return v.widen(white, s.Type.IsFloat()), nil
}

// ramp goes from 0 to 1 as x goes from one value to another.
func ramp(x, from, to float64) float64 { return max(0, min((x-from)/(to-from), 1)) }

// A survey is what is known of a picture's finite values.
type survey struct {
	lo, hi  float64
	isWhole bool

	// Lit counts the values, apart from alpha, that are not black on a scale from 0 to 1.
	// Bright counts those that are far too bright for it. A value near either limit counts as
	// a fraction.
	lit, bright float64
}

func (v *survey) add(piece *raster.Raster) {
	n := piece.Components()
	for start, values := range piece.Floats() {
		for i, x := range values {
			if x-x != 0 { // it is not finite
				continue
			}
			v.lo, v.hi, v.isWhole = min(v.lo, x), max(v.hi, x), v.isWhole && x == math.Trunc(x)
			if x > 0 && (n%2 == 1 || (start+i)&(n-1) != n-1) {
				v.lit, v.bright = v.lit+min(x*math.MaxUint8, 1), v.bright+ramp(x, 2, 10)
			}
		}
	}
}

// widen returns the scale for a grey picture, starting from one with 0 as black and the given
// white. It widens that to include all values. The further the values lie outside it, the
// closer the scale comes to just their own range.
func (v *survey) widen(white float64, isReal bool) Scale {
	s := Scale{black: v.lo, white: max(white, v.hi)}
	switch {
	case v.lo >= 0:
		s.black *= ramp(v.lo, white, 2*white)
	case isReal:
		signed := ramp(-v.lo/(v.hi-v.lo), 0, 0.25)
		s.white = float64((1-signed)*s.white) + float64(signed*v.hi)
	default:
		s.white = v.hi
	}
	return s
}
