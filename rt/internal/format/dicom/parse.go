// Package dicom reads DICOM images, and stacks the slices of a series. Its subfolders have the
// decoders of compressed pixels.
package dicom

import (
	"cmp"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A parser reads the elements of a file up to its pixels.
type parser struct {
	*payload.Source
	order    binary.ByteOrder
	implicit bool // elements do not state their types
	kept     int  // how many bytes have been kept, which maxKept limits
}

const (
	preamble        = 128
	undefinedLength = math.MaxUint32
	maxDepth        = 64
	maxOwnerLength  = 64
	maxKept         = 64 << 20 // enough for an enhanced file of about 100,000 frames
	metaGroup       = 2
	delimiterGroup  = 0xfffe
)

// errNoPixels is the error for a file that is no image, such as a report or a DICOMDIR.
var errNoPixels = errors.New("this DICOM file has no pixels")

// parse returns the elements of the file in src that are needed here, and a parser that stands
// at the start of its pixels. With an error, it returns the elements before that.
func parse(src *payload.Source) (*dataset, *parser, error) {
	if start, _ := src.Peek(preamble + 4); len(start) > preamble && string(start[preamble:]) == "DICM" {
		_, _ = src.Discard(len(start)) // they are in the buffer
	}
	p, d := &parser{Source: src, order: binary.LittleEndian}, newDataset(binary.LittleEndian)
	for p.implicit = p.looksImplicit(); p.nextGroup() == metaGroup; {
		if _, err := p.element(d, 0); err != nil {
			return d, nil, p.explain(err)
		}
	}
	switch d.text(transferSyntax) {
	case explicitBig:
		p.order, d.order = binary.BigEndian, binary.BigEndian
	case deflatedLittle:
		p.Source = payload.NewSource(flate.NewReader(src))
	}
	p.implicit = p.looksImplicit() // some files are not encoded as their transfer syntax says
	for p.nextGroup() >= 0 {
		if t, err := p.element(d, 0); err != nil {
			return d, nil, p.explain(err)
		} else if _, isPixels := pixelTags[t]; isPixels {
			return d, p, nil
		}
	}
	if d.has(rows) && d.has(bitsAllocated) {
		return d, nil, p.explain(io.EOF)
	}
	return d, nil, errNoPixels
}

func (p *parser) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the DICOM data ends before its pixels; the file is truncated")
	}
	return fmt.Errorf("at byte %d: %w", p.Offset(), err)
}

func (p *parser) nextGroup() int {
	if next, _ := p.Peek(2); len(next) == 2 {
		return int(p.order.Uint16(next))
	}
	return -1
}

func isTypeName(b []byte) bool { return 'A' <= b[0] && b[0] <= 'Z' && 'A' <= b[1] && b[1] <= 'Z' }

func (p *parser) looksImplicit() bool {
	next, _ := p.Peek(6)
	return len(next) == 6 && !isTypeName(next[4:])
}

// head reads what comes before a value.
func (p *parser) head() (t tag, typeName string, length uint32, err error) {
	var b [8]byte
	if _, err := io.ReadFull(p, b[:]); err != nil {
		return 0, "", 0, err
	}
	t = tag(p.order.Uint16(b[:]))<<16 | tag(p.order.Uint16(b[2:]))
	if p.implicit || t>>16 == delimiterGroup || !isTypeName(b[4:]) {
		return t, "", p.order.Uint32(b[4:]), nil
	}
	switch typeName = string(b[4:6]); typeName {
	case "OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV":
		_, err = io.ReadFull(p, b[:4])
		return t, typeName, p.order.Uint32(b[:]), err
	}
	return t, typeName, uint32(p.order.Uint16(b[6:])), nil
}

// element reads one element into d, or skips it if d is nil. At the file's pixels it stops
// before their value.
func (p *parser) element(d *dataset, depth int) (tag, error) {
	t, typeName, length, err := p.head()
	if d != nil {
		t = d.usual(t)
	}
	_, isPixels := pixelTags[t]
	switch _, wanted := names[t]; {
	case err != nil || t == itemEnd:
	case isPixels && depth == 0:
		d.pixels, d.pixelLength, d.pixelsAreWords = t, length, typeName == "OW"
	case d != nil && sequences[t] && (typeName == "SQ" || typeName == "UN" || typeName == ""):
		d.items[t], err = p.sequence(length, typeName, depth+1, true)
	case length == undefinedLength:
		_, err = p.sequence(length, typeName, depth+1, false)
	case d != nil && wanted:
		if err = p.keep(length); err == nil {
			d.values[t], err = raster.AppendFrom(nil, p, int(length), int(length))
		}
	case d != nil && t.ownsBlock() && length <= maxOwnerLength:
		owner, _ := p.Peek(int(length)) // Skip tells if the file ends
		d.blocks[t>>16<<8|t&0xff] = privateBlocks[privateOwner{t >> 16, strings.Trim(string(owner), " \x00")}]
		err = cmp.Or(p.keep(0), p.Skip(int64(length)))
	default:
		err = p.Skip(int64(length))
	}
	return t, err
}

func (p *parser) keep(bytes uint32) error {
	if p.kept += int(min(bytes, maxKept)) + 8; p.kept > maxKept {
		return fmt.Errorf("the header is longer than the limit of %d MiB", maxKept>>20)
	}
	const overhead = 256 // of an entry in a small map
	return memory.Check(overhead)
}

// sequence reads the items of a sequence, and returns them if they are wanted.
func (p *parser) sequence(length uint32, typeName string, depth int, wanted bool) (items []*dataset, err error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("sequences nest deeper than the limit of %d", maxDepth)
	}
	if typeName == "UN" { // the contents of an element of unknown type stay implicit and little-endian
		defer func(implicit bool, order binary.ByteOrder) { p.implicit, p.order = implicit, order }(p.implicit, p.order)
		p.implicit, p.order = true, binary.LittleEndian
	}
	for more := p.within(length); more(); {
		t, _, itemLength, err := p.head()
		switch {
		case err != nil || t == sequenceEnd:
			return items, err
		case t != item:
			return nil, fmt.Errorf("a sequence has the element %s where an item should be", t)
		case wanted:
			items = append(items, newDataset(p.order))
			err = errors.Join(p.keep(32), p.item(items[len(items)-1], itemLength, depth))
		case itemLength == undefinedLength:
			err = p.item(nil, itemLength, depth)
		default:
			err = p.Skip(int64(itemLength))
		}
		if err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (p *parser) item(d *dataset, length uint32, depth int) error {
	for more := p.within(length); more(); {
		if t, err := p.element(d, depth); err != nil || t == itemEnd {
			return err
		}
	}
	return nil
}

// within returns a function that reports whether fewer than length bytes have been read since
// this call.
func (p *parser) within(length uint32) func() bool {
	end := p.Offset() + int64(length)
	return func() bool { return length == undefinedLength || p.Offset() < end }
}
