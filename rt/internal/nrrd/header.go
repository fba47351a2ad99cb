// Package nrrd reads and writes the NRRD format, as Teem's specification defines it.
package nrrd

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// MaxHeader limits the size of a header.
const MaxHeader = 16 << 20

// A header is a file's fields, by their names in small letters without spaces.
type header struct {
	fields map[string]string
	lines  map[string]int
	list   []string // the names after "data file: LIST"
	size   int64    // in bytes, with the empty line that ends it
}

var aliases = map[string]string{"centerings": "centers"}

// Sniff reports whether a file that starts with these bytes is a NRRD.
func Sniff(start []byte) bool {
	return bytes.HasPrefix(bytes.TrimPrefix(start, []byte("\ufeff")), []byte("NRRD"))
}

var magic = regexp.MustCompile(`^\x{feff}?NRRD(000[1-5]|00\.01)\s*$`)

func readHeader(r *bufio.Reader) (*header, error) {
	h := &header{fields: map[string]string{}, lines: map[string]int{}}
	listing := false
	for number := 1; ; number++ {
		line, err := h.readLine(r)
		if err != nil {
			return nil, err
		}
		text := strings.TrimSpace(line)
		name, value, isField := strings.Cut(text, ":")
		switch {
		case number == 1:
			if !magic.MatchString(text) {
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
			value = strings.TrimSpace(value)
			if old, twice := h.fields[key]; twice && old != value {
				return nil, fmt.Errorf("line %d gives the field %q again, with another value", number, name)
			}
			h.fields[key], h.lines[key] = value, number
			listing = key == "datafile" && isList(value)
		}
	}
}

func isKeyValue(line string) bool {
	at := strings.Index(line, ":=")
	return at >= 0 && !strings.Contains(line[:at], ": ")
}

func isList(dataFile string) bool {
	words := strings.Fields(dataFile)
	return len(words) > 0 && len(words) <= 2 && words[0] == "LIST"
}

// readLine returns "" at the end of the file.
func (h *header) readLine(r *bufio.Reader) (string, error) {
	var line []byte
	for {
		part, err := r.ReadSlice('\n')
		line = append(line, part...)
		if h.size += int64(len(part)); h.size > MaxHeader {
			return "", fmt.Errorf("the header is longer than the limit of %d MiB", MaxHeader>>20)
		}
		if err == nil || err == io.EOF {
			return string(line), nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return "", err
		}
	}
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

// integer returns a field that is at least least, or 0 if it is absent.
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
		if numbers[i], ok = parseReal(strings.TrimSpace(text)); !ok {
			return nil, h.errorf(key, "%s has %.40q, which is not a number", name, text)
		}
	}
	return numbers, nil
}

func parseReal(text string) (float64, bool) {
	if strings.Contains(strings.ToLower(text), "nan") { // C libraries write -nan and nan(ind)
		text = "nan"
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

var vectorSyntax = regexp.MustCompile(`^\s*(?:none|\(([^()]*)\))`)

// vectors returns the vectors of a field, with nil for each "none".
func (h *header) vectors(key, name string) (vectors [][]float64, err error) {
	for rest := h.keyword(key); rest != ""; {
		m := vectorSyntax.FindStringSubmatch(rest)
		if m == nil {
			return nil, h.errorf(key, "%s has %.40q where a vector such as (1,0,0) should be", name, rest)
		}
		var v []float64
		if m[1] != "" {
			if v, err = h.parseReals(key, name, strings.Split(m[1], ",")); err != nil {
				return nil, err
			}
		}
		vectors, rest = append(vectors, v), rest[len(m[0]):]
	}
	return vectors, nil
}
