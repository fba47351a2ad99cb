// Package picture turns rasters into Go's images, and back.
package picture

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Check returns an error unless a raster of this form can be a picture.
func Check(sizes []int, components int) error {
	if components > 4 {
		return fmt.Errorf("a picture has one to four components, but this has %d", components)
	}
	if len(raster.Thick(sizes)) > 2 {
		return fmt.Errorf("a picture has two axes, but this has the size %s", raster.FormatSizes(sizes))
	}
	return nil
}

// From returns r as grey, grey with alpha, RGB or RGBA, by its number of components.
// Values from lo to hi span the levels.
func From(r *raster.Raster, lo, hi float64) (image.Image, error) {
	return Scale{black: lo, white: hi}.apply(r)
}

func (s Scale) apply(r *raster.Raster) (image.Image, error) {
	n, size := r.Components(), s.Bytes()
	if err := Check(r.Sizes, n); err != nil {
		return nil, err
	}
	if len(r.Data) == 0 {
		return nil, fmt.Errorf("a picture cannot have the size %s", raster.FormatSizes(r.Sizes))
	}
	if err := memory.Check(size * (r.Len() + 4*r.Len()/n)); err != nil {
		return nil, err
	}
	bounds, levels := Bounds(r), s.Levels(r)
	switch stride := size * bounds.Dx(); {
	case n == 1 && s.isDeep:
		return &image.Gray16{Pix: levels, Stride: stride, Rect: bounds}, nil
	case n == 1:
		return &image.Gray{Pix: levels, Stride: stride, Rect: bounds}, nil
	case s.isDeep:
		return &image.NRGBA64{Pix: toRGBA(raster.View[uint16](levels), n), Stride: 4 * stride, Rect: bounds}, nil
	default:
		return &image.NRGBA{Pix: toRGBA(levels, n), Stride: 4 * stride, Rect: bounds}, nil
	}
}

// toRGBA expands pixels of n levels each to RGBA, and returns their bytes.
func toRGBA[Level uint8 | uint16](levels []Level, n int) []byte {
	pixels := make([]Level, len(levels)/n*4)
	for i := range len(levels) / n {
		from, to := levels[i*n:][:n], pixels[4*i:][:4]
		if to[3] = ^Level(0); n == 2 {
			to[0], to[1], to[2], to[3] = from[0], from[0], from[0], from[1]
		} else {
			copy(to, from)
		}
	}
	return raster.Bytes(pixels)
}

// Bounds returns those of the picture of r, which has passed [Check].
func Bounds(r *raster.Raster) image.Rectangle {
	width := r.Sizes[0]
	for axis := 1; width == 1 && len(r.Sizes)-axis >= 2; axis++ {
		width = r.Sizes[axis]
	}
	return image.Rect(0, 0, width, r.Voxels()/width)
}

// ToRaster returns the pixels of img: one component if it is grey, three if it is
// opaque, and otherwise four. They keep their 8 or 16 bits.
func ToRaster(img image.Image) *raster.Raster {
	if opaque, ok := img.(interface{ Opaque() bool }); img.ColorModel() == color.GrayModel || img.ColorModel() == color.Gray16Model {
		return Pixels(img, 1)
	} else if ok && opaque.Opaque() {
		return Pixels(img, 3)
	}
	return Pixels(img, 4)
}

// Pixels returns img as grey, grey with alpha, RGB or RGBA, by the number of components.
func Pixels(img image.Image, components int) *raster.Raster {
	b, model := img.Bounds(), img.ColorModel()
	r := &raster.Raster{Type: raster.Uint8, Sizes: []int{b.Dx(), b.Dy()}, Kind: [...]string{2: "list", 3: "RGB-color", 4: "RGBA-color"}[components]}
	if components > 1 {
		r.Shape = []int{components}
	}
	if model == color.Gray16Model || model == color.RGBA64Model || model == color.NRGBA64Model {
		r.Type = raster.Uint16
	}
	r.PictureBits = 8 * r.Type.Size()
	r.Data = make([]byte, b.Dx()*b.Dy()*components*r.Type.Size())
	wide, at := raster.View[uint16](r.Data), 0
	for y := b.Min.Y; y < b.Max.Y; y++ {
		for x := b.Min.X; x < b.Max.X; x++ {
			levels := channels(img, x, y)
			if components == 2 {
				levels[1] = levels[3]
			}
			for _, level := range levels[:components] {
				if r.Type == raster.Uint16 {
					wide[at] = level
				} else {
					r.Data[at] = uint8(level >> 8)
				}
				at++
			}
		}
	}
	return r
}

// channels returns a pixel's red, green, blue and alpha, not multiplied by alpha.
func channels(img image.Image, x, y int) [4]uint16 {
	if fast, ok := img.(image.RGBA64Image); ok {
		if p := fast.RGBA64At(x, y); p.A == math.MaxUint16 {
			return [4]uint16{p.R, p.G, p.B, p.A}
		}
	}
	c := img.At(x, y)
	if p, ok := c.(color.NRGBA); ok { // a conversion would lose the colour of a faint pixel
		return [4]uint16{uint16(p.R) << 8, uint16(p.G) << 8, uint16(p.B) << 8, uint16(p.A) << 8}
	}
	p := color.NRGBA64Model.Convert(c).(color.NRGBA64)
	return [4]uint16{p.R, p.G, p.B, p.A}
}
