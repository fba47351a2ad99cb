// Package all gives package load the readers that it leaves out.
package all

import (
	"github.com/godiderot/diderot/rt/internal/bitmap"
	"github.com/godiderot/diderot/rt/internal/dicom"
	"github.com/godiderot/diderot/rt/internal/load"
	"github.com/godiderot/diderot/rt/internal/tiff"
)

func init() {
	load.Optional = load.Readers{PNG: bitmap.PNG, JPEG: bitmap.JPEG, TIFF: tiff.Read, DICOM: dicom.Read, Series: dicom.ReadSeries}
}
