// Package table reads and writes plain text with one row of numbers on each line.
// Teem takes such a file for an array, and so the original compiler's programs do.
package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/memory"
	"github.com/godiderot/diderot/rt/internal/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// ErrOther is the error for a file that does not start with numbers.
var ErrOther = errors.New("this is not a table of numbers")

// maxLine limits what is read of a file that has no line ends.
const maxLine = 16 << 20

// Read returns the table in r, with the columns as its first axis. Spaces, commas or
// semicolons part the numbers, # starts a comment, and the first row may name the columns.
func Read(r io.Reader) (*raster.Raster, error) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	lines.Split(anyLineEnd)
	var data []byte
	columns, names, emptyRow, named := 0, 0, 0, false
	for line := 1; lines.Scan(); line++ {
		text := withoutComment(strings.TrimPrefix(lines.Text(), "\ufeff"))
		cells := split(text)
		if columns == 0 && len(cells) > 0 && !slices.ContainsFunc(cells, looksNumeric) {
			if named || strings.ContainsRune(text, 0) {
				return nil, ErrOther
			}
			if named = true; strings.ContainsAny(text, ",;") { // other names may have spaces
				names = len(cells)
			}
			if cells[0] == "" {
				return nil, fmt.Errorf("line %d: the first column has no name, so it may be an index; leave it out", line)
			}
			continue
		}
		row, err := parse(cells)
		switch {
		case err != nil && strings.ContainsRune(text, 0):
			return nil, ErrOther
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", line, err)
		case len(row) == 0 && columns > 0 && strings.TrimSpace(text) != "":
			emptyRow = line
		case len(row) == 0:
		case emptyRow != 0:
			return nil, fmt.Errorf("line %d: the row's cells are empty; delete it, or write nan for a missing value", emptyRow)
		case len(row) < names:
			return nil, fmt.Errorf("line %d: there are %d names of columns, but %d numbers; write nan for a missing value", line, names, len(row))
		case columns == 0:
			columns = len(row)
		case len(row) != columns:
			return nil, fmt.Errorf("line %d: the row's length is %d, but the first row's is %d", line, len(row), columns)
		}
		if data, err = memory.Grow(data, 8*len(row)); err != nil {
			return nil, err
		}
		data = append(data, raster.Bytes(row)...)
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("this is no image, or a table with a line longer than the limit of %d MiB", maxLine>>20)
	case err != nil:
		return nil, err
	case columns == 0:
		return nil, ErrOther
	}
	out := &raster.Raster{Type: raster.Float64, Sizes: []int{columns, len(data) / 8 / columns}, Data: data, Loose: true}
	return out, out.Validate()
}

// anyLineEnd is [bufio.ScanLines] for lines that may also end with CR alone.
func anyLineEnd(data []byte, atEOF bool) (int, []byte, error) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// withoutComment keeps a spreadsheet's error, or else its row would be lost in silence.
func withoutComment(line string) string {
	text, comment, _ := strings.Cut(line, "#")
	for _, failure := range []string{"N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"} {
		if strings.HasPrefix(comment, failure) {
			return line
		}
	}
	return text
}

// split returns a line's cells, without the empty ones at its end.
func split(line string) []string {
	var cells []string
	switch {
	case strings.Contains(line, ";"):
		cells = strings.Split(line, ";")
	case strings.Contains(line, ","):
		cells = strings.Split(line, ",")
	case strings.Contains(strings.TrimSpace(line), "\t\t"): // an empty cell would shift those after it
		cells = strings.Split(strings.TrimSpace(line), "\t")
	default:
		cells = strings.Fields(line)
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(cell), `"`))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func looksNumeric(cell string) bool {
	_, ok := payload.ParseReal(cell)
	return ok || strings.IndexAny(cell, "0123456789+-−.") == 0
}

func parse(cells []string) ([]float64, error) {
	row := make([]float64, len(cells))
	for i, cell := range cells {
		var ok bool
		switch row[i], ok = payload.ParseReal(cell); {
		case ok:
		case cell == "":
			return nil, fmt.Errorf("cell %d is empty; write nan for a missing value", i+1)
		case strings.ContainsAny(cell, ", \t"):
			return nil, fmt.Errorf("%.40q is not a number; write decimals with a point, and part the numbers in one way", cell)
		default:
			return nil, fmt.Errorf("%.40q is not a number", cell)
		}
	}
	return row, nil
}
