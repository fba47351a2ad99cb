package save

import (
	"compress/gzip"
	"errors"
	"fmt"
	"image/png"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/nifti"
	"github.com/godiderot/diderot/rt/internal/npy"
	"github.com/godiderot/diderot/rt/internal/nrrd"
	"github.com/godiderot/diderot/rt/internal/picture"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/table"
)

// A format is how one raster is written. If it has a header, the samples follow
// that as they are in memory. Otherwise it has write.
type format struct {
	header []byte
	write  func(w io.Writer) error
}

func (f format) encode(w io.Writer, r *raster.Raster) error {
	defer runtime.KeepAlive(r)
	if f.write != nil {
		return f.write(w)
	}
	if _, err := w.Write(f.header); err != nil {
		return err
	}
	_, err := w.Write(r.Data)
	return err
}

// Extension returns the end of a name that chooses its format, such as ".nii.gz".
func Extension(name string) string {
	extension := filepath.Ext(name)
	if strings.EqualFold(extension, ".gz") {
		return filepath.Ext(strings.TrimSuffix(name, extension)) + extension
	}
	return extension
}

// Format returns that of a name as an extension in small letters, such as ".nii",
// and whether the file is gzipped.
func Format(name string) (extension string, zipped bool) {
	return strings.CutSuffix(strings.ToLower(Extension(name)), ".gz")
}

// unwritten has the extensions that would promise another format than the NRRD that they got.
var unwritten = strings.Fields(".jpg .jpeg .tif .tiff .gif .bmp .webp .mha .mhd .dcm .hdr .img .raw .tsv .npz .mat .h5 .mgz .mnc")

// choose returns the format of a file with this name, or why it cannot hold r.
// R need not have its data yet.
func choose(name string, r *raster.Raster, options Options) (format, error) {
	extension, zipped := Format(name)
	f, err := choosePlain(extension, r, options)
	if !zipped || err != nil {
		return f, err
	}
	return format{write: func(w io.Writer) error {
		zipper, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
		if err := f.encode(zipper, r); err != nil {
			return err
		}
		return zipper.Close()
	}}, nil
}

func choosePlain(extension string, r *raster.Raster, options Options) (format, error) {
	switch {
	case slices.Contains(unwritten, extension):
		return format{}, fmt.Errorf("%s files are not written; use .nrrd, .nii, .nii.gz, .png, .npy or .csv", extension)
	case extension == ".png":
		return format{write: func(w io.Writer) error { return writePNG(w, r, options) }}, picture.Check(r.Sizes, r.Components())
	case extension == ".nii":
		if err := nifti.Check(r); err != nil || r.Components() > 1 {
			return format{write: func(w io.Writer) error { return nifti.Write(w, r) }}, err
		}
		placed, err := r.InSpace(raster.RAS)
		if err != nil {
			return format{}, err
		}
		return format{header: nifti.Header(placed)}, nil
	case extension == ".npy":
		return format{header: npy.Header(r)}, nil
	case extension == ".csv":
		return format{write: func(w io.Writer) error { return table.Write(w, r, ',') }}, nil
	case extension == ".txt" && table.Holds(r): // as in Teem, more axes get NRRD
		return format{write: func(w io.Writer) error { return table.Write(w, r, ' ') }}, nil
	case min(len(r.Shape), 1)+len(r.Sizes) > raster.MaxAxes:
		return format{}, errors.New("NRRD has no room for so many axes")
	}
	return format{header: []byte(nrrd.Header(r))}, nil
}

func writePNG(w io.Writer, r *raster.Raster, options Options) error {
	if options.Range == nil {
		lo, hi := picture.DefaultRange(r)
		options.Range = &[2]float64{lo, hi}
	}
	img, err := picture.From(r, options.Range[0], options.Range[1])
	if err != nil {
		return err
	}
	return png.Encode(w, img)
}
