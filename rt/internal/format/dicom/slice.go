package dicom

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// A form is what the slices of a volume have in common.
type form struct {
	columns, rows, channels int
	samples                 raster.Type
}

func (f form) String() string {
	return fmt.Sprintf("%d x %d pixels of %d %s", f.columns, f.rows, f.channels, f.samples)
}

func (f form) pixels() int { return f.columns * f.rows }

func (f form) pixelSize() int { return f.channels * f.samples.Size() }

// A slice is one DICOM frame of a file, or one tile of a mosaic.
type slice struct {
	form
	name  string // for messages
	data  []byte
	scale raster.Scale
	rank  rank

	placed       bool // the file says where it is in the patient
	origin       raster.Vec3
	across, down raster.Vec3 // from one pixel to the next
	thickness    float64
	spacing      float64 // between the slices of a segmentation, if it states that, or 0
	unit         raster.Unit
}

func (s *slice) normal() raster.Vec3 { return s.across.Cross(s.down).Unit() }

// move shifts s by a multiple of a vector.
func (s *slice) move(times float64, v raster.Vec3) { s.origin = s.origin.Minus(v.Times(-times)) }

// slices returns the slices of a file that has been decoded.
func (f *file) slices() ([]*slice, error) {
	places, err := f.framePlaces(len(f.frames))
	if err != nil {
		return nil, err
	}
	all := make([]*slice, len(f.frames))
	for frame, data := range f.frames {
		s := &slice{form: f.shown, name: f.name, data: data, rank: f.rank(frame)}
		if all[frame] = s; len(all) > 1 {
			s.name = strings.TrimPrefix(fmt.Sprintf("%s, frame %d", f.name, frame+1), ", ")
		}
		if err := f.describe(s, frame); err != nil {
			return nil, err
		}
		if f.tables != nil { // which stand in place of a rescaling
			s.scale = raster.Scale{Slope: 1}
		}
		if places != nil {
			s.move(places.offset(frame, s.thickness), s.normal())
		}
	}
	if f.isMosaic() {
		return f.tiles(all)
	}
	return all, nil
}

// describe gives s the position and the scale of a DICOM frame.
func (d *dataset) describe(s *slice, frame int) (err error) {
	find := func(group tag, tags []tag, fallback ...float64) []float64 {
		for _, t := range tags {
			numbers, parseErr := d.holder(frame, group, t).decimals(t, len(fallback))
			if err = cmp.Or(err, parseErr); numbers != nil {
				return numbers
			}
		}
		return fallback
	}
	axes := find(planeOrientation, []tag{orientation}, 1, 0, 0, 0, 1, 0)
	spacing, unit, spacingErr := d.pixelSpacing(frame)
	s.unit, err = unit, cmp.Or(err, spacingErr)
	s.placed = d.holder(frame, planePosition, position).text(position) != "" && d.holder(frame, planeOrientation, orientation).text(orientation) != ""
	s.origin = raster.Vec3(find(planePosition, []tag{position}, 0, 0, 0))
	s.across, s.down = raster.Vec3(axes[:3]).Times(spacing[1]), raster.Vec3(axes[3:]).Times(spacing[0])
	thickness := []tag{sliceThickness, spacingBetweenSlices}
	if d.text(numberOfFrames) != "" && d.text(numberOfFrames) != "1" {
		slices.Reverse(thickness)
	}
	s.thickness = cmp.Or(find(pixelMeasures, thickness, 1)[0], 1)
	if s.rank.contrast.segment > 0 {
		s.spacing = find(pixelMeasures, []tag{spacingBetweenSlices}, 0)[0]
	}
	s.scale.Slope = cmp.Or(find(valueTransformation, []tag{doseScaling, rescaleSlope}, 1)[0], 1)
	s.scale.Intercept = find(valueTransformation, []tag{rescaleIntercept}, 0)[0]
	if area := s.across.Cross(s.down).Length(); err == nil && (area == 0 || !raster.Finite(area)) {
		return fmt.Errorf("%s and %s give the pixels no area", orientation, pixelSpacing)
	}
	return err
}
