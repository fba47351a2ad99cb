package bind

import (
	"cmp"
	"fmt"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A world is the space that a run's positions are in. It has the frame of the first image that
// names a frame, and the unit of the first that names a unit.
type world struct {
	space   string
	spaceOf string // the name of the image that gave the frame
	unit    raster.Unit
	scan    *raster.Raster // as in a [raster.World]
}

// offerScan makes a fitted image the world's scan, unless an earlier one has as many axes and as good a place.
func (w *world) offerScan(image *raster.Raster) {
	if first := w.scan; first == nil || len(image.Sizes) > len(first.Sizes) || len(image.Sizes) == len(first.Sizes) && image.Anatomical() && !first.Anatomical() {
		w.scan = &raster.Raster{Sizes: image.Sizes, Orientation: image.Placement()}
	}
}

// inWorld returns an image in the frame and the unit of the run.
func (b *Inputs) inWorld(image *raster.Raster, in abi.Input) (_ *raster.Raster, err error) {
	b.world.unit = cmp.Or(b.world.unit, image.Unit)
	if image, err = image.InUnit(b.world.unit); err != nil {
		return nil, err
	}
	name := cmp.Or(image.Name, in.Name)
	if b.options.Space != "" {
		return b.inChosenSpace(image, name, in.Type.Dim)
	}
	// A NIfTI with one axis is a look-up table. It claims to be in RAS only because
	// the format cannot say anything else.
	if !image.Anatomical() || in.Type.Dim == 1 && image.Labels != nil {
		return image, nil
	}
	if b.world.space == "" {
		b.world.space, b.world.spaceOf = image.Space, name
	}
	if image.Space != b.world.space && image.MayPoint() {
		return nil, fmt.Errorf("%s: the image is in %s and must be turned into %s, the frame of %s, but it does not say whether its components are vectors; "+
			"say so with `--vectors %[1]s %[2]s` or `--vectors %[1]s none`, or in Go with Image.VectorsIn",
			name, raster.Initials(image.Space), raster.Initials(b.world.space), b.world.spaceOf)
	}
	return image.InSpace(b.world.space)
}

func (b *Inputs) inChosenSpace(image *raster.Raster, name string, dim int) (*raster.Raster, error) {
	switch {
	case !image.Anatomical() && dim == 3:
		b.options.Warn(fmt.Sprintf("%s: warning: the image does not say that it is in RAS, LAS or LPS, so it is not converted", name))
	case image.Anatomical() && image.Space != b.options.Space && image.MayPoint():
		b.options.Warn(fmt.Sprintf("%s: warning: the image does not say that its components are vectors or tensors, so only its positions are converted; --vectors says that they are", name))
	}
	return image.InSpace(b.options.Space)
}
