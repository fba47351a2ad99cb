// Package dtype describes the elements of arrays as NumPy does. They may be what a raster has no
// type for: bools, reals of 16 bits and complex numbers.
package dtype

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/x448/float16"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// An Element is one number of an array, as its file stores it.
type Element struct {
	Stored raster.Type
	Order  binary.ByteOrder
	Parts  int  // 2 for a complex number, and otherwise 1
	Half   bool // Stored holds the bits of a float16
}

// Size returns the size of an element in bytes.
func (e Element) Size() int { return e.Parts * e.Stored.Size() }

// Parse reads a type such as "<u2".
func Parse(text string) (Element, error) {
	e := Element{Order: binary.NativeEndian, Parts: 1}
	switch {
	case strings.HasPrefix(text, "<"):
		e.Order = binary.LittleEndian
	case strings.HasPrefix(text, ">"):
		e.Order = binary.BigEndian
	}
	code := strings.TrimLeft(text, "<>|=") + " "
	size, _ := strconv.ParseUint(strings.TrimSpace(code[1:]), 10, 8) // 0 is the size of no type
	bits, known := 8*int(size), false
	switch kind := code[0]; kind {
	case 'b', 'u', 'i':
		e.Stored, known = raster.TypeWith(bits, kind == 'i', false)
	case 'f':
		if e.Stored, known = raster.TypeWith(bits, true, true); bits == 16 {
			e.Stored, e.Half, known = raster.Uint16, true, true
		}
	case 'c':
		e.Parts = 2
		e.Stored, known = raster.TypeWith(bits/2, true, true)
	case 'O':
		return e, ErrHolds("Python objects")
	case 'S', 'U':
		return e, ErrHolds("strings")
	case 'V':
		return e, ErrHolds("records")
	case 'M', 'm':
		return e, ErrHolds("dates or durations")
	}
	if !known {
		return e, fmt.Errorf("the type %.40q is not supported; use bools, or ints or reals of up to 64 bits", text)
	}
	return e, nil
}

// ErrHolds returns the error for an array of something other than numbers.
func ErrHolds(what string) error {
	return fmt.Errorf("the array holds %s; save one of plain numbers", what)
}

// Values returns r, which has the stored samples in the host's order, with their values.
func (e Element) Values(r *raster.Raster) (*raster.Raster, error) {
	if !e.Half {
		return r, nil
	}
	return Widen(r)
}

// Widen takes the samples of r for reals of 16 bits, and returns them as Float32.
func Widen(r *raster.Raster) (*raster.Raster, error) {
	wide, err := memory.Make[float32](r.Len())
	if err != nil {
		return nil, err
	}
	for i, bits := range raster.View[uint16](r.Data) {
		wide[i] = float16.Frombits(bits).Float32()
	}
	return r.WithSamples(raster.Float32, raster.Bytes(wide)), nil
}
