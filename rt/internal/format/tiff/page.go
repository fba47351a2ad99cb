package tiff

import (
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Photometric interpretations.
const (
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	inks        = 5
	yCbCr       = 6
)

// A form is what the pages of a stack have in common.
type form struct {
	width, height, channels int
	samples                 raster.Type
	bits                    int  // fewer than samples has are widened
	isHalf                  bool // samples has the bits of a float16
	photometric             int
}

func (f form) String() string {
	return fmt.Sprintf("%d x %d pixels of %d %s", f.width, f.height, f.channels, f.samples)
}

func (f form) isPacked() bool { return f.bits != 8*f.samples.Size() }
func (f form) isColour() bool { return f.photometric == rgb || f.photometric == yCbCr }

func (f form) rowBytes(pixels, channels int) int { return (pixels*channels*f.bits + 7) / 8 }

// A page is a picture that is cut into blocks: strips or tiles, perhaps of one channel each.
type page struct {
	directory
	form
	method                  method
	blockWidth, blockHeight int
	planes                  int
	offsets, counts         tag
}

// The formats of samples.
const unsigned, signed, float = 1, 2, 3

func sampleType(format, bits int) (raster.Type, bool) {
	switch {
	case format == unsigned && bits >= 1 && bits <= 8:
		return raster.Uint8, true
	case format == unsigned && bits > 8 && bits <= 16, format == float && bits == 16:
		return raster.Uint16, true
	}
	t, known := raster.TypeWith(bits, format != unsigned, format == float)
	return t, known && (format == unsigned || format == signed || format == float)
}

func (d directory) form() (f form, err error) {
	f = form{
		width: d.number(imageWidth, 0), height: d.number(imageLength, 0), channels: d.number(samplesPerPixel, 1),
		bits: d.number(bitsPerSample, 1), photometric: d.number(photometric, blackIsZero),
	}
	var known bool
	f.samples, known = sampleType(d.number(sampleFormat, 1), f.bits)
	f.isHalf = d.number(sampleFormat, 1) == float && f.bits == 16
	for _, t := range []tag{bitsPerSample, sampleFormat} {
		for i := range min(d.count(t), 64) {
			known = known && d.at(t, i) == d.at(t, 0)
		}
	}
	switch {
	case f.width == 0 || f.height == 0 || f.channels == 0:
		return f, fmt.Errorf("a picture cannot have %d x %d pixels of %d samples", f.width, f.height, f.channels)
	case !known:
		return f, fmt.Errorf("samples of %d bits in the format %d are not supported; use ints of up to 16, 32 or 64 bits, or reals of 16, 32 or 64", f.bits, d.number(sampleFormat, 1))
	case d.number(imageDepth, 1) != 1:
		return f, errors.New("a page with a depth of its own is not supported; save the volume as a stack of pages")
	}
	_, err = raster.ByteSize(f.samples, []int{f.channels, f.width, f.height})
	return f, err
}

func (d directory) page() (*page, error) {
	f, err := d.form()
	if err != nil {
		return nil, err
	}
	p := &page{directory: d, form: f, planes: 1, offsets: stripOffsets, counts: stripByteCounts}
	var known bool
	switch p.method, known = methodOf(d.number(compression, uncompressed)); {
	case !known:
		return nil, fmt.Errorf("the compression %d is not supported; use none, LZW, Deflate, zstd or PackBits, as `tiffcp -c lzw` does", d.number(compression, 0))
	case f.photometric > palette && f.photometric != inks && (f.photometric != yCbCr || p.method.name != jpegName):
		return nil, fmt.Errorf("the colour model %d is not supported; use grey, RGB, CMYK or a palette", f.photometric)
	}
	if p.blockWidth, p.blockHeight = f.width, min(d.number(rowsPerStrip, f.height), f.height); d.count(tileWidth) > 0 {
		p.blockWidth, p.blockHeight, p.offsets, p.counts = d.number(tileWidth, 0), d.number(tileLength, 0), tileOffsets, tileByteCounts
	}
	const separate = 2
	if d.number(planarConfig, 1) == separate {
		p.planes = f.channels
	}
	if _, err := raster.ByteSize(f.samples, []int{f.channels, p.blockWidth, p.blockHeight}); err != nil || p.blockWidth == 0 || p.blockHeight == 0 {
		return nil, fmt.Errorf("a strip or a tile cannot have %d x %d pixels", p.blockWidth, p.blockHeight)
	}
	if have := min(d.count(p.offsets), d.count(p.counts)); have < p.blocks() {
		return nil, fmt.Errorf("there are %d strips or tiles, but the picture needs %d", have, p.blocks())
	}
	return p, nil
}

func (p *page) across() int { return (p.width-1)/p.blockWidth + 1 }
func (p *page) down() int   { return (p.height-1)/p.blockHeight + 1 }
func (p *page) blocks() int { return p.across() * p.down() * p.planes }

func (p *page) size() int { return p.width * p.height * p.channels * p.samples.Size() }

// stored returns a block as it is in the file.
func (p *page) stored(block int) ([]byte, error) {
	return p.slice(p.at(p.offsets, block), p.at(p.counts, block))
}

// rawAt returns the offset of the page's samples, if the file stores them uncompressed,
// contiguous and in the order that a raster has.
func (p *page) rawAt() (at uint64, ok bool) {
	if p.method.open != nil || p.offsets != stripOffsets || p.planes > 1 || p.isPacked() || p.number(fillOrder, 1) != 1 {
		return 0, false
	}
	at, stripSize := p.at(p.offsets, 0), uint64(p.blockHeight*p.rowBytes(p.width, p.channels))
	for strip := range p.blocks() {
		if p.at(p.offsets, strip) != at+uint64(strip)*stripSize {
			return 0, false
		}
	}
	return at, true
}

// decode appends the page's samples to data, which will hold total bytes in the end.
// Memory is taken only for blocks that have been found whole.
func (p *page) decode(data []byte, total int) ([]byte, error) {
	blocks, err := memory.Make[[]byte](p.blocks())
	if err != nil {
		return nil, err
	}
	for i := range blocks {
		if blocks[i], err = p.decodeBlock(i); err != nil {
			return nil, fmt.Errorf("strip or tile %d: %w", i, err)
		}
	}
	if data, err = raster.GrowToward(data, p.size(), total); err != nil {
		return nil, err
	}
	out := data[len(data):][:p.size()]
	pixel := p.channels * p.samples.Size()
	planeBytes := pixel / p.planes // of one pixel in one plane
	for i, block := range blocks {
		left, top, plane := i%p.across()*p.blockWidth, i/p.across()%p.down()*p.blockHeight, i/p.across()/p.down()
		for y := range min(p.blockHeight, p.height-top) {
			from := block[y*p.blockWidth*planeBytes:][:min(p.blockWidth, p.width-left)*planeBytes]
			to := out[((top+y)*p.width+left)*pixel+plane*planeBytes:]
			if p.planes == 1 {
				copy(to, from)
				continue
			}
			for x := range len(from) / planeBytes {
				copy(to[x*pixel:][:planeBytes], from[x*planeBytes:])
			}
		}
	}
	return data[:len(data)+len(out)], nil
}
