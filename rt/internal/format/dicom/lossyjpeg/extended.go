package lossyjpeg

import (
	"math"

	"github.com/godiderot/diderot/rt/engine/realmath"
	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
)

// cosines has the wave of each frequency (A.3.3).
var cosines = func() (waves [side][side]float32) {
	for u := range side {
		for x := range side {
			if waves[u][x] = float32(realmath.Cos(float64((2*x+1)*u)*math.Pi/(2*side)) / 2); u == 0 {
				waves[u][x] /= math.Sqrt2
			}
		}
	}
	return waves
}()

// decodeExtended decodes a scan of the sequential process with 12 bits.
func decodeExtended(s *jpegstream.Stream, scan jpegstream.Scan) error {
	return eachBlock(s, scan, func(c *jpegstream.Component, left, top int, b *block) (err error) {
		if left == 0 {
			_, err = s.AddRows(c, min(side, s.Rows-top))
		}
		if err == nil {
			b.transform().transform().store(c.Samples[top*s.Columns+left:], min(side, s.Columns-left), s.Columns)
		}
		return err
	})
}

// transform undoes the cosine transform of each row, and returns the results as columns.
func (b *block) transform() *block {
	var out block
	for i, coefficient := range b {
		if coefficient != 0 {
			for x, wave := range &cosines[i%side] {
				out[side*x+i/side] += float32(coefficient * wave) // not fused, on any platform
			}
		}
	}
	*b = out
	return b
}

// store writes as many rows as out has room for.
func (b *block) store(out []uint16, width, stride int) {
	const middle, most = 2048, 4095
	for y := 0; y < side && y*stride < len(out); y++ {
		for x := range width {
			out[y*stride+x] = uint16(min(max(b[side*y+x]+middle+0.5, 0), most))
		}
	}
}
