package blosc

import (
	"errors"

	"github.com/godiderot/diderot/rt/internal/format/codec"
)

// expandLZ decodes BloscLZ. The three high bits of a code give the length of a match with earlier
// output, and the five low ones start its distance. With no length, they count bytes to copy.
func expandLZ(dst, src []byte) (n int, err error) {
	const lowBits, longMatch, farMatch = 31, 7, 8191
	at := 0
	next := func() int {
		if at++; at > len(src) {
			return 0
		}
		return int(src[at-1])
	}
	for code := next() & lowBits; at <= len(src); code = next() {
		length, distance := code>>5, code&lowBits
		if length == 0 {
			count := code + 1
			if count > len(src)-at {
				return 0, errEnd
			}
			if count > len(dst)-n {
				return 0, codec.ErrLong
			}
			n += copy(dst[n:], src[at:][:count])
			at += count
			continue
		}
		for more := length == longMatch; more && length <= len(dst); {
			added := next()
			length, more = length+added, added == 255
		}
		if distance = distance<<8 + next(); distance == farMatch {
			distance += next()<<8 + next()
		}
		from, end := n-distance-1, n+length+2
		switch {
		case at > len(src):
			return 0, errEnd
		case from < 0:
			return 0, errors.New("a match lies before the start")
		case end > len(dst):
			return 0, codec.ErrLong
		}
		for n < end { // a match may overlap itself
			n += copy(dst[n:end], dst[from:n])
		}
	}
	return n, nil
}
