package picture

import (
	"cmp"
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// WritePNG writes a raster that has passed [Check].
func WritePNG(w io.Writer, s raster.Stored, chosen Scale) (err error) {
	if s.From != nil && s.Voxels() > 0 {
		b := &banded{stored: s, scale: chosen, bounds: Bounds(s.Raster), band: &image.Gray{}}
		err = png.Encode(w, b)
		return cmp.Or(b.err, err)
	}
	img, err := chosen.apply(s.Raster)
	if err != nil {
		return err
	}
	return png.Encode(w, img)
}

// A banded is a picture that has only a band of its rows in memory.
type banded struct {
	stored raster.Stored
	scale  Scale
	bounds image.Rectangle
	err    error // an image.Image has no way to return one

	piece    raster.Raster
	band     image.Image
	top, end int
}

func (b *banded) Bounds() image.Rectangle { return b.bounds }

func (b *banded) ColorModel() color.Model {
	switch isGrey := b.stored.Components() == 1; {
	case isGrey && b.scale.isDeep:
		return color.Gray16Model
	case isGrey:
		return color.GrayModel
	case b.scale.isDeep:
		return color.NRGBA64Model
	}
	return color.NRGBAModel
}

func (b *banded) At(x, y int) color.Color {
	if y < b.top || y >= b.end {
		b.load(y)
	}
	return b.band.At(x, y-b.top)
}

// Opaque spares the encoder a pass over the pixels.
func (b *banded) Opaque() bool {
	for y := 0; y < b.bounds.Dy() && b.stored.Components()%2 == 0; y = b.end {
		b.load(y)
		if band, ok := b.band.(interface{ Opaque() bool }); !ok || !band.Opaque() {
			return false
		}
	}
	return true
}

func (b *banded) load(top int) {
	width := b.bounds.Dx()
	b.top, b.end = top, min(b.bounds.Dy(), top+max(1, raster.PieceBytes/(width*b.stored.VoxelBytes())))
	if b.err == nil {
		b.err = b.stored.Read(&b.piece, top*width, width, b.end-top)
	}
	if b.err == nil {
		b.band, b.err = b.scale.apply(&b.piece)
	}
	if b.err != nil {
		b.band = &image.Gray{}
	}
}
