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
	return len(rest) > 0 && bytes.ContainsAny(rest[:1], "#0123456789")
}
