package dicom

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// csaNumbers returns the numbers of one field in a CSA header, in which Siemens keeps what DICOM
// has no element for. It returns nil if the field is absent or the header is damaged.
func csaNumbers(header []byte, name string) []float64 {
	const (
		startSize    = 8 // the number of fields, and a constant
		nameSize     = 64
		itemsAt      = 76 // where a field counts its items
		fieldSize    = 84
		itemHeadSize = 16
	)
	rest, isVersion2 := bytes.CutPrefix(header, []byte("SV10"))
	if isVersion2 {
		rest = rest[min(4, len(rest)):]
	}
	rest = rest[min(startSize, len(rest)):]
	word := func(at int) int64 { return int64(binary.LittleEndian.Uint32(rest[at:])) }
	text := func(b []byte) string { text, _, _ := strings.Cut(string(b), "\x00"); return text }
	var lengthAt int
	var excess int64
	switch {
	case isVersion2:
		lengthAt = 4
	case len(rest) >= fieldSize: // version 1 adds the first field's number of items to every length
		excess = word(itemsAt)
	}
	for len(rest) >= fieldSize {
		isWanted, items := text(rest[:nameSize]) == name, word(itemsAt)
		var numbers []float64
		for rest = rest[fieldSize:]; items > 0; items-- {
			if len(rest) < itemHeadSize || word(lengthAt)-excess > int64(len(rest)-itemHeadSize) {
				return nil
			}
			length := int(max(0, word(lengthAt)-excess))
			if isWanted {
				if x, ok := parseDecimal(text(rest[itemHeadSize:][:length])); ok {
					numbers = append(numbers, x)
				}
			}
			rest = rest[min(itemHeadSize+(length+3)&^3, len(rest)):]
		}
		if isWanted {
			return numbers
		}
	}
	return nil
}
