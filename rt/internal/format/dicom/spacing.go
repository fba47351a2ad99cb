package dicom

import (
	"errors"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// pixelSpacing returns the distance between the rows of a DICOM frame, and between its
// columns. Each kind of image keeps that in a different element.
func (d *dataset) pixelSpacing(frame int) (spacing [2]float64, unit raster.Unit, err error) {
	for _, in := range [][2]tag{
		{pixelMeasures, pixelSpacing}, {pixelMeasures, imagerPixelSpacing}, {pixelProperties, imagerPixelSpacing},
		{pixelMeasures, planePixelSpacing}, {pixelMeasures, scannedPixelSpacing},
	} {
		if numbers, err := d.holder(frame, in[0], in[1]).decimals(in[1], 2); err != nil {
			return spacing, 0, err
		} else if numbers != nil {
			return [2]float64(numbers), raster.Millimetre, nil
		}
	}
	if spacing, err = d.regionSpacing(); err != nil || spacing != [2]float64{} {
		return spacing, raster.Millimetre, err
	}
	ratio, err := d.decimals(pixelAspectRatio, 2)
	if ratio == nil || ratio[0] == 0 || ratio[1] == 0 {
		return [2]float64{1, 1}, 0, err
	}
	return [2]float64{ratio[0] / ratio[1], 1}, 0, nil
}

// regionSpacing returns the pixel spacing of the regions of an ultrasound picture that show
// tissue, or zeros if there are none.
func (d *dataset) regionSpacing() (spacing [2]float64, err error) {
	const centimetres, millimetresInOne = 3, 10
	for _, region := range d.items[ultrasoundRegions] {
		if region.short(regionUnitX, 0) != centimetres || region.short(regionUnitY, 0) != centimetres {
			continue // a trace in time
		}
		own := [2]float64{millimetresInOne * region.double(regionStepY), millimetresInOne * region.double(regionStepX)}
		if spacing != [2]float64{} && own != spacing {
			return spacing, errors.New("the regions of this ultrasound picture have different scales, so it is not one image; crop it to one")
		}
		spacing = own
	}
	return spacing, nil
}
