// Package nrrd reads and writes the NRRD format, as Teem's specification defines it.
package nrrd

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A header is a file's fields, by their names in small letters without spaces.
type header struct {
	fields map[string]string
	lines  map[string]int
	list   []string // the names after "data file: LIST"
}

var aliases = map[string]string{"centerings": "centers"}

// Sniff reports whether a file that starts with these bytes is a NRRD.
func Sniff(start []byte) bool {
	return bytes.HasPrefix(bytes.TrimPrefix(start, []byte("\ufeff")), []byte("NRRD"))
}

var (
	magics = []string{"NRRD0001", "NRRD0002", "NRRD0003", "NRRD0004", "NRRD0005", "NRRD00.01"}

	// As in Teem, any other field is an error, since it may be a misspelling of one that
	// matters.
	fieldNames = strings.Fields(`content number type blocksize dimension space spacedimension sizes spacings
		thicknesses axismins axismaxs spacedirections centers kinds labels units min max oldmin oldmax endian
		encoding lineskip byteskip sampleunits spaceunits spaceorigin measurementframe datafile`)
)

func readHeader(src *payload.Source) (*header, error) {
	h := &header{fields: map[string]string{}, lines: map[string]int{}}
	listing := false
	for number := 1; ; number++ {
		line, err := src.Line()
		if err != nil {
			return nil, err
		}
		text := strings.TrimSpace(line)
		name, value, isField := strings.Cut(text, ":")
		switch {
		case number == 1:
			if !slices.Contains(magics, strings.TrimPrefix(text, "\ufeff")) {
				return nil, fmt.Errorf("line 1 is %.20q, but a NRRD starts with NRRD0001 to NRRD0005", text)
			}
		case text == "":
			return h, nil
		case listing:
			h.list = append(h.list, text)
		case text[0] == '#' || isKeyValue(text):
		case !isField:
			return nil, fmt.Errorf("line %d is not of the form `field: value`, nor the empty line that ends the header", number)
		default:
			key := strings.ToLower(strings.Join(strings.Fields(name), ""))
			if alias := aliases[key]; alias != "" {
				key = alias
			}
			if !slices.Contains(fieldNames, key) {
				return nil, fmt.Errorf("line %d: NRRD has no field %.40q; one of your own is written key:=value", number, name)
			}
			value = strings.TrimSpace(value)
			if old, twice := h.fields[key]; twice && old != value {
				return nil, fmt.Errorf("line %d gives the field %q again, with another value", number, name)
			}
			h.fields[key], h.lines[key] = value, number
			listing = key == "datafile" && payload.IsList(value)
		}
	}
}

func isKeyValue(line string) bool {
	at := strings.Index(line, ":=")
	return at >= 0 && !strings.Contains(line[:at], ": ")
}

func (h *header) has(key string) bool {
	_, ok := h.fields[key]
	return ok
}

// errorf returns an error about the line of a field.
func (h *header) errorf(key, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", h.lines[key], fmt.Sprintf(format, args...))
}

// keyword returns a field's value in small letters, with single spaces.
func (h *header) keyword(key string) string {
	return strings.ToLower(strings.Join(strings.Fields(h.fields[key]), " "))
}

// integer returns the value of a field, which must not be below least, or 0 if it is absent.
func (h *header) integer(key, name string, least int64) (int64, error) {
	if !h.has(key) {
		return 0, nil
	}
	n, err := strconv.ParseInt(h.fields[key], 10, 64)
	if err != nil || n < least {
		return 0, h.errorf(key, "%s is %.40s; only whole numbers from %d up are valid", name, h.fields[key], least)
	}
	return n, nil
}

// perAxis returns the n words of a field, or nil if it is absent.
func (h *header) perAxis(key, name string, n int) ([]string, error) {
	words := strings.Fields(h.keyword(key))
	if h.has(key) && len(words) != n {
		return nil, h.errorf(key, "%s has %d entries, but the dimension is %d", name, len(words), n)
	}
	if len(words) == 0 {
		return nil, nil
	}
	return words, nil
}

// reals returns the n numbers of a field, or nil if it is absent.
func (h *header) reals(key, name string, n int) ([]float64, error) {
	words, err := h.perAxis(key, name, n)
	if words == nil {
		return nil, err
	}
	return h.parseReals(key, name, words)
}

func (h *header) parseReals(key, name string, words []string) ([]float64, error) {
	numbers := make([]float64, len(words))
	for i, text := range words {
		var ok bool
		if numbers[i], ok = payload.ParseReal(strings.TrimSpace(text)); !ok {
			return nil, h.errorf(key, "%s has %.40q, which is not a number", name, text)
		}
	}
	return numbers, nil
}

// vectors returns the vectors of a field, with nil for each "none".
func (h *header) vectors(key, name string) (vectors [][]float64, err error) {
	for rest := h.keyword(key); rest != ""; rest = strings.TrimSpace(rest) {
		var none, closed bool
		if rest, none = strings.CutPrefix(rest, "none"); none {
			vectors = append(vectors, nil)
			continue
		}
		var text string
		if text, rest, closed = strings.Cut(rest, ")"); !closed || !strings.HasPrefix(text, "(") {
			return nil, h.errorf(key, "%s has %.40q where a vector such as (1,0,0) should be", name, text)
		}
		v, err := h.parseReals(key, name, strings.Split(text[1:], ","))
		if err != nil {
			return nil, err
		}
		if vectors = append(vectors, v); max(len(v), len(vectors)) > raster.MaxAxes {
			return nil, h.errorf(key, "%s has more dimensions than the limit of %d", name, raster.MaxAxes)
		}
	}
	return vectors, nil
}
