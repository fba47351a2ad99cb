// Package jpegls decodes JPEG-LS, lossless or near-lossless. Comments cite T.87, whose names for
// the variables are kept.
package jpegls

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
)

// The interleave modes.
const (
	byPlane = iota
	byLine
	bySample
)

// Decode gives the components of s their samples.
func Decode(s *jpegstream.Stream) error {
	return s.Scans(func(scan jpegstream.Scan) error {
		switch mode := scan.Parameters[1]; {
		case mode > bySample || mode == byPlane && len(scan.Components) > 1:
			return jpegstream.Damaged("a scan's interleave mode is not valid")
		case scan.PointTransform != 0 || slices.ContainsFunc(scan.Components, func(c *jpegstream.Component) bool { return c.Mapping != 0 }):
			return errors.New("JPEG-LS with a point transform or a mapping table is not supported")
		}
		p, err := newParameters(s, scan.Parameters[0])
		for top, height := 0, cmp.Or(s.Restart, s.Rows); err == nil && top < s.Rows; top += height {
			err = decodeInterval(s, scan, p, min(height, s.Rows-top))
		}
		return err
	})
}

// parameters are what stays the same throughout a scan (A.2.1).
type parameters struct {
	maxVal, near, reset int
	span                int // RANGE: how many errors there are, once quantized
	qbpp, limit         int

	// regions has the quantized gradient, from -4 to 4, at the gradient plus t3.
	regions []int8
	t3      int
}

func newParameters(s *jpegstream.Stream, near int) (parameters, error) {
	p := parameters{maxVal: cmp.Or(s.Presets[0], 1<<s.Precision-1), near: near, reset: cmp.Or(s.Presets[4], 64)}
	bpp := max(2, bits.Len(uint(p.maxVal)))
	p.span = (p.maxVal+2*near)/(2*near+1) + 1
	p.qbpp, p.limit = bits.Len(uint(p.span-1)), 2*(bpp+max(8, bpp))

	// The least gradient of each region. The defaults are those of C.2.4.1.1.
	starts := [4]int{near + 1}
	for i, basic := range []int{3, 7, 21} {
		t := (min(p.maxVal, 4095)+128)/256*(basic-i-2) + i + 2 + (2*i+3)*near
		if p.maxVal < 128 {
			t = max(i+2, basic/(256/(p.maxVal+1))+(2*i+3)*near)
		}
		if t > p.maxVal || t < starts[i] {
			t = starts[i]
		}
		starts[i+1] = cmp.Or(s.Presets[i+1], t)
	}
	if p.t3 = starts[3]; p.maxVal >= 1<<s.Precision || near > p.maxVal/2 || !slices.IsSorted(starts[:]) || p.t3 > p.maxVal || p.reset < 3 {
		return p, jpegstream.Damaged("its coding parameters are not valid")
	}
	p.regions = make([]int8, 2*p.t3+1)
	for _, start := range starts {
		for gradient := start; gradient <= p.t3; gradient++ {
			p.regions[p.t3+gradient]++
			p.regions[p.t3-gradient]--
		}
	}
	return p, nil
}

func decodeInterval(s *jpegstream.Stream, scan jpegstream.Scan, p parameters, height int) error {
	coded, err := s.Interval()
	if err != nil {
		return err
	}
	d, lines, together := newDecoder(p, coded), make([]line, len(scan.Components)), 1
	if scan.Parameters[1] == bySample {
		together = len(lines)
	}
	for i := range lines {
		lines[i] = line{above: make([]uint16, s.Columns+2), own: make([]uint16, s.Columns+2)}
	}
	for range height {
		for group := range slices.Chunk(lines, together) {
			d.decodeLines(group)
		}
		if err := coded.Err(); err != nil {
			return err
		}
		for i, c := range scan.Components {
			row, err := s.AddRows(c, 1)
			if err != nil {
				return err
			}
			copy(row, lines[i].own[1:])
		}
	}
	return coded.Finish()
}
