// Package pnm has Netpbm's pictures: PBM, PGM, PPM and PAM, and PFM, which has reals.
package pnm

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A scanner reads the words of a header, and keeps its first error.
type scanner struct {
	rest   []byte
	fields []string // of NRRD, which Teem puts into comments
	err    error
}

const blanks = " \t\r\n\v\f"

func (s *scanner) skipBlanks() {
	for s.rest = bytes.TrimLeft(s.rest, blanks); bytes.HasPrefix(s.rest, []byte("#")); s.rest = bytes.TrimLeft(s.rest, blanks) {
		if field, ok := bytes.CutPrefix(s.until("\r\n"), []byte("# NRRD>")); ok {
			s.fields = append(s.fields, string(field))
		}
	}
}

func (s *scanner) until(ends string) (text []byte) {
	end := bytes.IndexAny(s.rest, ends)
	if end < 0 {
		end = len(s.rest)
	}
	text, s.rest = s.rest[:end], s.rest[end:]
	return text
}

func (s *scanner) word() string {
	s.skipBlanks()
	word := s.until(blanks + "#")
	if len(word) == 0 {
		s.err = cmp.Or(s.err, errors.New("the data is shorter than the header says; the file is truncated"))
	}
	return string(word)
}

func (s *scanner) number(what string, least, most int) int {
	word := s.word()
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		s.err = cmp.Or(s.err, fmt.Errorf("%s is %.40q, outside the whole numbers from %d to %d", what, word, least, most))
	}
	return n
}

// A header says what follows it.
type header struct {
	magic                       string
	width, height, depth, white int
	order                       binary.ByteOrder
}

func (h header) isOneOf(magics ...string) bool { return slices.Contains(magics, h.magic) }

func (s *scanner) header() header {
	h := header{magic: s.word(), depth: 1, white: 1, order: binary.BigEndian}
	if h.magic == "P7" {
		fields := map[string]*int{"WIDTH": &h.width, "HEIGHT": &h.height, "DEPTH": &h.depth, "MAXVAL": &h.white}
		for name := s.word(); name != "ENDHDR" && s.err == nil; name = s.word() {
			if field := fields[name]; field != nil {
				*field = s.number(name, 1, raster.MaxAxisSize)
			}
		}
		if h.width == 0 || h.height == 0 || h.white > math.MaxUint16 {
			s.err = cmp.Or(s.err, errors.New("the header needs a WIDTH, a HEIGHT, and a MAXVAL of up to 65535"))
		}
		return h
	}
	h.width, h.height = s.number("the width", 1, raster.MaxAxisSize), s.number("the height", 1, raster.MaxAxisSize)
	if h.isOneOf("P3", "P6", "PF") {
		h.depth = 3
	}
	switch h.magic {
	case "P2", "P3", "P5", "P6":
		h.white = s.number("the largest value", 1, math.MaxUint16)
	case "Pf", "PF":
		switch scale, ok := payload.ParseReal(s.word()); {
		case !ok:
			s.err = cmp.Or(s.err, errors.New("the scale is not a number"))
		case scale < 0:
			h.order = binary.LittleEndian
		}
	}
	return h
}

// Read returns the first picture in src, with its top row first. In a PBM, 0 is black and 1 is
// white, as in other pictures, though the file has them the other way round.
func Read(src *payload.Source) (*raster.Raster, error) {
	file, err := src.Rest()
	if err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(file)
	s := &scanner{rest: bytes.TrimPrefix(file.Data, []byte("\ufeff"))}
	h := s.header()
	if s.err != nil {
		return nil, s.err
	}
	r, err := h.samples(s, file)
	if err != nil {
		return nil, err
	}
	if r.Sizes = []int{h.width, h.height}; h.depth > 1 {
		r.Shape, r.Kind = []int{h.depth}, cmp.Or(map[int]string{3: "RGB-color", 4: "RGBA-color"}[h.depth], "list")
	}
	if h.white > 1 {
		r.PictureBits = 8 * r.Type.Size()
	}
	if h.isOneOf("P1", "P4") {
		for i := range r.Data {
			r.Data[i] ^= 1
		}
	}
	if s.fields == nil {
		return r, nil
	}
	if err := nrrd.Place(r, s.fields); err != nil {
		return nil, fmt.Errorf("in the NRRD fields of the picture: %w", err)
	}
	return r, nil
}

func (h header) samples(s *scanner, file *raster.Raster) (*raster.Raster, error) {
	t := raster.Uint8
	switch {
	case h.isOneOf("Pf", "PF"):
		t = raster.Float32
	case h.white > math.MaxUint8:
		t = raster.Uint16
	}
	size, err := raster.ByteSize(t, []int{h.depth, h.width, h.height})
	switch {
	case err != nil:
		return nil, err
	case h.isOneOf("P1", "P2", "P3"):
		return h.textSamples(s, t, size)
	case h.magic == "P4":
		size = (h.width + 7) / 8 * h.height
	}
	if bytes.HasPrefix(s.rest, []byte("#")) {
		s.until("\r\n")
	}
	// One blank ends the header. Windows writes two, which only the file's length can tell.
	start := len(file.Data) - len(s.rest) + 1
	if bytes.HasPrefix(s.rest, []byte("\r\n")) && (len(s.rest) >= 2+size || bytes.Contains(file.Data[:start], []byte("\r\n"))) {
		start++
	}
	if len(file.Data)-start < size {
		return nil, raster.ErrShort(int64(max(0, len(file.Data)-start)), size)
	}
	r, err := file.Slice(t, start, size, h.order)
	switch {
	case err != nil:
		return nil, err
	case h.magic == "P4":
		pixels, err := raster.SpreadBits(r.Data, 1, h.width, t)
		return r.WithSamples(t, pixels), err
	case t == raster.Float32:
		return upsideDown(r, h.height)
	}
	return r, nil
}

func (h header) textSamples(s *scanner, t raster.Type, size int) (*raster.Raster, error) {
	n := size / t.Size()
	if n > len(s.rest) {
		return nil, fmt.Errorf("the data is shorter than the header says (%d bytes for %d numbers)", len(s.rest), n)
	}
	data, err := memory.Make[byte](size)
	if err != nil {
		return nil, err
	}
	for i := range n {
		var level int
		if s.skipBlanks(); h.magic == "P1" && len(s.rest) > 0 && strings.IndexByte("01", s.rest[0]) >= 0 { // bits need no blanks
			level, s.rest = int(s.rest[0]-'0'), s.rest[1:]
		} else {
			level = s.number("it", 0, h.white)
		}
		if s.err != nil {
			return nil, fmt.Errorf("at number %d of %d: %w", i+1, n, s.err)
		}
		raster.StoreFloats(data[i*t.Size():], t, []float64{float64(level)})
	}
	if s.skipBlanks(); len(s.rest) > 0 && s.rest[0] >= '0' && s.rest[0] <= '9' {
		return nil, fmt.Errorf("this starts as a PNM picture of %d numbers, but more follow", n)
	}
	return &raster.Raster{Type: t, Data: data}, nil
}

func upsideDown(r *raster.Raster, height int) (*raster.Raster, error) {
	data, err := memory.Make[byte](len(r.Data))
	if err != nil {
		return nil, err
	}
	rowSize := len(data) / height
	for y := range height {
		copy(data[y*rowSize:][:rowSize], r.Data[(height-1-y)*rowSize:])
	}
	return r.WithSamples(r.Type, data), nil
}
