// Package metaimage reads ITK's MetaImage format: .mha, and .mhd with its data files.
package metaimage

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
)

// A field is one line of a header.
type field struct {
	name, value string
	line        int
}

func (f field) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s %s", f.line, f.name, fmt.Sprintf(format, args...))
}

// A header is a file's fields, by their names in small letters. Its methods keep
// the first error, so that a caller can ask for several fields and then test.
type header struct {
	fields map[string]field
	list   []string // the names after "ElementDataFile = LIST"
	err    error
}

const dataFile = "elementdatafile"

// Sniff reports whether a file that starts with these bytes is a MetaImage header.
func Sniff(start []byte) bool {
	for line := range bytes.FieldsFuncSeq(start, func(c rune) bool { return c == '\n' || c == '\r' || c == '\ufeff' }) {
		name, _, isField := bytes.Cut(line, []byte("="))
		if key := strings.ToLower(string(bytes.TrimSpace(name))); isField && (key == "ndims" || key == "objecttype" || key == "dimsize") {
			return true
		}
	}
	return false
}

func readHeader(src *payload.Source) (*header, error) {
	h := &header{fields: map[string]field{}}
	for number := 1; ; number++ {
		line, err := src.Line()
		text := strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
		name, value, isField := strings.Cut(text, "=")
		_, listing := h.fields[dataFile]
		switch {
		case err != nil:
			return nil, err
		case line == "" && listing:
			return h, nil
		case line == "":
			return nil, errors.New("the header has no ElementDataFile field")
		case text == "":
		case listing:
			h.list = append(h.list, text)
		case text[0] == '#' || strings.HasPrefix(text, "//"):
		case !isField:
			return nil, fmt.Errorf("line %d is not of the form `Field = value`", number)
		default:
			f := field{strings.TrimSpace(name), strings.TrimSpace(value), number}
			key := strings.ToLower(f.name)
			if h.fields[key] = f; key == dataFile && !payload.IsList(f.value) {
				return h, nil
			}
		}
	}
}

// find returns the first of some fields that the header has.
func (h *header) find(names ...string) (field, bool) {
	for _, name := range names {
		if f, ok := h.fields[strings.ToLower(name)]; ok {
			return f, true
		}
	}
	return field{}, false
}

func (h *header) fail(err error) {
	if h.err == nil {
		h.err = err
	}
}

func (h *header) truth(fallback bool, names ...string) bool {
	f, ok := h.find(names...)
	if !ok {
		return fallback
	}
	truth, err := strconv.ParseBool(strings.ToLower(f.value))
	if err != nil {
		h.fail(f.errorf("is %.40q, not True or False", f.value))
	}
	return truth
}

// reals returns the numbers in the first of these fields that is present, which must be as
// many as fallback has. Without such a field it returns fallback.
func (h *header) reals(fallback []float64, names ...string) []float64 {
	f, ok := h.find(names...)
	if !ok {
		return fallback
	}
	words := strings.Fields(f.value)
	if len(words) != len(fallback) {
		h.fail(f.errorf("has %d numbers, but needs %d", len(words), len(fallback)))
		return fallback
	}
	numbers := make([]float64, len(words))
	for i, word := range words {
		if numbers[i], ok = payload.ParseReal(word); !ok {
			h.fail(f.errorf("has %.40q, which is not a number", word))
		}
	}
	return numbers
}

// integers returns the n numbers of a field, each between least and most. If the field is
// absent, each is fallback.
func (h *header) integers(name string, n, fallback, least, most int) []int {
	numbers := make([]int, n)
	f, given := h.find(name)
	for i, x := range h.reals(make([]float64, n), name) {
		if numbers[i] = fallback; x >= float64(least) && x <= float64(most) && x == float64(int(x)) && given {
			numbers[i] = int(x)
		} else if given {
			h.fail(f.errorf("has %g, outside the whole numbers from %d to %d", x, least, most))
		}
	}
	return numbers
}
