package raster

import (
	"errors"
	"fmt"
	"io"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// ErrShort returns the error for a file with too few samples.
func ErrShort(have int64, want int) error {
	return fmt.Errorf("the data is shorter than the header says (%d of %d bytes)", have, want)
}

// GrowToward returns data with room for n more bytes, where total is the size that it should
// reach in the end. The capacity stays in proportion to the bytes that have arrived, so a
// header that promises too much costs little memory.
func GrowToward(data []byte, n, total int) ([]byte, error) {
	const firstSize, growth = 1 << 20, 8
	if cap(data)-len(data) >= n {
		return data, nil
	}
	size := total
	for size/growth >= max(len(data)+n, firstSize) {
		size /= growth
	}
	grown, err := memory.Make[byte](size)
	return grown[:copy(grown, data)], err
}

// AppendFrom appends n bytes of r to data, which will hold total bytes in the end.
func AppendFrom(data []byte, r io.Reader, n, total int) (_ []byte, err error) {
	for start := len(data); len(data) < start+n; {
		if data, err = GrowToward(data, 1, total); err != nil {
			return nil, err
		}
		got, err := r.Read(data[len(data):min(cap(data), start+n)])
		if data = data[:len(data)+got]; err != nil && len(data) < start+n {
			if errors.Is(err, io.EOF) {
				err = ErrShort(int64(len(data)-start), n)
			}
			return nil, err
		} else if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	return data, nil
}
