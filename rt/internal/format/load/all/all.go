// Package all gives package load the readers that it leaves out.
package all

import (
	"github.com/godiderot/diderot/rt/internal/format/bitmap"
	"github.com/godiderot/diderot/rt/internal/format/dicom"
	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/format/mgh"
	"github.com/godiderot/diderot/rt/internal/format/mrc"
	"github.com/godiderot/diderot/rt/internal/format/npy"
	"github.com/godiderot/diderot/rt/internal/format/numbered"
	"github.com/godiderot/diderot/rt/internal/format/pnm"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
	"github.com/godiderot/diderot/rt/internal/format/vtk"
	"github.com/godiderot/diderot/rt/internal/format/zarr"
)

func init() {
	load.Optional = load.Readers{
		PNG: bitmap.PNG, JPEG: bitmap.JPEG, PNM: pnm.Read, TIFF: tiff.Read, Slices: numbered.Read,
		DICOM: dicom.Read, Series: dicom.ReadSeries,
		NumPy: npy.Read, Zarr: zarr.Read, VTK: vtk.ReadLegacy, VTI: vtk.ReadXML, MRC: mrc.Read, MGH: mgh.Read,
	}
}
