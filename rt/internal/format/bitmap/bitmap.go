// Package bitmap reads PNG and JPEG with Go's decoders. A pixel's position is its
// column and its row, from the top left.
package bitmap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"iter"
	"runtime"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A decoder is one of the standard library's image decoders.
type decoder struct {
	name   payload.Encoding
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
	copies float64 // how many times the picture's size a read may need in memory
}

var (
	pngDecoder  = decoder{"PNG", png.DecodeConfig, png.Decode, 3}
	jpegDecoder = decoder{"JPEG", jpeg.DecodeConfig, jpeg.Decode, 6}
)

// The most that one byte of a file can expand to, at each format's best compression.
const (
	pngBitsPerByte    = 8 * 1032
	jpegPixelsPerByte = 8 * 64
)

// read decodes a picture. It first refuses a size that a file of this length cannot hold,
// since the decoder would allocate it unchecked.
func (d decoder) read(data []byte, perByte float64) (image.Image, error) {
	config, err := d.config(bytes.NewReader(data))
	if err != nil {
		return nil, d.name.Explain(err)
	}
	pixels := float64(config.Width) * float64(config.Height)
	if pixels > perByte*float64(len(data)) {
		return nil, fmt.Errorf("the data is shorter than the header says (%d bytes for %d x %d pixels)", len(data), config.Width, config.Height)
	}
	pixelBytes := 4.0
	switch config.ColorModel {
	case color.GrayModel:
		pixelBytes = 1
	case color.Gray16Model:
		pixelBytes = 2
	case color.RGBA64Model, color.NRGBA64Model:
		pixelBytes = 8
	}
	if err := memory.Check(int(min(pixels*pixelBytes*d.copies, raster.MaxBytes))); err != nil {
		return nil, err
	}
	img, err := d.decode(bytes.NewReader(data))
	return img, d.name.Explain(err)
}

// JPEG returns the picture in src as grey or RGB.
func JPEG(src *payload.Source) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	img, err := jpegDecoder.read(file.Data, jpegPixelsPerByte)
	if err != nil {
		return nil, err
	}
	if img.ColorModel() == color.GrayModel {
		return picture.Pixels(img, 1), nil
	}
	return picture.Pixels(img, 3), nil
}

// PNG returns the picture in src, with the components that the file has. A palette
// gives RGB, and a transparent colour adds alpha.
func PNG(src *payload.Source) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	const hasColour, hasAlpha, paletted = 2, 4, 3
	components, bits := 1, 1
	var fields []string
	for name, data := range chunks(file.Data) {
		switch field, isField := bytes.CutPrefix(data, []byte("NRRD\x00")); {
		case name == "IHDR" && len(data) > 9:
			components = 1 + int(data[9]&hasColour+data[9]&hasAlpha/hasAlpha)
			if bits = max(int(data[8]), 1); data[9] != paletted {
				bits *= components
			}
		case name == "tRNS":
			components += components % 2
		case name == "tEXt" && isField:
			fields = append(fields, strings.TrimSpace(string(field)))
		}
	}
	img, err := pngDecoder.read(file.Data, pngBitsPerByte/float64(bits))
	if err != nil {
		return nil, err
	}
	r := picture.Pixels(img, components)
	if fields == nil {
		return r, nil
	}
	if err := nrrd.Place(r, fields); err != nil {
		return nil, fmt.Errorf("in the NRRD fields of the picture: %w", err)
	}
	return r, nil
}

// chunks yields the names and the contents of a PNG's chunks.
func chunks(file []byte) iter.Seq2[string, []byte] {
	const signature, overhead = 8, 12 // a chunk's length, name and checksum take four bytes each
	return func(yield func(string, []byte) bool) {
		for rest := file[min(signature, len(file)):]; len(rest) >= overhead; {
			size := uint64(binary.BigEndian.Uint32(rest))
			if size > uint64(len(rest)-overhead) || !yield(string(rest[4:8]), rest[8:][:size]) {
				return
			}
			rest = rest[overhead+size:]
		}
	}
}
