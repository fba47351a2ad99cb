package raster

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits on an image, whatever its format.
const (
	MaxAxes     = 16                      // of the grid and the voxel together
	MaxAxisSize = math.MaxInt32           // samples along one axis
	MaxBytes    = min(1<<40, math.MaxInt) // of all the samples
)

// A Raster is a grid of voxels, each a tensor of samples.
type Raster struct {
	Name  string // the file's name or "", for messages
	Type  Type
	Shape []int  // of one voxel; empty for a scalar
	Sizes []int  // of the grid's axes, fastest first
	Data  []byte // in host byte order, components fastest; perhaps unaligned
	Kind  string // NRRD kind of the component axis; "" leaves it to Shape
	List  bool   // the one grid axis is a list, not space

	// Loose means that the file does not say which axes are the grid, so the
	// first ones in Sizes may turn out to be components.
	Loose bool

	// Volumes is the number of volumes of a series that the first axes of Shape run over. The
	// others run over each volume's channels. It is 0 if the file does not tell them apart.
	Volumes    int
	VolumeKind string // the Kind of one of those volumes

	// StoredIn is the frame that r's file has its vectors or matrices in, if that is not Space.
	// Data has them in Space.
	StoredIn string

	// Displacements means that the voxels are vectors whose lengths are in Unit.
	Displacements bool

	// Undirected means that the components are known not to be those of a vector or a matrix.
	Undirected bool

	// ComputedIn is the frame of the run that r is an output of, or "".
	ComputedIn string

	// PictureBits is 8 or 16 if r is a picture with levels of so many bits, or an output
	// of a run that read one. Otherwise it is 0.
	PictureBits int

	Orientation

	mapping *mapping // keeps Data valid, if that is a mapped file
	kept    *conversions
}

// Components returns the number of samples in one voxel.
func (r *Raster) Components() int { return product(r.Shape) }

// Len returns the number of samples in r.
func (r *Raster) Len() int { return len(r.Data) / r.Type.Size() }

// DiderotType returns the type that reads r, such as "image(3)[3,3]".
func (r *Raster) DiderotType() string { return imageType(len(r.Sizes), r.Shape) }

// Validate reports whether Data holds exactly the samples that Shape and Sizes
// call for, and whether the orientation suits the grid. Axes may be empty.
func (r *Raster) Validate() error {
	if len(r.Sizes) == 0 {
		return errors.New("the image has no axes")
	}
	want, err := ByteSize(r.Type, slices.Concat(r.Shape, r.Sizes))
	if err != nil {
		return err
	}
	if want != len(r.Data) {
		return fmt.Errorf("%s of size %s needs %d samples, not %d",
			r.DiderotType(), FormatSizes(r.Sizes), want/r.Type.Size(), r.Len())
	}
	return r.ValidateOrientation()
}

// ByteSize returns the size of an array of samples with these axes, or an error
// if it is beyond the limits.
func ByteSize(t Type, axes []int) (int, error) {
	if len(axes) > MaxAxes {
		return 0, fmt.Errorf("%d axes are more than the limit of %d", len(axes), MaxAxes)
	}
	n := t.Size()
	for _, size := range axes {
		switch {
		case size < 0 || size > MaxAxisSize:
			return 0, fmt.Errorf("an axis has size %d, outside the limits of 0 and %d", size, MaxAxisSize)
		case size > 0 && n > MaxBytes/size:
			return 0, fmt.Errorf("%s samples of type %s are more than the limit of %d GiB",
				FormatSizes(axes), t, MaxBytes>>30)
		}
		n *= size
	}
	return n, nil
}

// FormatSizes returns sizes in the form "5 x 6 x 7".
func FormatSizes(sizes []int) string { return join(sizes, " x ") }

// Printable returns text from a file in a form that is safe to show on one line.
func Printable(text string) string {
	if len(text) > 200 || !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Sprintf("%.200q", text)
	}
	return text
}

// errorf returns an error that starts with the name of r's file, if it has one.
func (r *Raster) errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if r.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", r.Name, err)
}

// with returns a raster like r that holds other samples.
func (r *Raster) with(t Type, data []byte) *Raster {
	out := *r
	out.Type, out.Data, out.mapping = t, data, nil
	if r.kept != nil {
		out.KeepConversions()
	}
	return &out
}

func imageType(dim int, shape []int) string {
	return fmt.Sprintf("image(%d)[%s]", dim, join(shape, ","))
}

func join(numbers []int, sep string) string {
	words := make([]string, len(numbers))
	for i, n := range numbers {
		words[i] = strconv.Itoa(n)
	}
	return strings.Join(words, sep)
}

func product(numbers []int) int {
	p := 1
	for _, n := range numbers {
		p *= n
	}
	return p
}
