package table

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLine limits what is read of a file that has no line ends.
const maxLine = 16 << 20

var errBinary = errors.New("has a zero byte, which text does not")

// A line is one line of a table, cut into cells.
type line struct {
	number    int
	cells     []string // without the empty ones at its end; they last until the next line is read
	separator rune     // ' ' stands for any spaces and tabs
	isBlank   bool
	isComment bool
}

// A lines reads the lines of a table one by one.
type lines struct {
	scanner *bufio.Scanner
	count   int
	stated  rune // the separator that a line such as "sep=;" has named

	text  strings.Reader // of one line
	cells *csv.Reader    // reads text
}

func newLines(r io.Reader) *lines {
	l := &lines{scanner: bufio.NewScanner(transform.NewReader(r, textunicode.BOMOverride(transform.Nop)))}
	l.scanner.Buffer(nil, maxLine)
	l.scanner.Split(anyLineEnd)
	l.cells = csv.NewReader(&l.text)
	l.cells.FieldsPerRecord, l.cells.ReuseRecord, l.cells.LazyQuotes = -1, true, true
	return l
}

// next returns io.EOF after the last line.
func (l *lines) next() (line, error) {
	if !l.scanner.Scan() {
		if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
			return line{}, fmt.Errorf("this is no image, or a table with a line longer than the limit of %d MiB", maxLine>>20)
		}
		return line{}, cmp.Or(l.scanner.Err(), io.EOF)
	}
	l.count++
	out, whole := line{number: l.count}, strings.TrimPrefix(l.scanner.Text(), "\ufeff") // concatenated files have a byte order mark each
	if strings.ContainsRune(whole, 0) {
		return out, fmt.Errorf("line %d %w", out.number, errBinary)
	}
	if named, ok := strings.CutPrefix(strings.Trim(whole, `"`), "sep="); ok && out.number == 1 && named != "" {
		l.stated, _ = utf8.DecodeRuneInString(named)
		return l.next()
	}
	text, unquoted, isOpen := withoutComment(whole)
	for isOpen && l.count-out.number < maxPreamble && l.scanner.Scan() { // a quoted name may have line breaks
		l.count, whole = l.count+1, whole+"\n"+l.scanner.Text()
		text, unquoted, isOpen = withoutComment(whole)
	}
	if isOpen {
		return out, fmt.Errorf("line %d: a quote is not closed", out.number)
	}
	if strings.TrimSpace(text) == "" {
		out.isBlank, out.isComment = text == whole && !strings.Contains(text, "\t"), text != whole
		return out, nil
	}
	out.separator = cmp.Or(l.stated, separatorOf(unquoted))
	var err error
	if out.cells, err = l.split(text, out.separator); err != nil {
		return out, fmt.Errorf("line %d: %w", out.number, err)
	}
	return out, nil
}

// anyLineEnd is [bufio.ScanLines] for lines that may also end with CR alone, or with CR CR LF.
func anyLineEnd(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	if end < 0 {
		return bufio.ScanLines(data, atEOF)
	}
	for _, ending := range []string{"\n", "\r\n", "\r\r\n"} {
		if bytes.HasPrefix(data[end:], []byte(ending)) {
			return end + len(ending), data[:end], nil
		}
	}
	if len(data)-end < len("\r\r\n") && !atEOF {
		return 0, nil, nil
	}
	return end + 1, data[:end], nil
}

// withoutComment returns a line up to its comment; that text again with letters in place of
// each quoted cell, in which to look for separators; and whether it ends within quotes.
func withoutComment(whole string) (text, unquoted string, isOpen bool) {
	if !strings.ContainsAny(whole, `"#`) {
		return whole, whole, false
	}
	var outside strings.Builder
	before := ' '
	for at, c := range whole {
		switch {
		case c == '"' && (isOpen || !unicode.IsLetter(before) && !unicode.IsDigit(before)): // but not the inches of 5"
			isOpen = !isOpen
			outside.WriteByte('q')
		case isOpen:
		case c == '#' && !isSpreadsheetError(whole[at:]):
			return whole[:at], outside.String(), false
		default:
			outside.WriteRune(c)
		}
		before = c
	}
	return whole, outside.String(), isOpen
}

// isSpreadsheetError reports whether text starts with an error value such as #N/A. Taken for a
// comment, it would drop its row without a word.
func isSpreadsheetError(text string) bool {
	return slices.ContainsFunc([]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"},
		func(failure string) bool { return strings.HasPrefix(text, failure) })
}

func separatorOf(unquoted string) rune {
	for _, separator := range ";,|" {
		isWithinCell := separator == ',' && strings.Contains(strings.TrimSpace(unquoted), "\t") && !strings.Contains(unquoted, ",\t") && !strings.Contains(unquoted, "\t,")
		if strings.ContainsRune(unquoted, separator) && !isWithinCell {
			return separator
		}
	}
	// Between tabs, a cell may be empty or have spaces.
	if trimmed := strings.TrimSpace(unquoted); strings.Contains(trimmed, "\t\t") || strings.Contains(unquoted, "\t") && strings.ContainsFunc(trimmed, isForeignToNumbers) {
		return '\t'
	}
	return ' '
}

func isForeignToNumbers(c rune) bool {
	return unicode.IsLetter(c) && !strings.ContainsRune("einfaEINFA", c)
}

func (l *lines) split(text string, separator rune) ([]string, error) {
	if separator == ' ' {
		text = strings.TrimSpace(strings.ReplaceAll(text, "\t", " "))
	}
	l.text.Reset(text)
	l.cells.Comma, l.cells.TrimLeadingSpace = separator, separator != '\t'
	cells, err := l.cells.Read()
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, err
}
