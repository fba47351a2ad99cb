package save

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/nifti"
	"github.com/godiderot/diderot/rt/internal/format/npy"
	"github.com/godiderot/diderot/rt/internal/format/nrrd"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/format/table"
	"github.com/godiderot/diderot/rt/internal/format/tiff"
	"github.com/godiderot/diderot/rt/internal/format/vtkout"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A format says how one raster is written: either as header, the samples as they are in memory
// and trailer, or by calling write.
type format struct {
	header, trailer []byte
	write           func(w io.Writer, s raster.Stored) error
}

func (f format) encode(w io.Writer, s raster.Stored) error {
	if f.write != nil {
		return f.write(w, s)
	}
	if _, err := w.Write(f.header); err != nil {
		return err
	}
	if _, err := s.WriteTo(w); err != nil {
		return err
	}
	_, err := w.Write(f.trailer)
	return err
}

// choose returns the format of a file with this name, or why it cannot hold r.
// R need not have its data yet.
func choose(name string, r *raster.Raster, options Options) (format, error) {
	rows := func(separator byte) format {
		return format{write: func(w io.Writer, s raster.Stored) error { return table.Write(w, s, separator) }}
	}
	if err := checkExtension(name); err != nil {
		return format{}, err
	}
	switch extension, _ := Format(name); {
	case IsPicture(name):
		draw, err := chooseDrawer(name, r)
		return format{write: func(w io.Writer, s raster.Stored) error {
			scale, err := picture.ScaleFor(s, options.Range, options.Deep)
			if err != nil {
				return err
			}
			return draw(w, s, scale)
		}}, err
	case extension == ".nii":
		if err := nifti.Check(r); err != nil || r.Components() > 1 {
			return format{write: nifti.Write}, err
		}
		return format{header: nifti.Header(r)}, nil
	case extension == ".tif" || extension == ".tiff":
		plan, err := tiff.PlanFor(r, isOME(name))
		if err != nil || !plan.IsInOrder() {
			return format{write: plan.Write}, err
		}
		return format{header: plan.Header()}, nil
	case extension == ".vtk":
		return format{write: func(w io.Writer, s raster.Stored) error { return vtkout.WriteLegacyImage(w, s, options.Name) }}, vtkout.CheckLegacyImage(r)
	case extension == ".vti":
		if err := vtkout.CheckImage(r); err != nil {
			return format{}, err
		}
		return format{header: vtkout.ImageHeader(r, options.Name), trailer: []byte(vtkout.Trailer)}, nil
	case HoldsClouds(name):
		return format{}, errors.New("the format holds points or lines, and no image")
	case extension == ".npy":
		return format{header: npy.Header(r)}, nil
	case extension == ".csv":
		return rows(','), nil
	case extension == ".txt" && table.Holds(r): // as in Teem, more axes get NRRD, which scripts for the original rely on
		return rows(' '), nil
	case min(len(r.Shape), 1)+len(r.Sizes) > raster.MaxAxes:
		return format{}, errors.New("NRRD has no room for so many axes")
	}
	return format{header: []byte(nrrd.Header(r))}, checkDataFile(name)
}

// isOME reports whether a name is that of an OME-TIFF.
func isOME(name string) bool {
	return strings.HasSuffix(strings.ToLower(strings.TrimSuffix(name, Extension(name))), ".ome")
}

// A drawer writes a picture.
type drawer func(io.Writer, raster.Stored, picture.Scale) error

// chooseDrawer is choose for the name of a picture. For numbered frames, it draws one of them.
func chooseDrawer(name string, r *raster.Raster) (drawer, error) {
	sizes := r.Sizes
	if FramesOf(name) != nil {
		sizes, _ = picture.Frames(sizes)
	}
	extension, _ := Format(name)
	fault := picture.Check(sizes, r.Components())
	switch {
	case r.Voxels() == 0:
		return nil, errors.New("a picture cannot have the size " + raster.FormatSizes(r.Sizes))
	case extension == ".gif":
		return picture.WriteGIF, picture.CheckGIF(r)
	case fault != nil && len(sizes) == 3 && r.Components() <= 4:
		return nil, errors.New(fault.Error() + "; for frames, write a GIF or a name such as frame%03d" + extension)
	case extension == ".png":
		return picture.WritePNG, fault
	}
	kind := picture.PGM
	if extension == ".pbm" {
		kind = picture.PBM
	} else if extension == ".ppm" || extension == ".pnm" && r.Components() > 1 {
		kind = picture.PPM
	}
	return kind.Write, cmp.Or(fault, kind.Check(r.Components()))
}
