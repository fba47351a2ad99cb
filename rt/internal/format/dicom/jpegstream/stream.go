// Package jpegstream reads what the kinds of JPEG have in common: the marker segments (T.81,
// annex B; T.87, annex C), the bits between them, and Huffman codes.
package jpegstream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A Process is a kind of JPEG, by the marker of its frame header.
type Process byte

// The processes that are read. The others are hierarchical, or use arithmetic coding.
const (
	Baseline    Process = 0xc0
	Extended    Process = 0xc1
	Progressive Process = 0xc2
	Lossless    Process = 0xc3
	LS          Process = 0xf7
)

// The other markers.
const (
	huffmanTables   = 0xc4
	firstRestart    = 0xd0
	endOfImage      = 0xd9
	startOfScan     = 0xda
	quantization    = 0xdb
	restartInterval = 0xdd
	jfif            = 0xe0
	hewlettPackard  = 0xe8
	adobe           = 0xee
	presets         = 0xf8
)

// Start is how every stream begins.
const Start = "\xff\xd8\xff"

// ErrShort is the error for a stream that lacks some of its pixels.
var ErrShort = errors.New("the JPEG data ends before the last pixel; it is truncated or damaged")

// Damaged returns the error for a stream that breaks a rule.
func Damaged(what string) error { return errors.New("the JPEG data is damaged: " + what) }

// A Size is what a picture is known to have before it is decoded.
type Size struct{ Columns, Rows, Channels int }

// A Colour is what a stream's markers say of its three components.
type Colour int

// The colours.
const (
	Unstated Colour = iota
	RGB
	YCbCr
)

// A Stream is a picture that is being decoded, with the tables that hold for its next scan.
type Stream struct {
	Size
	Process    Process
	Precision  int // bits in a sample
	Components []*Component
	Colour     Colour

	Restart      int // the units of a scan between two restart markers, or 0
	Quantization [4]*[64]float32
	Presets      [5]int // of JPEG-LS: MAXVAL, T1, T2, T3 and RESET, or 0 for the default

	Data     []byte // all of it
	rest     []byte
	huffman  [2][4]*Huffman
	scan     Scan
	restarts int // intervals that the scan has begun
}

// A Component is one channel of a picture.
type Component struct {
	Samples      []uint16 // of the rows that have been decoded
	Across, Down int      // its blocks in a unit of a scan that has several components
	Quantization int
	DC, AC       *Huffman // or nil
	Mapping      int      // the table that JPEG-LS has in place of those two

	id      byte
	scanned bool
}

// A Scan is the header of some components' coded data.
type Scan struct {
	Components []*Component

	// Lossless JPEG has its predictor first, and JPEG-LS its NEAR and its interleave mode.
	Parameters     [2]int
	PointTransform int
}

// Open reads the segments before the first scan of a picture, which must have this size.
func Open(data []byte, size Size) (*Stream, error) {
	if !bytes.HasPrefix(data, []byte(Start)) {
		return nil, Damaged("it does not start as JPEG does")
	}
	s := &Stream{Size: size, Data: data, rest: data[2:]}
	return s, s.findScan()
}

// Scans calls decode for each scan, until there has been one for every component.
func (s *Stream) Scans(decode func(Scan) error) error {
	for {
		if err := decode(s.scan); err != nil {
			return err
		}
		if !slices.ContainsFunc(s.Components, func(c *Component) bool { return !c.scanned }) {
			return nil
		}
		if err := s.findScan(); err != nil {
			return err
		}
	}
}

// AddRows makes room for n more rows of c, and returns them. Memory so grows only with what has
// been decoded.
func (s *Stream) AddRows(c *Component, n int) (rows []uint16, err error) {
	const usualRatio = 8
	have, more := len(c.Samples), n*s.Columns
	if have == 0 {
		more = max(more, min(s.Rows, usualRatio*len(s.Data)/s.Columns)*s.Columns)
	}
	if c.Samples, err = memory.Grow(c.Samples, more); err != nil {
		return nil, err
	}
	c.Samples = c.Samples[:have+n*s.Columns]
	return c.Samples[have:], nil
}

func (s *Stream) marker() (byte, error) {
	rest := s.rest
	for len(rest) > 0 && rest[0] == 0xff {
		rest = rest[1:]
	}
	switch len(rest) {
	case 0:
		return 0, ErrShort
	case len(s.rest):
		return 0, Damaged("a marker is missing")
	}
	s.rest = rest[1:]
	return rest[0], nil
}

func word(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

func (s *Stream) findScan() error {
	for {
		s.rest = bytes.TrimLeft(s.rest, "\x00") // some writers pad their segments
		marker, err := s.marker()
		if err != nil {
			return err
		}
		if marker == endOfImage || len(s.rest) < 2 || word(s.rest) < 2 || word(s.rest) > len(s.rest) {
			return ErrShort
		}
		body := s.rest[2:word(s.rest)]
		if s.rest = s.rest[2+len(body):]; marker == startOfScan {
			return s.readScan(body)
		}
		if err := s.readSegment(marker, body); err != nil {
			return err
		}
	}
}

func (s *Stream) readSegment(marker byte, body []byte) error {
	isNamed := func(name string, size int) bool { return len(body) >= size && bytes.HasPrefix(body, []byte(name)) }
	switch {
	case marker == huffmanTables:
		return s.readHuffman(body)
	case marker == quantization:
		return s.readQuantization(body)
	case marker == presets:
		return s.readPresets(body)
	case marker&0xf0 == byte(Baseline) || marker == byte(LS):
		return s.readFrame(Process(marker), body)
	case marker == restartInterval:
		s.Restart = 0
		for _, b := range body { // JPEG-LS may have more than two
			s.Restart = min(s.Restart, 1<<16)<<8 | int(b)
		}
	case marker == jfif && isNamed("JFIF", 4) && s.Colour == Unstated:
		s.Colour = YCbCr
	case marker == adobe && isNamed("Adobe", 12):
		if s.Colour = YCbCr; body[11] == 0 {
			s.Colour = RGB
		}
	case marker == hewlettPackard && isNamed("mrfx", 5) && body[4] != 0:
		return errors.New("the JPEG-LS data has one of HP's colour transforms, which DICOM does not allow")
	}
	return nil
}

func (s *Stream) readFrame(process Process, body []byte) error {
	switch {
	case process > Lossless && process != LS:
		return errors.New("JPEG that is hierarchical or has arithmetic coding is not supported; decompress it first, as `gdcmconv --raw` does")
	case s.Components != nil || len(body) < 6 || len(body) != 6+3*int(body[5]) || body[0] < 2 || body[0] > 16:
		return Damaged("its frame header is not valid")
	}
	s.Process, s.Precision = process, int(body[0])
	if size := (Size{word(body[3:]), word(body[1:]), int(body[5])}); size != s.Size {
		return fmt.Errorf("the JPEG data has %d x %d pixels of %d samples, but the header says %d x %d of %d",
			size.Columns, size.Rows, size.Channels, s.Columns, s.Rows, s.Channels)
	}
	var ids []byte
	for c := range slices.Chunk(body[6:], 3) {
		s.Components = append(s.Components, &Component{id: c[0], Across: int(c[1] >> 4), Down: int(c[1] & 15), Quantization: int(c[2] & 3)})
		switch ids = append(ids, c[0]); {
		case c[1]>>4 == 0 || c[1]&15 == 0:
			return Damaged("a component has no samples")
		case c[1] != 0x11 && s.Channels > 1 && (process > Progressive || s.Precision != 8):
			return errors.New("subsampled colours are supported only in lossy JPEG of 8 bits")
		}
	}
	if bytes.EqualFold(ids, []byte("RGB")) {
		s.Colour = RGB
	}
	return nil
}

func (s *Stream) readScan(body []byte) error {
	if len(body) < 6 || len(body) != 4+2*int(body[0]) {
		return Damaged("the header of a scan is not valid")
	}
	end := body[len(body)-3:]
	s.scan, s.restarts = Scan{Parameters: [2]int{int(end[0]), int(end[1])}, PointTransform: int(end[2] & 15)}, 0
	for pair := range slices.Chunk(body[1:len(body)-3], 2) {
		i := slices.IndexFunc(s.Components, func(c *Component) bool { return c.id == pair[0] && !c.scanned })
		if i < 0 {
			return Damaged("a scan names a component that is not due")
		}
		c := s.Components[i]
		c.DC, c.AC, c.Mapping, c.scanned = s.huffman[0][pair[1]>>4&3], s.huffman[1][pair[1]&3], int(pair[1]), true
		s.scan.Components = append(s.scan.Components, c)
	}
	return nil
}

// readQuantization keeps the tables in their zigzag order.
func (s *Stream) readQuantization(body []byte) error {
	for len(body) > 0 {
		size, table := 1+int(body[0]>>4), new([64]float32)
		if size > 2 || len(body) <= size*len(table) {
			return Damaged("a quantization table is not valid")
		}
		for i := range table {
			if table[i] = float32(body[1+i]); size == 2 {
				table[i] = float32(word(body[1+2*i:]))
			}
		}
		s.Quantization[body[0]&3], body = table, body[1+size*len(table):]
	}
	return nil
}

// readPresets passes over the other things that such a segment can hold. A scan that needs a
// mapping table says so itself.
func (s *Stream) readPresets(body []byte) error {
	const codingParameters = 1
	if len(body) == 0 || body[0] != codingParameters {
		return nil
	}
	if len(body) != 1+2*len(s.Presets) {
		return Damaged("its preset parameters are not valid")
	}
	for i := range s.Presets {
		s.Presets[i] = word(body[1+2*i:])
	}
	return nil
}
