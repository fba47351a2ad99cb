// Package rle decodes DICOM's run-length encoding (PS3.5, annex G).
package rle

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

const (
	headerSize  = 64
	maxSegments = 15
	maxRatio    = 64 // two bytes stand for at most 128
)

var errShort = errors.New("the RLE data ends before the last pixel; it is truncated or damaged")

// Decode returns the pixels of a frame, each with its samples in big-endian order. A frame has a
// segment for each byte of a pixel.
func Decode(data []byte, pixels, pixelSize int) ([]byte, error) {
	if len(data) < headerSize || pixels > len(data)*maxRatio/pixelSize {
		return nil, errShort
	}
	word := func(i int) int64 { return int64(binary.LittleEndian.Uint32(data[4*i:])) }
	if word(0) != int64(pixelSize) || pixelSize > maxSegments {
		return nil, fmt.Errorf("the RLE data has %d segments for pixels of %d bytes", word(0), pixelSize)
	}
	out, err := memory.Make[byte](pixels * pixelSize)
	if err != nil {
		return nil, err
	}
	for i, end := pixelSize-1, int64(len(data)); i >= 0; i-- {
		start := word(1 + i)
		if start < headerSize || start > end {
			return nil, fmt.Errorf("segment %d of the RLE data starts outside it; it is truncated or damaged", i+1)
		}
		if err := unpack(out[i:], pixelSize, pixels, data[start:end]); err != nil {
			return nil, err
		}
		end = start
	}
	return out, nil
}

// unpack writes the n bytes of a segment to out, a stride apart.
func unpack(out []byte, stride, n int, segment []byte) error {
	const noOperation = 128
	for at := 0; n > 0; {
		if len(segment) < 2 {
			return errShort
		}
		code := int(segment[0])
		count, size, step := code+1, code+1, 1
		switch {
		case code == noOperation:
			count, size = 0, 0
		case code > noOperation:
			count, size, step = 257-code, 1, 0
		}
		if size >= len(segment) {
			return errShort
		}
		for i := range min(count, n) {
			out[at], at = segment[1+i*step], at+stride
		}
		segment, n = segment[1+size:], n-count
	}
	// Writers pad a segment to an even length, some before they encode it and some after.
	if n < -1 || len(bytes.TrimRight(segment, "\x00")) > 3 {
		return errors.New("the RLE data goes on after the last pixel; it is damaged")
	}
	return nil
}
