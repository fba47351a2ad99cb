package picture

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A PNM is one of the formats of that family, by the digit that its files start with.
type PNM int

// The formats.
const (
	PBM PNM = 4 // black and white
	PGM PNM = 5 // grey
	PPM PNM = 6 // RGB
)

// Check returns an error unless p has pixels of so many components.
func (p PNM) Check(components int) error {
	switch {
	case components == 1 || components == 3 && p == PPM:
		return nil
	case components == 3:
		return fmt.Errorf("the format has no colour, and this has %d components; write .ppm", components)
	}
	return fmt.Errorf("the format has one or three components, and this has %d; write PNG", components)
}

// Write writes a raster that has passed [Check] and [PNM.Check].
func (p PNM) Write(w io.Writer, s raster.Stored, scale Scale) error {
	out, bounds := bufio.NewWriter(w), Bounds(s.Raster) // Flush returns the first error of all writes
	_, _ = fmt.Fprintf(out, "P%d\n%d %d\n", p, bounds.Dx(), bounds.Dy())
	if p == PBM {
		return cmp.Or(writeBits(out, s, bounds.Dx(), scale.Shallow()), out.Flush())
	}
	_, _ = fmt.Fprintln(out, 1<<(8*scale.Bytes())-1)
	err := scale.EachLevels(s, func(levels []byte) (err error) {
		if p == PGM || s.Components() == 3 {
			_, err = out.Write(levels)
			return err
		}
		for ; len(levels) > 0; levels = levels[scale.Bytes():] {
			for range 3 {
				_, err = out.Write(levels[:scale.Bytes()])
			}
		}
		return err
	})
	return cmp.Or(err, out.Flush())
}

// writeBits writes a 1, which is black, for each pixel that is darker than half.
func writeBits(out *bufio.Writer, s raster.Stored, width int, scale Scale) error {
	x, bits := 0, byte(0)
	return scale.EachLevels(s, func(levels []byte) (err error) {
		for _, level := range levels {
			bits |= (^level & 0x80) >> (x % 8)
			if x = (x + 1) % width; x%8 == 0 {
				err, bits = out.WriteByte(bits), 0
			}
		}
		return err
	})
}
