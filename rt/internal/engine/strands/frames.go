package strands

import (
	"cmp"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A frame is what a run's positions are in. Each part is that of the first image that names it.
type frame struct {
	space   string
	spaceOf string // the name of that image
	unit    raster.Unit
}

// inWorld returns an image in the frame and the unit of the run.
func (r *run) inWorld(image *raster.Raster, in Input) (_ *raster.Raster, err error) {
	r.frame.unit = cmp.Or(r.frame.unit, image.Unit)
	if image, err = image.InUnit(r.frame.unit); err != nil {
		return nil, err
	}
	name := cmp.Or(image.Name, in.Name)
	if r.Space != "" {
		return r.inChosenSpace(image, name, in.Type.Dim)
	}
	// A NIfTI with one axis is a look-up table. It is in RAS only since the format knows nothing else.
	if !image.Anatomical() || in.Type.Dim == 1 && image.Labels != nil {
		return image, nil
	}
	if r.frame.space == "" {
		r.frame.space, r.frame.spaceOf = image.Space, name
	}
	if image.Space != r.frame.space && image.MayPoint() {
		return nil, fmt.Errorf("%s: the image is in %s and must be turned into %s, the frame of %s, but it does not say whether its components are vectors; "+
			"say so with `--vectors %[1]s %[2]s` or `--vectors %[1]s none`, or in Go with Image.VectorsIn",
			name, raster.Initials(image.Space), raster.Initials(r.frame.space), r.frame.spaceOf)
	}
	return image.InSpace(r.frame.space)
}

func (r *run) inChosenSpace(image *raster.Raster, name string, dim int) (*raster.Raster, error) {
	switch {
	case !image.Anatomical() && dim == 3:
		r.Warn(fmt.Sprintf("%s: warning: the image does not say that it is in RAS, LAS or LPS, so it is not converted", name))
	case image.Anatomical() && image.Space != r.Space && image.MayPoint():
		r.Warn(fmt.Sprintf("%s: warning: the image does not say that its components are vectors or tensors, so only its positions are converted; --vectors says that they are", name))
	}
	return image.InSpace(r.Space)
}
