package rt

import (
	"errors"
	"image"
	"io"
	"io/fs"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/load"
	"github.com/godiderot/diderot/rt/internal/format/picture"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// An Image is a grid of voxels, placed in the world. It never changes, and any
// number of runs may share it.
type Image raster.Handle

func wrap(r *raster.Raster, err error) (*Image, error) {
	if err != nil {
		return nil, err
	}
	return raster.Wrap[Image](r), nil
}

// LoadImage reads NRRD, NIfTI, MetaImage, or text with a row of numbers on each
// line. In a program that imports package rt/formats it reads all other formats too,
// as a file or a folder. Large raw data is mapped into memory and not
// copied, so the file must not change while the image is in use. A run
// that finds it changed returns an error.
//
// The path may end with what to pick, as in "study#series=7" or "cells.zarr#level=2,channel=1".
func LoadImage(path string) (*Image, error) { return wrap(load.File(path)) }

// LoadImageFS is [LoadImage] for a file in fsys, such as an embedded one.
func LoadImageFS(fsys fs.FS, name string) (*Image, error) { return wrap(load.FS(fsys, name)) }

// ReadImage is [LoadImage] for a stream, which must hold both header and data.
func ReadImage(r io.Reader) (*Image, error) { return wrap(load.Reader(r)) }

// Sample is the types that an image's samples may have.
type Sample interface {
	~uint8 | ~int8 | ~uint16 | ~int16 | ~uint32 | ~int32 | ~uint64 | ~int64 | ~float32 | ~float64
}

// NewImage returns the image of these samples, without copying them, so they must
// not change during a run. Sizes are those of the grid, x first, and shape is that
// of one voxel: nothing for a scalar, 3 for a vector, 3, 3 for a matrix. A voxel's
// components lie together, row by row, and x varies fastest.
//
// The voxel with index i is at position i; see [Image.Placed].
func NewImage[T Sample](samples []T, sizes []int, shape ...int) (*Image, error) {
	r := &raster.Raster{Type: raster.TypeOf[T](), Data: raster.Bytes(samples), Sizes: slices.Clone(sizes), Shape: slices.Clone(shape)}
	return wrap(r, r.Validate())
}

// FromPicture returns a copy of a picture as an image(2)[] if it is grey, an
// image(2)[3] if it is opaque, and otherwise an image(2)[4]. Samples run from 0 to
// 255, or to 65535 if the picture has 16 bits.
func FromPicture(p image.Image) *Image { return raster.Wrap[Image](picture.ToRaster(p)) }

// Placed returns the same samples at another place in the world: the first voxel
// at origin, and the next one along each axis a direction further. Its frame and its
// unit stay.
func (img *Image) Placed(origin []float64, directions ...[]float64) (*Image, error) {
	if len(directions) == 0 {
		return nil, errors.New("an image needs a direction for each axis")
	}
	r := *raster.Of(img)
	r.Origin, r.Directions, r.Labels = origin, directions, nil
	r.Orientation = r.Placement() // a copy
	return wrap(&r, r.Validate())
}

// Placement returns where img is in the world, in the terms of [Image.Placed].
func (img *Image) Placement() (origin []float64, directions [][]float64) {
	o := raster.Of(img).Placement()
	return o.Origin, o.Directions
}

// Like returns the same samples, placed as model is. Their sizes must agree.
func (img *Image) Like(model *Image) (*Image, error) {
	return wrap(raster.Of(img).Like(raster.Of(model)))
}

// A Space is an anatomical frame, named by the directions in which x, y and z grow.
type Space string

// The frames. NIfTI is in RAS; DICOM and MetaImage are in LPS.
const (
	RAS Space = "RAS" // right, anterior, superior
	LAS Space = "LAS" // left, anterior, superior
	LPS Space = "LPS" // left, posterior, superior
)

// Space returns the frame of img's positions, or "" if its file names none of these.
func (img *Image) Space() Space {
	if r := raster.Of(img); r.Anatomical() {
		return Space(raster.Initials(r.Space))
	}
	return ""
}

// InSpace returns img in another frame: its positions, and its voxels if its file
// says that they are vectors or matrices. An image with no frame stays as it is.
func (img *Image) InSpace(space Space) (*Image, error) {
	name, err := raster.ParseSpace(string(space))
	if err == nil && len(raster.Of(img).Sizes) == 0 {
		err = errors.New("the image has no axes")
	}
	if err != nil {
		return nil, err
	}
	return wrap(raster.Of(img).InSpace(name))
}

// VectorsIn returns img as it is if its file has vectors or matrices in this frame,
// whatever the file says or is taken to mean. They are turned into the frame of its
// positions. For "", its components have no direction and stay as they are stored.
func (img *Image) VectorsIn(space Space) (*Image, error) {
	name, err := raster.ParseSpace(string(space))
	if err != nil && space != "" {
		return nil, err
	}
	return wrap(raster.Of(img).VectorsIn(name))
}

// Volume returns one volume of a series, such as a time point of an fMRI scan. They count from 0.
func (img *Image) Volume(index int) (*Image, error) { return wrap(raster.Of(img).Volume(index)) }

// Channel returns one channel of each volume, or one component of each voxel. They count from 0.
func (img *Image) Channel(index int) (*Image, error) { return wrap(raster.Of(img).Channel(index)) }

// Unit returns that of img's positions, such as "mm" or "um", or "" if its file names none.
func (img *Image) Unit() string { return raster.Of(img).Unit.String() }

// Sizes returns the number of voxels along each axis, x first.
func (img *Image) Sizes() []int { return slices.Clone(raster.Of(img).Sizes) }

// Shape returns the shape of one voxel, which is empty for a scalar.
func (img *Image) Shape() []int { return slices.Clone(raster.Of(img).Shape) }

// Picture returns a two-dimensional image as grey, grey with alpha, RGB or RGBA, by
// its number of components. The value black becomes level 0, and white level 255.
func (img *Image) Picture(black, white float64) (image.Image, error) {
	return picture.From(raster.Of(img), black, white)
}
