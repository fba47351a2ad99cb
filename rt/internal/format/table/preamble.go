package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxPreamble limits the lines of text above the numbers.
const maxPreamble = 30

// skipPreamble passes over titles and the names of the columns, and returns the first row of
// numbers. If an empty line above that row may be a row whose values are missing, gap is its
// line number, and otherwise 0.
func skipPreamble(text *lines) (first line, gap int, err error) {
	var above []line
	var blank int
	for {
		switch first, err = text.next(); {
		case errors.Is(err, io.EOF) || len(above) > maxPreamble:
			return first, 0, notATable(above)
		case errors.Is(err, errBinary):
			return first, 0, errOther
		case err != nil:
			return first, 0, err
		case first.isComment:
		case first.isBlank:
			blank = cmp.Or(blank, first.number)
		case len(first.cells) == 0:
			gap = cmp.Or(gap, first.number)
		case first.fault() != nil:
			first.cells = slices.Clone(first.cells)
			above, gap, blank = append(above, first), 0, 0
		case len(above) == 0:
			return first, 0, nil
		default:
			last := above[len(above)-1]
			if len(first.cells) == 1 {
				gap = cmp.Or(gap, blank)
			}
			if !last.names(first) {
				gap = 0
			}
			return first, gap, checkPreamble(above, first)
		}
	}
}

// fault returns why l is not a row of numbers, or nil.
func (l line) fault() error {
	_, err := l.parse(nil)
	return err
}

// notATable explains a file with no row of numbers, by the first line that seems meant as one.
func notATable(above []line) error {
	for _, l := range above {
		if last := above[len(above)-1]; slices.ContainsFunc(l.cells, looksNumeric) && len(l.cells) == len(last.cells) && l.separator == last.separator {
			if l.separator != ' ' || looksNumeric(l.cells[0]) {
				return l.fault()
			}
			return fmt.Errorf("%w (as a table, %w)", errOther, l.fault())
		}
	}
	if len(above) == 1 && above[0].separator != ' ' {
		return fmt.Errorf("line %d has names, but no row of numbers follows it", above[0].number)
	}
	return errOther
}

// names reports whether l has a name for each column of a row.
func (l line) names(row line) bool {
	return len(l.cells) == len(row.cells) && !slices.ContainsFunc(l.cells, looksNumeric)
}

// isNotedRow reports whether l is a word and then values, as in "about 1.5". A title such as "Run 2" is not.
func (l line) isNotedRow() bool {
	return (line{cells: l.cells[1:]}).fault() == nil && (len(l.cells) > 2 || strings.Contains(l.cells[1], "."))
}

// checkPreamble returns an error if a line above the first row looks like a faulty row of
// numbers, which must not be skipped as a title, or if the names of the columns do not match
// the row.
func checkPreamble(above []line, row line) error {
	for _, l := range slices.Backward(above) {
		switch {
		case l.names(row) && l.cells[0] == "":
			return fmt.Errorf("line %d: the first column has no name, so it may be an index; leave it out", l.number)
		case l.names(row):
			return nil // all above it is titles
		case looksNumeric(l.cells[0]) && (len(l.cells) <= len(row.cells) || l.separator != ' '):
			return l.fault()
		case slices.ContainsFunc(l.cells, looksNumeric) && len(l.cells) == len(row.cells) && (l.separator != ' ' || row.separator == ' '):
			return l.fault()
		case l.separator == ' ' && len(l.cells) == len(row.cells)+1 && l.isNotedRow():
			return l.fault()
		}
	}
	switch last := above[len(above)-1]; {
	case len(last.cells) > 1 && (last.separator == '\t' || last.separator == row.separator && row.separator != ' '):
		return fmt.Errorf("line %d: there are %d names of columns, but %d numbers; give each column a name, and write nan for a missing value", row.number, len(last.cells), len(row.cells))
	case last.separator == ' ' && row.separator == ',' && len(row.cells) == 2 && !strings.Contains(row.cells[0]+row.cells[1], "."):
		return fmt.Errorf("line %d: under one name, the comma may separate two columns or start the decimals; name both columns, or write decimals with a point", row.number)
	}
	return nil
}
