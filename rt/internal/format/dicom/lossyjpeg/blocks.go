package lossyjpeg

import (
	"cmp"
	"image"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
)

const side = 8 // of a block

type block [side * side]float32

// zigzag has the place in a block of each coefficient, in the order of the stream (T.81, figure A.6).
var zigzag = func() (places []int) {
	for diagonal := range 2*side - 1 {
		for i := max(0, diagonal-side+1); i <= min(diagonal, side-1); i++ {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			places = append(places, side*y+x)
		}
	}
	return places
}()

// layout returns the component of each block in a unit of a scan, as an index into the scan's,
// and the pixels that the unit covers (A.2).
func layout(s *jpegstream.Stream, scan jpegstream.Scan) (blocks []int, unit image.Point) {
	for _, c := range s.Components {
		unit = image.Pt(max(unit.X, side*c.Across), max(unit.Y, side*c.Down))
	}
	if c := scan.Components[0]; len(scan.Components) == 1 {
		return []int{0}, image.Pt(unit.X/c.Across, unit.Y/c.Down)
	}
	for i, c := range scan.Components {
		for range c.Across * c.Down {
			blocks = append(blocks, i)
		}
	}
	return blocks, unit
}

// eachBlock reads a scan of a sequential process (annex F). It passes on the coefficients of each
// block, and the corner of its unit.
func eachBlock(s *jpegstream.Stream, scan jpegstream.Scan, use func(c *jpegstream.Component, left, top int, b *block) error) error {
	for _, c := range scan.Components {
		if c.DC == nil || c.AC == nil || s.Quantization[c.Quantization] == nil {
			return jpegstream.Damaged("a table is missing")
		}
	}
	blocks, unit := layout(s, scan)
	across := (s.Columns + unit.X - 1) / unit.X
	units := across * ((s.Rows + unit.Y - 1) / unit.Y)
	var b block
	for first, length := 0, cmp.Or(s.Restart, units); first < units; first += length {
		bits, err := s.Interval()
		if err != nil {
			return err
		}
		means := make([]int, len(scan.Components))
		for n := first; n < min(first+length, units); n++ {
			for _, i := range blocks {
				c := scan.Components[i]
				means[i] += c.DC.Difference(bits)
				b = readBlock(bits, means[i], c.AC, s.Quantization[c.Quantization])
				if err := cmp.Or(bits.Err(), use(c, n%across*unit.X, n/across*unit.Y, &b)); err != nil {
					return err
				}
			}
		}
		if err := bits.Finish(); err != nil {
			return err
		}
	}
	return nil
}

func readBlock(bits *jpegstream.Bits, mean int, codes *jpegstream.Huffman, steps *[64]float32) (b block) {
	const endOfBlock = 0
	b[0] = float32(mean) * steps[0]
	for k := 1; k < len(b); k++ {
		symbol := codes.Symbol(bits)
		if symbol == endOfBlock {
			break
		}
		if k += symbol >> 4; k >= len(b) {
			bits.Reject()
			break
		}
		b[zigzag[k]] = float32(bits.Signed(symbol&15)) * steps[k]
	}
	return b
}
