// Package lossyjpeg decodes the processes of JPEG that use the cosine transform. Go's own decoder
// does those of 8 bits. Colours stay as they are stored, since DICOM may say what they are.
package lossyjpeg

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math"

	"github.com/godiderot/diderot/rt/internal/format/dicom/jpegstream"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Decode gives the components of s their samples.
func Decode(s *jpegstream.Stream) error {
	switch blocks := (s.Columns + side - 1) / side * ((s.Rows + side - 1) / side); {
	case blocks > 8*len(s.Data): // each takes at least a bit
		return jpegstream.ErrShort
	case s.Precision == 12 && s.Process != jpegstream.Progressive:
		return s.Scans(func(scan jpegstream.Scan) error { return decodeExtended(s, scan) })
	case s.Precision != 8 || s.Channels != 1 && s.Channels != 3:
		return fmt.Errorf("this kind of lossy JPEG, with %d samples of %d bits, is not supported", s.Channels, s.Precision)
	}
	if err := verify(s); err != nil {
		return err
	}
	const bytesForOne = 5 // a sample, and its coefficient if the stream is progressive
	if err := memory.Check(bytesForOne * s.Columns * s.Rows * s.Channels); err != nil {
		return err
	}
	picture, err := jpeg.Decode(bytes.NewReader(s.Data))
	if err != nil {
		return fmt.Errorf("the JPEG data is truncated or damaged: %w", err)
	}
	for i, p := range planes(picture) {
		out, err := s.AddRows(s.Components[i], s.Rows)
		if err != nil {
			return err
		}
		p.resample(out, s.Size)
	}
	return nil
}

// verify finds damage that Go's decoder would pass over, such as data after the last pixel.
func verify(s *jpegstream.Stream) error {
	if c, err := jpeg.DecodeConfig(bytes.NewReader(s.Data)); err == nil &&
		(c.Width != s.Columns || c.Height != s.Rows || c.ColorModel == color.CMYKModel || (c.ColorModel == color.GrayModel) != (s.Channels == 1)) {
		return jpegstream.Damaged("it has two frame headers")
	}
	if s.Process == jpegstream.Progressive {
		return nil
	}
	return s.Scans(func(scan jpegstream.Scan) error {
		return eachBlock(s, scan, func(*jpegstream.Component, int, int, *block) error { return nil })
	})
}

// A plane is one component of a picture that Go has decoded.
type plane struct {
	samples      []byte
	step, stride int         // to the next sample, and to the next row
	cover        image.Point // the pixels that share a sample
}

var covers = map[image.YCbCrSubsampleRatio]image.Point{
	image.YCbCrSubsampleRatio444: {1, 1}, image.YCbCrSubsampleRatio422: {2, 1}, image.YCbCrSubsampleRatio420: {2, 2},
	image.YCbCrSubsampleRatio440: {1, 2}, image.YCbCrSubsampleRatio411: {4, 1}, image.YCbCrSubsampleRatio410: {4, 2},
}

func planes(picture image.Image) []plane {
	one := image.Pt(1, 1)
	switch p := picture.(type) {
	case *image.Gray:
		return []plane{{p.Pix, 1, p.Stride, one}}
	case *image.RGBA:
		return []plane{{p.Pix, 4, p.Stride, one}, {p.Pix[1:], 4, p.Stride, one}, {p.Pix[2:], 4, p.Stride, one}}
	case *image.YCbCr:
		return []plane{{p.Y, 1, p.YStride, one}, {p.Cb, 1, p.CStride, covers[p.SubsampleRatio]}, {p.Cr, 1, p.CStride, covers[p.SubsampleRatio]}}
	}
	panic("lossyjpeg: unknown type of picture")
}

// resample gives each pixel a sample. It interpolates between the centres of those that pixels
// share, as most decoders do.
func (p plane) resample(out []uint16, size jpegstream.Size) {
	across := taps(size.Columns, p.cover.X, p.step)
	for y, down := range taps(size.Rows, p.cover.Y, p.stride) {
		upper, lower, row := p.samples[down.before:], p.samples[down.after:], out[y*size.Columns:]
		for x, t := range across {
			if p.cover == image.Pt(1, 1) {
				row[x] = uint16(upper[t.before])
				continue
			}
			sum := down.mix(t.mix(int(upper[t.before]), int(upper[t.after])), t.mix(int(lower[t.before]), int(lower[t.after])))
			row[x] = uint16((sum + whole*whole/2) / (whole * whole))
		}
	}
}

// A tap has the offsets of the two samples around a pixel, and the weight of the second.
type tap struct{ before, after, weight int }

const whole = 8 // the sum of two weights

func (t tap) mix(before, after int) int { return (whole-t.weight)*before + t.weight*after }

func taps(pixels, cover, step int) []tap {
	all := make([]tap, pixels)
	for i := range all {
		at, fraction := math.Modf(max(0, (float64(i)+0.5)/float64(cover)-0.5))
		all[i] = tap{int(at) * step, min(int(at)+1, (pixels-1)/cover) * step, int(whole * fraction)}
	}
	return all
}
