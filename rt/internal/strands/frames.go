package strands

import (
	"cmp"
	"fmt"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// inSpace returns an image in the frame that the run has been told to use, if any.
func (r *run) inSpace(image *raster.Raster, in Input) (*raster.Raster, error) {
	name := cmp.Or(image.Name, in.Name)
	if r.Space == "" {
		r.noteFrame(name, image)
		return image, nil
	}
	switch {
	case !image.Anatomical() && in.Type.Dim == 3:
		r.Warn(fmt.Sprintf("%s: warning: the image does not say that it is in RAS, LAS or LPS, so it is not converted", name))
	case image.Anatomical() && image.Space != r.Space && image.MayPoint():
		r.Warn(fmt.Sprintf("%s: warning: the image does not say that its components are vectors or tensors, so only its positions are converted", name))
	case image.PerhapsLPS && image.Type.IsSigned() && image.Components() == 3:
		r.Warn(fmt.Sprintf("%s: warning: its vectors are taken to be in RAS, as its positions are; ITK and ANTs leave them in LPS, "+
			"so if the file is theirs, use it as NRRD or MetaImage", name))
	}
	return image.InSpace(r.Space)
}

// A firstFrame is the first image of a run that names its frame.
type firstFrame struct {
	image, space string
	warned       bool
}

// noteFrame warns, once, of images whose frames differ.
func (r *run) noteFrame(name string, image *raster.Raster) {
	switch first := &r.frame; {
	case !image.Anatomical() || first.warned:
	case first.space == "":
		first.image, first.space = name, image.Space
	case first.space != image.Space:
		first.warned = true
		r.Warn(fmt.Sprintf("%s: warning: %s is in the frame %s, but %s is in %s, so a position is not the same place in both; "+
			"convert them with --space %[3]s, or in Go with Image.InSpace",
			r.Source, first.image, raster.Initials(first.space), name, raster.Initials(image.Space)))
	}
}
