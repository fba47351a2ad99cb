package nifti

import (
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// NIfTI's positions are in RAS, but it does not say what frame the components of a vector are
// in. ITK, and so ANTs, leaves them in LPS under the intent for vectors, and takes them to be
// in RAS under the intent for displacements. We write both as ITK reads them, and record the
// frame in the intent name, as framePrefix followed by its initials.
const framePrefix = "components "

// isITKs reports whether the header looks like one that ITK wrote for vectors. NiftyReg and
// SPM also set the byte regular, but they give an intent name, and have their vectors in RAS.
func (h *header) isITKs() bool { return h.intent == vector && h.regular == 'r' && h.intentName == "" }

// turnVoxels returns r with its vectors or matrices in RAS.
func (h *header) turnVoxels(r *raster.Raster) (*raster.Raster, error) {
	if !r.IsDirected() {
		return r, nil
	}
	initials, isOurs := strings.CutPrefix(h.intentName, framePrefix)
	r.Displacements = h.isITKs() || h.intent == displacement && !isOurs
	if r.Labels.LPSVectors = h.isITKs() || isOurs && initials == "LPS"; !r.Labels.LPSVectors {
		return r, nil
	}
	return r.VectorsIn(raster.LPS)
}

// storedFrame returns the frame that the components of r are written in, and the factor
// that takes each there. It returns "" if they have no direction.
func storedFrame(r *raster.Raster) (space string, signs []float64) {
	voxels := *r
	if voxels.Kind = r.ComponentKind(); !r.Anatomical() || !voxels.IsDirected() {
		return "", nil
	}
	if space = raster.LPS; r.Space == raster.RAS && (r.Labels == nil || !r.Labels.LPSVectors) {
		space = raster.RAS
	}
	return space, voxels.Signs(r.Space, space)
}

// setFrame says in a header that has its intent which frame the components are in.
func (h *header) setFrame(r *raster.Raster) {
	space, _ := storedFrame(r)
	if space == "" {
		return
	}
	h.intentName = framePrefix + raster.Initials(space)
	if space == raster.RAS && h.intent == vector && r.Components() == 3 && r.Type.IsFloat() { // ITK converts only such vectors from RAS
		h.intent = displacement
	}
}
