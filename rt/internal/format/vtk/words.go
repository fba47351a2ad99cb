package vtk

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// words reads a legacy file. It keeps the first error, and has nothing to read after that.
type words struct {
	data    []byte
	at      int
	lineEnd []byte
	err     error
}

// newWords takes lines to end with LF, unless the first ends with just CR.
func newWords(data []byte) words {
	w := words{data: data, lineEnd: []byte("\n")}
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 && !bytes.HasPrefix(bytes.TrimLeft(data[end:], "\r"), w.lineEnd) {
		w.lineEnd = []byte("\r")
	}
	return w
}

var errTruncated = errors.New("the data is shorter than the header says; the file is truncated")

func (w *words) fail(err error) {
	if w.err == nil && err != nil {
		w.err = fmt.Errorf("line %d: %w", 1+bytes.Count(w.data[:w.at], w.lineEnd), err)
		w.at = len(w.data)
	}
}

func isBlank(b byte) bool { return b <= ' ' }

// next returns a word, or none at the end of the file.
func (w *words) next() []byte {
	for w.at < len(w.data) && isBlank(w.data[w.at]) {
		w.at++
	}
	start := w.at
	for w.at < len(w.data) && !isBlank(w.data[w.at]) {
		w.at++
	}
	return w.data[start:w.at]
}

// word returns one that must be there.
func (w *words) word() string {
	word := w.next()
	if len(word) == 0 {
		w.fail(errTruncated)
	}
	return string(word)
}

// accept reads a keyword if it comes next.
func (w *words) accept(keyword string) bool {
	start := w.at
	if bytes.EqualFold(w.next(), []byte(keyword)) {
		return true
	}
	w.at = start
	return false
}

// line returns the rest of this line.
func (w *words) line() string {
	line, _, _ := bytes.Cut(w.data[w.at:], w.lineEnd)
	w.at = min(w.at+len(line)+1, len(w.data))
	return strings.TrimSpace(string(line))
}

func (w *words) count() int { return w.parseCount(w.word()) }

func (w *words) parseCount(word string) int {
	n, err := strconv.Atoi(word)
	if err != nil || n < 0 || n > raster.MaxBytes {
		w.fail(fmt.Errorf("%.40q is not a count", word))
		return 0
	}
	return n
}

func (w *words) reals(field string, n int) []float64 {
	list := make([]string, n)
	for i := range list {
		list[i] = w.word()
	}
	numbers, err := parseReals(field, list, n)
	if w.fail(err); err != nil {
		return make([]float64, n)
	}
	return numbers
}

// bytes returns the next n, or none if there are not so many.
func (w *words) bytes(n int) []byte {
	if left := len(w.data) - w.at; n > left {
		w.fail(raster.ErrShort(int64(left), n))
		return nil
	}
	w.at += n
	return w.data[w.at-n : w.at]
}
