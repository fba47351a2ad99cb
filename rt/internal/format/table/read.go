// Package table reads and writes plain text with one row of numbers on each line. Teem reads
// such a file as an array, and so do programs built by the original compiler.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// errOther is the error for a file that has no row of numbers near its start.
var errOther = errors.New("this is not NRRD, NIfTI, DICOM, TIFF or another image that can be read, nor a table of numbers; for raw data, name its header")

// Read returns the table in r, with the columns as its first axis.
func Read(r io.Reader) (*raster.Raster, error) {
	text := newLines(r)
	first, gap, err := skipPreamble(text)
	if err != nil {
		return nil, err
	}
	columns := len(first.cells)
	var row []float64
	var data []byte
	for l := first; err == nil; l, err = text.next() {
		switch {
		case l.isComment || l.isBlank && columns > 1:
			continue
		case len(l.cells) == 0:
			gap = cmp.Or(gap, l.number)
			continue
		case gap != 0:
			return nil, fmt.Errorf("line %d: the row's cells are empty; delete it, or write nan for a missing value", gap)
		}
		if row, err = l.parse(row[:0]); err != nil {
			return nil, err
		}
		if len(row) != columns {
			return nil, fmt.Errorf("line %d: the row's length is %d, but the first row's is %d", l.number, len(row), columns)
		}
		if data, err = memory.Grow(data, 8*len(row)); err != nil {
			return nil, err
		}
		data = append(data, raster.Bytes(row)...)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	out := &raster.Raster{Type: raster.Float64, Sizes: []int{columns, len(data) / 8 / columns}, Data: data, Loose: true}
	return out, out.Validate()
}

// parse appends the numbers in l's cells.
func (l line) parse(row []float64) ([]float64, error) {
	for i, cell := range l.cells {
		x, ok := payload.ParseReal(strings.ReplaceAll(cell, "−", "-"))
		switch row = append(row, x); {
		case ok:
		case cell == "":
			return nil, fmt.Errorf("line %d: cell %d is empty; write nan for a missing value", l.number, i+1)
		case isMissing(cell):
			return nil, fmt.Errorf("line %d: %.40q is not a number; write nan for a missing value", l.number, cell)
		case looksNumeric(cell) && strings.ContainsAny(cell, ", \t"):
			return nil, fmt.Errorf("line %d: %.40q is not a number; write decimals with a point, and separate the numbers in one way", l.number, cell)
		default:
			return nil, fmt.Errorf("line %d: %.40q is not a number", l.number, cell)
		}
	}
	return row, nil
}

// isMissing reports whether a cell has what some program writes where it has no value.
func isMissing(cell string) bool {
	return isSpreadsheetError(cell) || slices.Contains([]string{"na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing", `\n`, "?", "-", "--", "."}, strings.ToLower(cell))
}

// looksNumeric reports whether a cell was likely meant as a value, and not as a name.
func looksNumeric(cell string) bool {
	_, ok := payload.ParseReal(cell)
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(cell, "+-−.($€£<>~' "))
	return ok || isMissing(cell) || unicode.IsDigit(first) || strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}
