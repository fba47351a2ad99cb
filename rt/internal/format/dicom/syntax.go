package dicom

import (
	"fmt"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// The transfer syntaxes that say how the elements are stored. All others are like explicitLittle.
const (
	implicitLittle = "1.2.840.10008.1.2"
	explicitLittle = implicitLittle + ".1"
	deflatedLittle = implicitLittle + ".1.99"
	explicitBig    = implicitLittle + ".2"
)

// A compression is how a transfer syntax stores the pixels.
type compression int

const (
	native       compression = iota // all DICOM frames in one value; the others have fragments
	encapsulated                    // but not compressed
	deflated
	runLengths
	jpegFamily // each stream says which kind it is
)

// compressions is by what follows implicitLittle in a transfer syntax.
var compressions = map[string]compression{
	"": native, ".1": native, ".1.99": native, ".2": native, ".1.98": encapsulated, ".8.1": deflated, ".5": runLengths,
	".4.50": jpegFamily, ".4.51": jpegFamily, ".4.53": jpegFamily, ".4.55": jpegFamily,
	".4.57": jpegFamily, ".4.70": jpegFamily, ".4.80": jpegFamily, ".4.81": jpegFamily,
}

func (d *dataset) compression() (compression, error) {
	syntax := d.text(transferSyntax)
	ending := strings.TrimPrefix(syntax, implicitLittle)
	c, known := compressions[ending]
	switch kind := ""; {
	case !known:
		switch ending {
		case ".4.90", ".4.91", ".4.92", ".4.93", ".4.201", ".4.202", ".4.203":
			kind = "JPEG 2000, "
		}
		return c, fmt.Errorf("the pixels are compressed in a way that is not supported (%stransfer syntax %s); decompress them first, as `gdcmconv --raw` does",
			kind, raster.Printable(syntax))
	case c == native && d.pixelLength == undefinedLength:
		return c, fmt.Errorf("the pixels are compressed, but the %s does not say how", transferSyntax)
	case c != native && d.pixelLength != undefinedLength:
		return c, fmt.Errorf("the pixels are not in fragments, as the transfer syntax %s needs", syntax)
	}
	return c, nil
}
