package load

import (
	"bytes"
	"encoding/binary"
	"path"
	"slices"
	"strings"
)

// leadingText returns the start of a text without a byte order mark or blanks.
func leadingText(start []byte) []byte { return bytes.TrimLeft(start, "\ufeff \t\r\n") }

func isLegacyVTK(start []byte) bool {
	const magic = "# vtk datafile"
	text := leadingText(start)
	return bytes.EqualFold(text[:min(len(text), len(magic))], []byte(magic))
}

func isXMLVTK(start []byte) bool {
	return bytes.HasPrefix(leadingText(start), []byte("<")) && bytes.Contains(start, []byte("<VTKFile"))
}

// isMRC needs the file's name only for an old one, which lacks the word MAP.
func isMRC(start []byte, name string) bool {
	const modeAt, wordAt, mostMode = 12, 208, 255
	extensions := []string{".mrc", ".mrcs", ".map", ".ccp4", ".rec", ".st", ".ali", ".preali"}
	isNamed := slices.Contains(extensions, path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")))
	if len(start) < wordAt+3 || string(start[wordAt:][:3]) != "MAP" && !isNamed {
		return false
	}
	return arePositive(start[:modeAt]) && min(binary.LittleEndian.Uint32(start[modeAt:]), binary.BigEndian.Uint32(start[modeAt:])) <= mostMode
}

// isMGH goes by the version, four sizes and a type, since the format has no magic.
func isMGH(start []byte) bool {
	const sizesAt, typeAt, mostType = 4, 20, 10
	return len(start) >= typeAt+4 && binary.BigEndian.Uint32(start) == 1 && arePositive(start[sizesAt:typeAt]) && binary.BigEndian.Uint32(start[typeAt:]) <= mostType
}

// arePositive reports whether none of some sizes of four bytes is zero.
func arePositive(sizes []byte) bool {
	for size := range slices.Chunk(sizes, 4) {
		if slices.Max(size) == 0 {
			return false
		}
	}
	return true
}

// isZarrFile reports whether a file of this name describes the folder that it is in.
func isZarrFile(name string) bool {
	return slices.Contains([]string{"zarr.json", ".zarray", ".zgroup", ".zattrs"}, name)
}
