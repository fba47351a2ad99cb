package jpegstream

import (
	"bytes"
	"encoding/binary"

	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Bits is the coded data of one restart interval, without its stuffing. Reading cannot fail, so
// that inner loops need no tests: it gives zeros after the end, and Err tells of that later.
type Bits struct {
	data    []byte // with a word of zeros after it
	at, end int64
	invalid bool
}

const wordSize = 8

// Interval returns the next restart interval of the scan, or all of a scan that has none.
func (s *Stream) Interval() (*Bits, error) {
	if s.restarts > 0 {
		if marker, err := s.marker(); err != nil {
			return nil, err
		} else if int(marker) != firstRestart+(s.restarts-1)%8 {
			return nil, Damaged("a restart marker is missing")
		}
	}
	s.restarts++
	// After 0xff, JPEG stuffs a byte of zeros and JPEG-LS one bit. Anything else is a marker.
	stuffed := 8
	if s.Process == LS {
		stuffed = 1
	}
	size := 0
	for {
		i := bytes.IndexByte(s.rest[size:], 0xff)
		if i < 0 {
			size = len(s.rest)
			break
		}
		if size += i; size+1 == len(s.rest) || s.rest[size+1]>>(8-stuffed) != 0 {
			break
		}
		size += 2
	}
	coded := s.rest[:size]
	s.rest = s.rest[size:]
	return unstuff(coded, stuffed)
}

func unstuff(coded []byte, stuffed int) (*Bits, error) {
	data, err := memory.Make[byte](len(coded) + wordSize)
	if err != nil {
		return nil, err
	}
	var held uint
	size, count, width := 0, 0, 8
	for _, b := range coded {
		if held, count = held<<width|uint(b), count+width; count >= 8 {
			count -= 8
			data[size], size = byte(held>>count), size+1
		}
		if width = 8; b == 0xff {
			width -= stuffed
		}
	}
	data[size] = byte(held << (8 - count))
	return &Bits{data: data, end: 8*int64(size) + int64(count)}, nil
}

// Peek returns a word that starts with at least the next 57 bits.
func (b *Bits) Peek() uint64 {
	return binary.BigEndian.Uint64(b.data[min(b.at, b.end)>>3:]) << (b.at & 7)
}

// Skip passes over n bits.
func (b *Bits) Skip(n int) { b.at += int64(n) }

// Read returns the next n bits, which may be none.
func (b *Bits) Read(n int) int {
	v := b.Peek() >> 1 >> ((63 - n) & 63)
	b.Skip(n)
	return int(v)
}

// Reject notes that the bits are not a valid code.
func (b *Bits) Reject() { b.invalid = true }

// Err returns an error if the bits so far were too few or not valid.
func (b *Bits) Err() error {
	switch {
	case b.at > b.end:
		return ErrShort
	case b.invalid:
		return Damaged("it has a code that is not valid")
	}
	return nil
}

// Finish is Err for an interval that should be at its end. JPEG has no checksum, but damage
// mostly makes the pixels and the data end at different places.
func (b *Bits) Finish() error {
	if err := b.Err(); err != nil {
		return err
	}
	left := b.data[min((b.at+7)>>3, b.end>>3) : b.end>>3]
	if len(bytes.TrimLeft(left, "\x00")) > 0 && bytes.Count(left, []byte{0xff}) < len(left) { // writers pad with either
		return Damaged("it goes on after the last pixel")
	}
	return nil
}
