// Package formats writes images, points and lines, and describes images. Importing it also
// lets [rt.LoadImage] and its kin read DICOM, OME-Zarr, TIFF, NumPy's arrays, VTK's images, MRC,
// MGH, PNG, JPEG, PNM and folders of slices. It stands apart from package rt so that only the
// programs that use it link those readers and the writers.
package formats

import (
	"errors"

	"github.com/godiderot/diderot/rt"
	_ "github.com/godiderot/diderot/rt/internal/format/load/all" // see above
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An Option changes how an image is written.
type Option func(*save.Options)

// Range sets the values that a picture shows as black and as white. By default they are
// 0 and 1 or 0 and 255, whichever the values suit, and wider for grey that leaves them.
func Range(black, white float64) Option {
	return func(o *save.Options) { o.Range = &[2]float64{black, white} }
}

// Save writes img whole or not at all, in the format that path's extension names:
// .nrrd, .nhdr, .nii, .nii.gz, .tif, .vti, .vtk, .npy, .csv, .png, .gif, .pnm and its kin, or
// .txt, which is NRRD too if img has more than two axes. A name with no extension gets NRRD.
// With a picture's name such as turn%03d.png, each step along the last axis is a file.
// A TIFF keeps only the voxel size of an image that is flipped or turned.
func Save(path string, img *rt.Image, options ...Option) error {
	r := raster.Of(img)
	if r == nil || len(r.Sizes) == 0 {
		return errors.New("cannot write " + path + ": there is no image")
	}
	return save.File(path, r, chosen(options))
}

func chosen(options []Option) (o save.Options) {
	for _, option := range options {
		option(&o)
	}
	return o
}
