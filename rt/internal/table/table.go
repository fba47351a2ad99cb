// Package table reads and writes plain text with one row of numbers on each line.
// Teem takes such a file for an array, and so the original compiler's programs do.
package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// ErrOther is the error for a file that does not start with a number.
var ErrOther = errors.New("this is not a table of numbers")

// maxLine limits what is read of a file that has no line ends.
const maxLine = 64 << 20

// Read returns the table in r, with the columns as its first axis. Spaces or commas
// part the numbers, and # starts a comment.
func Read(r io.Reader) (*raster.Raster, error) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	var values []float64
	columns := 0
	for line := 1; lines.Scan(); line++ {
		before := len(values)
		text, _, _ := strings.Cut(strings.TrimPrefix(lines.Text(), "\ufeff"), "#")
		for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == ',' || unicode.IsSpace(c) }) {
			x, ok := parse(word)
			if !ok && len(values) == 0 {
				return nil, ErrOther
			} else if !ok {
				return nil, fmt.Errorf("line %d: %.40q is not a number", line, word)
			}
			if len(values) == cap(values) {
				if err := raster.CheckMemory(16 * len(values)); err != nil {
					return nil, err
				}
				values = slices.Grow(values, len(values))
			}
			values = append(values, x)
		}
		if n := len(values) - before; columns == 0 {
			columns = n
		} else if n != 0 && n != columns {
			return nil, fmt.Errorf("line %d: the row's length is %d, but the first row's is %d", line, n, columns)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("a line is longer than the limit of %d MiB", maxLine>>20)
	case err != nil:
		return nil, err
	case columns == 0:
		return nil, ErrOther
	}
	out := &raster.Raster{Type: raster.Float64, Sizes: []int{columns, len(values) / columns}, Data: raster.Bytes(values), Loose: true}
	return out, out.Validate()
}

func parse(word string) (float64, bool) {
	if strings.EqualFold(word, "-nan") { // as C libraries write it
		word = "nan"
	}
	x, err := strconv.ParseFloat(word, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

// Holds reports whether r has at most two axes, its components counted as one.
func Holds(r *raster.Raster) bool { return min(len(r.Shape), 1)+len(r.Sizes) <= 2 }

// Write writes a raster that a table [Holds]. Its last axis runs down the lines.
func Write(w io.Writer, r *raster.Raster) error {
	columns := r.Components()
	if len(r.Sizes) == 2 {
		columns = r.Sizes[0]
	}
	buffered := bufio.NewWriter(w)
	for start, values := range r.Floats() {
		for i, x := range values {
			text, at := buffered.AvailableBuffer(), start+i
			switch r.Type {
			case raster.Float32, raster.Float64:
				text = strconv.AppendFloat(text, x, 'g', -1, 8*r.Type.Size())
			case raster.Int64: // too wide for x
				text = strconv.AppendInt(text, raster.View[int64](r.Data)[at], 10)
			case raster.Uint64:
				text = strconv.AppendUint(text, raster.View[uint64](r.Data)[at], 10)
			default:
				text = strconv.AppendInt(text, int64(x), 10)
			}
			gap := byte(' ')
			if (at+1)%columns == 0 {
				gap = '\n'
			}
			if _, err := buffered.Write(append(text, gap)); err != nil {
				return err
			}
		}
	}
	return buffered.Flush()
}
