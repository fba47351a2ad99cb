package payload

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// ParseReal parses a number as C libraries write it.
func ParseReal(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		bare, _, _ := strings.Cut(strings.TrimLeft(text, "+-"), "(") // -nan and nan(ind)
		return math.NaN(), strings.EqualFold(bare, "nan")
	}
	return x, !strings.Contains(text, "_")
}

type withoutSpace struct{ io.Reader }

func (w withoutSpace) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	return copy(p, bytes.Join(bytes.Fields(p[:n]), nil)), err
}

func appendText(data []byte, r io.Reader, t raster.Type, n int) ([]byte, error) {
	words := bufio.NewScanner(r)
	words.Split(func(text []byte, atEOF bool) (int, []byte, error) {
		isGap := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
		rest := bytes.TrimLeftFunc(text, isGap)
		skipped := len(text) - len(rest)
		if end := bytes.IndexFunc(rest, isGap); end >= 0 {
			return skipped + end, rest[:end], nil
		}
		if atEOF && len(rest) > 0 {
			return len(text), rest, nil
		}
		return skipped, nil, nil
	})
	for i := range n / t.Size() {
		if !words.Scan() {
			return nil, errors.Join(fmt.Errorf("the data is shorter than the header says (%d of %d numbers)", i, n/t.Size()), words.Err())
		}
		var sample [1]uint64
		if !ParseSample(raster.Bytes(sample[:]), t, words.Text()) {
			return nil, fmt.Errorf("number %d of the data is %.40q, which is not of the type %s", i+1, words.Text(), t)
		}
		var err error
		if data, err = memory.Grow(data, t.Size()); err != nil {
			return nil, err
		}
		data = append(data, raster.Bytes(sample[:])[:t.Size()]...)
	}
	return data, nil
}

// ParseSample stores a number at the start of dst, and reports whether it is one of type t.
func ParseSample(dst []byte, t raster.Type, text string) bool {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && t == raster.Int64 { // too wide for a float64
		raster.View[int64](dst)[0] = n
		return true
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil && t == raster.Uint64 {
		raster.View[uint64](dst)[0] = n
		return true
	}
	x, ok := ParseReal(text)
	raster.StoreFloats(dst, t, []float64{x})
	var stored [1]float64
	(&raster.Raster{Type: t, Data: dst}).ReadFloats(stored[:], 0)
	return ok && (t.IsFloat() || stored[0] == x)
}
