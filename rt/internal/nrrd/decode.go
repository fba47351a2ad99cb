package nrrd

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode"

	"github.com/godiderot/diderot/rt/internal/raster"
)

type encoding string

const (
	raw     encoding = "raw"
	ascii   encoding = "ascii"
	hexText encoding = "hex"
	gzipped encoding = "gzip"
	bzipped encoding = "bzip2"
)

var encodings = map[string]encoding{
	"raw": raw, "ascii": ascii, "text": ascii, "txt": ascii, "hex": hexText,
	"gzip": gzipped, "gz": gzipped, "bzip2": bzipped, "bz2": bzipped,
}

// decode appends n bytes of samples to data, which will hold total in the end.
func (s storage) decode(data []byte, src *bufio.Reader, n, total int) ([]byte, error) {
	data, err := s.decodeStream(data, src, n, total)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("the %s data ends early; the file is truncated", s.encoding)
	}
	return data, err
}

func (s storage) decodeStream(data []byte, src *bufio.Reader, n, total int) ([]byte, error) {
	var r io.Reader = src
	switch s.encoding {
	case gzipped:
		unzipped, err := gzip.NewReader(src)
		if err != nil {
			return nil, err
		}
		r = unzipped
	case bzipped:
		r = bzip2.NewReader(src)
	default:
	}
	if s.byteSkip < 0 {
		if s.encoding == ascii || s.encoding == hexText {
			return nil, errors.New("a byte skip of -1 cannot find the start of text")
		}
		return appendTail(data, r, n)
	}
	if skipped, err := io.CopyN(io.Discard, r, s.byteSkip); err != nil {
		return nil, fmt.Errorf("byte skip is %d, but the data has only %d bytes", s.byteSkip, skipped)
	}
	switch s.encoding {
	case ascii:
		return appendText(data, r, s.samples, n)
	case hexText:
		r = hex.NewDecoder(withoutSpace{r})
	default:
	}
	data, err := raster.AppendFrom(data, r, n, total)
	if err == nil && s.encoding == gzipped { // reaching the end tests the checksum
		if _, err := r.Read(make([]byte, 1)); errors.Is(err, gzip.ErrChecksum) {
			return nil, errors.New("the gzip data is damaged: its checksum is wrong")
		}
	}
	return data, err
}

// maxSkipped limits what may stand before samples that end their stream.
const maxSkipped = 64 << 20

// appendTail appends the last n bytes of r.
func appendTail(data []byte, r io.Reader, n int) ([]byte, error) {
	all, err := raster.AppendFrom(nil, r, n, n)
	if err != nil {
		return nil, err
	}
	rest, err := io.ReadAll(io.LimitReader(r, maxSkipped))
	if err != nil {
		return nil, err
	}
	if len(rest) == maxSkipped {
		return nil, fmt.Errorf("byte skip -1 would skip more than the limit of %d MiB", maxSkipped>>20)
	}
	return append(append(data, all[min(n, len(rest)):]...), rest[max(0, len(rest)-n):]...), nil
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
		if !parseSample(raster.Bytes(sample[:]), t, words.Text()) {
			return nil, fmt.Errorf("number %d of the data is %.40q, which is not of the type %s", i+1, words.Text(), typeNames[t][0])
		}
		data = append(data, raster.Bytes(sample[:])[:t.Size()]...)
	}
	return data, nil
}

func parseSample(dst []byte, t raster.Type, text string) bool {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && t == raster.Int64 { // too wide for a float64
		raster.View[int64](dst)[0] = n
		return true
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil && t == raster.Uint64 {
		raster.View[uint64](dst)[0] = n
		return true
	}
	x, ok := parseReal(text)
	raster.StoreFloats(dst, t, []float64{x})
	var stored [1]float64
	(&raster.Raster{Type: t, Data: dst}).ReadFloats(stored[:], 0)
	return ok && (t.IsFloat() || stored[0] == x)
}
