// Package tiff reads TIFF and BigTIFF as microscopes and ImageJ write them: stacks
// of pages, with ints or reals. Go's own decoder reads only the first page, and no
// signed or real samples, so just its decompressors are used here.
package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A tag names an entry of a directory.
type tag uint16

const (
	subfileType     tag = 254
	imageWidth      tag = 256
	imageLength     tag = 257
	bitsPerSample   tag = 258
	compression     tag = 259
	photometric     tag = 262
	fillOrder       tag = 266
	description     tag = 270
	stripOffsets    tag = 273
	samplesPerPixel tag = 277
	rowsPerStrip    tag = 278
	stripByteCounts tag = 279
	xResolution     tag = 282
	yResolution     tag = 283
	planarConfig    tag = 284
	resolutionUnit  tag = 296
	predictor       tag = 317
	colorMap        tag = 320
	tileWidth       tag = 322
	tileLength      tag = 323
	tileOffsets     tag = 324
	tileByteCounts  tag = 325
	sampleFormat    tag = 339
	jpegTables      tag = 347
	imageDepth      tag = 32997
	stkSettings     tag = 33628
	stkPlanes       tag = 33629
	lsmInfo         tag = 34412
)

var usedTags = [...]tag{
	subfileType, imageWidth, imageLength, bitsPerSample, compression, photometric, fillOrder, description, stripOffsets,
	samplesPerPixel, rowsPerStrip, stripByteCounts, xResolution, yResolution, planarConfig, predictor, colorMap,
	tileWidth, tileLength, tileOffsets, tileByteCounts, sampleFormat, jpegTables, imageDepth, resolutionUnit, stkSettings, stkPlanes, lsmInfo,
}

// valueSizes gives the size of each type of value that the used tags may have.
var valueSizes = map[uint16]uint64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 7: 1, 16: 8}

// maxPages limits a stack.
const maxPages = 1 << 20

var errTruncated = errors.New("the TIFF refers to data beyond its end; the file is truncated")

// A file is the bytes of a TIFF.
type file struct {
	data  []byte
	order binary.ByteOrder
	word  uint64 // the size of an offset
}

// A directory describes one page.
type directory struct {
	*file
	entries      map[tag]entry
	descriptions [][]byte // Micro-Manager writes two
}

type entry struct {
	values []byte
	size   uint64 // of one
	offset uint64 // of the values, unless they are in the entry
}

func (f *file) slice(at, n uint64) ([]byte, error) {
	if at > uint64(len(f.data)) || n > uint64(len(f.data))-at {
		return nil, errTruncated
	}
	return f.data[at:][:n], nil
}

// unsigned returns the number that fills b.
func (f *file) unsigned(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(f.order.Uint16(b))
	case 4:
		return uint64(f.order.Uint32(b))
	}
	return f.order.Uint64(b)
}

// directories returns all the directories of a file, in order.
func directories(data []byte) (pages []directory, err error) {
	f := &file{data: data, order: binary.LittleEndian, word: 4}
	if data[0] == 'M' {
		f.order = binary.BigEndian
	}
	const big = 43
	if f.order.Uint16(data[2:]) == big {
		f.word = 8
	}
	link, err := f.slice(f.word, f.word)
	// Directories cannot overlap, so if their sizes add up to more than the file, they form a
	// loop.
	for room := int64(len(data)); err == nil && f.unsigned(link) != 0; {
		var d directory
		var size int64
		if d, link, size, err = f.directory(f.unsigned(link)); err != nil {
			break
		}
		if room -= size; room < 0 {
			return nil, errors.New("the TIFF's pages form a loop")
		}
		if pages = append(pages, d); len(pages) > maxPages {
			return nil, fmt.Errorf("the TIFF has more pages than the limit of %d", maxPages)
		}
	}
	if err == nil && !slices.ContainsFunc(pages, directory.isPage) {
		err = errors.New("the TIFF has no page")
	}
	return pages, err
}

// directory returns the directory at an offset, the bytes that hold the offset of the next,
// and its size in bytes.
func (f *file) directory(at uint64) (d directory, link []byte, size int64, err error) {
	countSize, entrySize := uint64(2), 4+2*f.word
	if f.word == 8 {
		countSize = 8
	}
	count, err := f.slice(at, countSize)
	if err != nil {
		return d, nil, 0, err
	}
	rest, err := f.slice(at+countSize, min(f.unsigned(count), math.MaxUint32)*entrySize+f.word)
	if err != nil {
		return d, nil, 0, err
	}
	d, size = directory{file: f, entries: map[tag]entry{}}, int64(len(rest))
	for ; uint64(len(rest)) > f.word; rest = rest[entrySize:] {
		name, valueSize := tag(f.order.Uint16(rest)), valueSizes[f.order.Uint16(rest[2:])]
		if !slices.Contains(usedTags[:], name) || valueSize == 0 {
			continue
		}
		n, values := min(f.unsigned(rest[4:][:f.word]), math.MaxInt64/8)*valueSize, rest[4+f.word:][:f.word]
		offset := f.unsigned(values)
		if n > f.word {
			if values, err = f.slice(offset, n); err != nil {
				return d, nil, 0, err
			}
		}
		if d.entries[name] = (entry{values[:n], valueSize, offset}); name == description {
			d.descriptions = append(d.descriptions, values[:n])
		}
	}
	return d, rest, size, nil
}

// described returns the first of d's descriptions that isOfKind accepts.
func (d directory) described(isOfKind func(text []byte) bool) (string, bool) {
	at := slices.IndexFunc(d.descriptions, isOfKind)
	if at < 0 {
		return "", false
	}
	return strings.TrimRight(string(d.descriptions[at]), "\x00"), true
}

func (d directory) isPage() bool {
	const thumbnailOrMask = 1 | 4
	return d.number(subfileType, 0)&thumbnailOrMask == 0
}

func (d directory) count(t tag) int {
	e := d.entries[t]
	return len(e.values) / int(max(e.size, 1))
}

func (d directory) at(t tag, i int) uint64 {
	e := d.entries[t]
	return d.unsigned(e.values[uint64(i)*e.size:][:e.size])
}

// number returns the first value of a tag. One too large for any use becomes the largest int32.
func (d directory) number(t tag, fallback int) int {
	if d.count(t) == 0 {
		return fallback
	}
	return int(min(d.at(t, 0), math.MaxInt32))
}

// spacing returns the inverse of a resolution, or 1.
func (d directory) spacing(t tag) float64 {
	if above, below := d.fraction(d.entries[t].values); above != 0 && below != 0 {
		return below / above
	}
	return 1
}

// fraction returns the two numbers of a rational, or zeros.
func (f *file) fraction(b []byte) (above, below float64) {
	if len(b) != 8 {
		return 0, 0
	}
	return float64(f.order.Uint32(b)), float64(f.order.Uint32(b[4:]))
}
