package probe

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// Exact returns a size below which a sample that a probe reads as a whole number is that
// number. It is 0 if some fraction of the file has been rounded away.
func (img Image[R, I]) Exact() R {
	switch s := img.Samples; {
	case IsEmpty(s) || s.original.Type == raster.Float64 && s.Type != abi.Float64 && s.hidesFractions():
		return 0
	case unsafe.Sizeof(R(0)) == 8:
		return 1 << 31
	}
	return 1 << 24
}

// hidesFractions reports whether some sample is a whole number only once it is rounded to 32 bits.
func (s *Samples) hidesFractions() bool {
	s.fractions.Do(func() {
		for _, values := range s.original.Floats() {
			for _, x := range values {
				rounded := float64(float32(x))
				s.fractions.hidden = s.fractions.hidden || rounded == math.Trunc(rounded) && x != math.Trunc(x)
			}
		}
	})
	return s.fractions.hidden
}

// Label returns the sample at an index as the file has it, if that is a whole number of 64 bits.
func Label[R word.Real](s *Samples, border abi.Border, index []R) (int64, error) {
	at := 0
	for axis, i := range index {
		at += [3]int{1, s.Row, s.Plane}[axis] * bringInside(border, firstIndex(float64(i)), int64(s.Grid.Size[axis]))
	}
	var x [1]float64
	r := s.original
	r.ReadFloats(x[:], at)
	if r.Type == raster.Int64 || r.Type == raster.Uint64 {
		if n := raster.View[int64](r.Data)[at]; n >= 0 || r.Type == raster.Int64 { // a float64 may not hold it
			return n, nil
		}
	}
	n, err := Whole(x[0])
	if err != nil && r.Name != "" {
		err = fmt.Errorf("%s: %w", r.Name, err)
	}
	return n, err
}

// Whole returns a label as a number of 64 bits, if it is one.
func Whole(x float64) (int64, error) {
	switch {
	case x != math.Trunc(x) || math.IsInf(x, 0):
		return 0, fmt.Errorf("the sample %v is no label, since it is not a whole number; to read it as a real, write (nearest ⊛ img)(x)", x)
	case x < -(1<<63) || x >= 1<<63:
		return 0, fmt.Errorf("the label %v does not fit in an int", x)
	}
	return int64(x), nil
}
