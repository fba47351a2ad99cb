package picture

import (
	"fmt"
	"image"
	"image/gif"
	"io"
	"math"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// frameTime is how long a GIF shows each frame, in hundredths of a second.
const frameTime = 10

// CheckGIF returns an error unless r's [Frames] can be those of a GIF.
func CheckGIF(r *raster.Raster) error {
	frame, _ := Frames(r.Sizes)
	for _, size := range frame {
		if size > math.MaxUint16 {
			return fmt.Errorf("a GIF has at most %d pixels along a side, but this has %d", math.MaxUint16, size)
		}
	}
	return Check(frame, r.Components())
}

// WriteGIF writes a raster that has passed [CheckGIF], as a film that repeats. All frames share
// one palette, so that nothing flickers.
func WriteGIF(w io.Writer, s raster.Stored, scale Scale) error {
	colours := newCensus(s.Components())
	scale = scale.Shallow()
	if err := scale.EachLevels(s, func(levels []byte) error { colours.add(levels); return nil }); err != nil {
		return err
	}
	indices, err := memory.Grow[uint8](nil, s.Voxels())
	if err != nil {
		return err
	}
	palette := colours.palette()
	if err := scale.EachLevels(s, func(levels []byte) error { indices = palette.appendIndices(indices, levels); return nil }); err != nil {
		return err
	}
	_, count := Frames(s.Sizes)
	bounds := Bounds(Frame(s, 0).Raster)
	film := &gif.GIF{Config: image.Config{ColorModel: palette.colours, Width: bounds.Dx(), Height: bounds.Dy()}}
	disposal := byte(gif.DisposalNone)
	if colours.hasClear { // or else the frame before would show through
		disposal = gif.DisposalBackground
	}
	for i, size := 0, len(indices)/count; i < count; i++ {
		film.Image = append(film.Image, &image.Paletted{Pix: indices[i*size:][:size], Stride: bounds.Dx(), Rect: bounds, Palette: palette.colours})
		film.Delay, film.Disposal = append(film.Delay, frameTime), append(film.Disposal, disposal)
	}
	return gif.EncodeAll(w, film)
}
