package payload

import (
	"bytes"
	"slices"
)

// The first bytes of pictures.
const (
	PNGMagic  = "\x89PNG"
	JPEGMagic = "\xff\xd8\xff"
)

// IsTIFF reports whether a file that starts with these bytes is TIFF or BigTIFF.
func IsTIFF(start []byte) bool {
	return len(start) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(start[:4]))
}

// IsPNM reports whether a file that starts with these bytes is one of Netpbm's pictures, and not
// a table with the columns P1 and P2.
func IsPNM(start []byte) bool {
	start = bytes.TrimPrefix(start, []byte("\ufeff"))
	if len(start) < 3 || start[0] != 'P' || !bytes.ContainsAny(start[1:2], "1234567fF") || !bytes.ContainsAny(start[2:3], " \t\r\n#") {
		return false
	}
	rest := bytes.TrimSpace(start[2:])
	if start[1] == '7' {
		return bytes.Contains(rest, []byte("WIDTH"))
	}
	inHeader, isBinary := map[byte]int{'4': 2, 'f': 3, 'F': 3}[start[1]]
	if isBinary && len(bytes.Trim(rest, "0123456789.eE+- \t\r\n")) == 0 && len(bytes.Fields(rest)) > inHeader { // numbers follow as text
		return false
	}
	var words [][]byte
	for line := range bytes.FieldsFuncSeq(rest, func(r rune) bool { return r == '\n' || r == '\r' }) {
		text, _, _ := bytes.Cut(line, []byte("#"))
		if words = append(words, bytes.Fields(text)...); len(words) >= 2 {
			break
		}
	}
	return len(rest) > 0 && !slices.ContainsFunc(words[:min(2, len(words))], func(size []byte) bool { return len(bytes.Trim(size, "0123456789")) > 0 })
}
