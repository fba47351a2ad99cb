// Package all gives package load the readers that it leaves out.
package all

import (
	"github.com/godiderot/diderot/rt/internal/format/bitmap"
	"github.com/godiderot/diderot/rt/internal/format/dicom"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/format/npy"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
)

func init() {
	load.Optional = load.Readers{PNG: bitmap.PNG, JPEG: bitmap.JPEG, TIFF: tiff.Read, DICOM: dicom.Read, NumPy: npy.Read, Series: dicom.ReadSeries}
}
