package raster

import (
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Scale is a map from stored samples to their values.
type Scale struct{ Slope, Intercept float64 }

// Scaled returns r with each sample v replaced by Slope·v + Intercept, in a type
// that holds those. Each scale applies to an equal piece of Data.
func (r *Raster) Scaled(scales ...Scale) (*Raster, error) {
	if len(r.Data) == 0 || !slices.ContainsFunc(scales, func(s Scale) bool { return s != Scale{Slope: 1} }) {
		return r, nil
	}
	t := r.scaledType(scales)
	data, err := memory.Make[byte](r.Len() * t.Size())
	if err != nil {
		return nil, err
	}
	pieceSize := r.Len() / len(scales)
	for start, values := range r.Floats() {
		for done := 0; done < len(values); {
			s := scales[(start+done)/pieceSize]
			piece := values[done:min(len(values), done+pieceSize-(start+done)%pieceSize)]
			for i, v := range piece {
				piece[i] = float64(s.Slope*v) + s.Intercept // not fused, on any platform
			}
			done += len(piece)
		}
		StoreFloats(data[start*t.Size():], t, values)
	}
	return r.with(t, data), nil
}

// scaledType returns the type for the scaled samples. It is Int16 where that holds them
// exactly, so that a CT scan takes half the memory of Float32.
func (r *Raster) scaledType(scales []Scale) Type {
	if r.Type.Size() > 2 {
		return r.Type.Real()
	}
	t := Int16
	lo, hi := r.Range()
	for _, s := range scales {
		largest := max(math.Abs(float64(s.Slope*lo)+s.Intercept), math.Abs(float64(s.Slope*hi)+s.Intercept))
		switch {
		case largest > math.MaxFloat32 || math.Abs(s.Intercept) > 1<<20*math.Abs(s.Slope): // steps of the slope would be lost
			return Float64
		case largest > math.MaxInt16 || s.Slope != math.Trunc(s.Slope) || s.Intercept != math.Trunc(s.Intercept):
			t = Float32
		}
	}
	return t
}
