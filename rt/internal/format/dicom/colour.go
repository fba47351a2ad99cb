package dicom

import (
	"fmt"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// The colour models that are not grey.
const (
	rgb           = "RGB"
	palette       = "PALETTE COLOR"
	ybrFull       = "YBR_FULL"
	ybrFull422    = "YBR_FULL_422"
	ybrPartial422 = "YBR_PARTIAL_422"
)

func isYBR(model string) bool {
	return model == ybrFull || model == ybrFull422 || model == ybrPartial422
}

// readColours checks the colour model, and sets f.tables and f.shown.
func (f *file) readColours() (err error) {
	f.shown = f.stored
	switch model := f.text(photometric); {
	case isYBR(model) && (f.stored.channels != 3 || f.stored.samples != raster.Uint8 && f.stored.samples != raster.Uint16),
		f.sharesChroma() && f.stored.columns%2 != 0:
		return fmt.Errorf("the colour model %s cannot have %s", model, f.stored)
	case model == palette:
		f.tables, err = f.palette()
	case len(f.items[modalityLUT]) > 0:
		f.tables = make([]table, 1)
		f.tables[0], err = f.items[modalityLUT][0].table(lutDescriptor, lutData, 0, f.stored.samples)
	case !isYBR(model) && model != rgb && model != "" && model != "MONOCHROME1" && model != "MONOCHROME2":
		return fmt.Errorf("the colour model %s is not supported", raster.Printable(model))
	}
	if err != nil || f.tables == nil {
		return err
	}
	if f.stored.channels != 1 || f.stored.samples.Size() > 2 {
		return fmt.Errorf("a look-up table cannot be applied to %s", f.stored)
	}
	f.shown.channels, f.shown.samples = len(f.tables), f.tables[0].samples
	return nil
}

// sharesChroma reports whether two pixels are stored as Y, Y, Cb and Cr. Some files keep the name
// of such a model after they have been decompressed, but are too long for it.
func (f *file) sharesChroma() bool {
	full := int64(f.stored.pixels()*f.stored.pixelSize()) * int64(max(1, f.number(numberOfFrames)))
	return strings.HasSuffix(f.text(photometric), "_422") && f.compression <= deflated && (f.compression != native || int64(f.pixelLength) < full)
}

// interleave gives each pixel of an uncompressed DICOM frame its samples side by side.
func (f *file) interleave(data []byte) ([]byte, error) {
	if f.sharesChroma() {
		out, err := memory.Make[byte](len(data) / 2 * 3)
		for i, size := 0, f.stored.samples.Size(); i < len(out)/size; i++ {
			from := i/6*4 + [...]int{0, 2, 3, 1, 2, 3}[i%6]
			copy(out[i*size:], data[from*size:][:size])
		}
		return out, err
	}
	if f.short(planarConfiguration, 0) != 1 {
		return data, nil
	}
	r, err := (&raster.Raster{Type: f.stored.samples, Data: data}).Permute([]int{f.stored.pixels(), f.stored.channels}, []int{1, 0})
	if err != nil {
		return nil, err
	}
	return r.Data, nil
}

// show turns the samples of a DICOM frame into grey or RGB.
func (f *file) show(data []byte, model string, bits storedBits) ([]byte, error) {
	switch {
	case f.tables != nil:
		return f.lookUp(data)
	case isYBR(model) && f.stored.samples.Size() == 1:
		toRGB(data, bits.count, model == ybrPartial422)
	case isYBR(model):
		toRGB(raster.View[uint16](data), bits.count, model == ybrPartial422)
	}
	return data, nil
}

// toRGB converts luminance and chroma (PS3.3, C.7.6.3.1.2). A partial range has luminance from 16
// to 235 of 255, and chroma from 16 to 240.
func toRGB[T uint8 | uint16](samples []T, bits int, partial bool) {
	const red, green, blue = 0.299, 0.587, 0.114 // their shares of the luminance
	levels, middle := math.Ldexp(1, bits), math.Ldexp(1, bits-1)
	black, lumaGain, chromaGain := 0.0, 1.0, 1.0
	if partial {
		black, lumaGain, chromaGain = math.Ldexp(1, bits-4), 255.0/219, 255.0/224
	}
	round := func(x float64) T { return T(min(max(x+0.5, 0), levels-1)) }
	for p := samples; len(p) >= 3; p = p[3:] { // the conversions keep any platform from fusing products
		y := float64(lumaGain * (float64(p[0]) - black))
		b := float64(2 * (1 - blue) * chromaGain * (float64(p[1]) - middle))
		r := float64(2 * (1 - red) * chromaGain * (float64(p[2]) - middle))
		p[0], p[1], p[2] = round(y+r), round(y-float64(red/green*r)-float64(blue/green*b)), round(y+b)
	}
}
