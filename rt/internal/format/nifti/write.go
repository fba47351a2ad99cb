package nifti

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// Check returns an error unless NIfTI can hold r.
func Check(r *raster.Raster) error {
	if most := 7 - 3*min(len(r.Shape), 1); len(r.Sizes) > most {
		return fmt.Errorf("NIfTI has room for %d axes of such voxels, but there are %d", most, len(r.Sizes))
	}
	if r.Directions != nil && len(r.Origin) > 3 {
		return fmt.Errorf("NIfTI's world has three dimensions, not %d", len(r.Origin))
	}
	return nil
}

// Write writes a raster that has passed [Check].
func Write(w io.Writer, s raster.Stored) error {
	if _, err := w.Write(Header(s.Raster)); err != nil {
		return err
	}
	_, signs := storedFrame(s.Raster)
	for component := range s.Components() { // each is a volume of its own
		err := s.EachOfComponent(component, func(piece *raster.Raster) error {
			if signs != nil && signs[component] < 0 {
				negate(piece)
			}
			_, err := w.Write(piece.Data)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func negate(r *raster.Raster) {
	for start, values := range r.Floats() {
		for i, x := range values {
			values[i] = 0 - x // keeps zeros positive
		}
		raster.StoreFloats(r.Data[start*r.Type.Size():], r.Type, values)
	}
}

// Header returns what comes before the samples of r.
func Header(r *raster.Raster) []byte {
	h := &header{order: binary.LittleEndian, version: version1, bitpix: 8 * int64(r.Type.Size()), slope: 1}
	if raster.IsHostOrder(binary.BigEndian) {
		h.order = binary.BigEndian
	}
	for code, element := range datatypes {
		if element == (datatype{samples: r.Type, components: 1}) {
			h.datatype = code
		}
	}
	sizes := slices.Clone(r.Sizes)
	if len(r.Shape) > 0 {
		sizes = h.addComponents(sizes, r)
	}
	for i := range h.dim {
		h.dim[i], h.pixdim[i] = 1, 1
	}
	h.dim[0] = int64(len(sizes))
	for axis, size := range sizes {
		if h.dim[axis+1] = int64(size); size > math.MaxInt16 {
			h.version = version2
		}
	}
	h.setFrame(r)
	h.setForms(writable(r.Placement()))
	data := make([]byte, h.version.size+extenderSize)
	h.magic, h.voxOffset = h.version.single, float64(len(data))
	h.transfer(data, true)
	return data
}

// addComponents returns a grid's sizes with an axis for r's components, and sets the intent.
func (h *header) addComponents(sizes []int, r *raster.Raster) []int {
	axis := 4
	switch {
	case len(r.Shape) == 2:
		h.intent, h.intentParams = generalMatrix, [2]float64{float64(r.Shape[0]), float64(r.Shape[1])}
	case r.Kind == "RGB-color":
		h.intent = rgbVector
	case r.Kind == "RGBA-color":
		h.intent = rgbaVector
	case r.Kind == "list":
		axis = max(3, len(sizes)) // a series of volumes
	default:
		h.intent = vector
	}
	return slices.Concat(sizes, slices.Repeat([]int{1}, axis-len(sizes)), []int{r.Components()})
}
