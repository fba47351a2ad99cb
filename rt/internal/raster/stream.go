package raster

import (
	"errors"
	"fmt"
	"io"
)

// ErrShort returns the error for a file with too few samples.
func ErrShort(have int64, want int) error {
	return fmt.Errorf("the data is shorter than the header says (%d of %d bytes)", have, want)
}

// AppendFrom appends n bytes of r to data, which will hold total bytes in the end.
// Memory is taken as the bytes arrive, so a header that promises too much costs little.
func AppendFrom(data []byte, r io.Reader, n, total int) ([]byte, error) {
	const firstSize, growth = 1 << 20, 8
	for start := len(data); len(data) < start+n; {
		if len(data) == cap(data) {
			size := total
			for size/growth > max(len(data), firstSize) {
				size /= growth
			}
			grown, err := Alloc(size)
			if err != nil {
				return nil, err
			}
			data = grown[:copy(grown, data)]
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
