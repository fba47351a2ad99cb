package dicom

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// A form is what the slices of a volume have in common.
type form struct {
	columns, rows, channels int
	times                   int // how many DICOM frames show this slice; they become components
	samples                 raster.Type
}

func (f form) String() string {
	return fmt.Sprintf("%d x %d pixels of %d %s", f.columns, f.rows, f.times*f.channels, f.samples)
}

// A slice is one DICOM frame of a file.
type slice struct {
	form
	name  string // for messages
	data  []byte
	scale raster.Scale

	placed       bool // the file says where it is in the patient
	origin       raster.Vec3
	across, down raster.Vec3 // from one pixel to the next
	thickness    float64
	unit         raster.Unit
}

func (s *slice) normal() raster.Vec3 { return s.across.Cross(s.down).Unit() }

func (d *dataset) form() (form, error) {
	f := form{columns: d.short(columns, 0), rows: d.short(rows, 0), channels: d.short(samplesPerPixel, 1), times: 1}
	float := pixelTags[d.pixels]
	var known bool
	f.samples, known = raster.TypeWith(d.short(bitsAllocated, 0), float || d.short(pixelRepresentation, 0) != 0, float)
	switch syntax, model := d.text(transferSyntax), d.text(photometric); {
	case d.pixelLength == undefinedLength || !slices.Contains([]string{"", implicitLittle, explicitLittle, deflated, explicitBig}, syntax):
		return f, fmt.Errorf("the pixels are compressed (transfer syntax %s); decompress them first, as `gdcmconv --raw` does", raster.Printable(syntax))
	case f.columns == 0 || f.rows == 0 || f.channels == 0:
		return f, fmt.Errorf("a slice cannot have %d x %d pixels of %d samples", f.columns, f.rows, f.channels)
	case !known:
		return f, fmt.Errorf("samples of %d bits are not supported", d.short(bitsAllocated, 0))
	case !slices.Contains([]string{"", "MONOCHROME1", "MONOCHROME2", "RGB"}, model):
		return f, fmt.Errorf("the colour model %s is not supported; use MONOCHROME or RGB", raster.Printable(model))
	case d.isMosaic():
		return f, errors.New("this is a mosaic of slices; convert it to NIfTI first, as `dcm2niix` does")
	case len(d.items[modalityLUT]) > 0:
		return f, errors.New("the values are given by a look-up table (ModalityLUTSequence), which is not supported")
	}
	return f, nil
}

// isMosaic reports whether the picture is slices side by side, as Siemens and UIH store them.
func (d *dataset) isMosaic() bool {
	kinds := strings.Split(d.text(imageType), `\`)
	tiles, _ := d.decimals(slicesInUIHGrid, 1) // another maker may have anything in this element
	return slices.Contains(kinds, "MOSAIC") || slices.Contains(kinds, "VFRAME") || d.text(manufacturer) == "UIH" && tiles != nil && tiles[0] > 1 && !d.has(position)
}

// slices reads the DICOM frames of a file, whose parser is at its pixels.
func (d *dataset) slices(p *parser, name string) ([]*slice, error) {
	f, err := d.form()
	if err != nil {
		return nil, err
	}
	frames, err := strconv.Atoi(cmp.Or(d.text(numberOfFrames), "1"))
	if err != nil || frames < 1 || frames > maxSlices {
		return nil, fmt.Errorf("%s is %.20q, outside the limits of 1 and %d", numberOfFrames, d.text(numberOfFrames), maxSlices)
	}
	data, err := d.readPixels(p, f, frames)
	if err != nil {
		return nil, err
	}
	places, err := d.framePlaces(frames)
	if err != nil {
		return nil, err
	}
	all := make([]*slice, frames)
	for frame := range all {
		s := &slice{form: f, name: name, data: data[frame*(len(data)/frames):][:len(data)/frames]}
		if all[frame] = s; frames > 1 {
			s.name = strings.TrimPrefix(fmt.Sprintf("%s, frame %d", name, frame+1), ", ")
		}
		if err := d.describe(s, frame); err != nil {
			return nil, err
		}
		if places != nil {
			s.origin = s.origin.Minus(s.normal().Times(-places.offset(frame, s.thickness)))
		}
	}
	if places == nil || places.numbers == nil {
		return all, nil
	}
	return gatherTimes(all, places.numbers)
}

func (d *dataset) readPixels(p *parser, f form, frames int) ([]byte, error) {
	sizes := []int{f.channels, f.columns, f.rows, frames}
	total, err := raster.ByteSize(f.samples, sizes)
	if err != nil {
		return nil, err
	}
	if int64(d.pixelLength) < int64(total) {
		return nil, raster.ErrShort(int64(d.pixelLength), total)
	}
	r, size := &raster.Raster{Type: f.samples}, total
	swapped := f.samples.Size() == 1 && d.pixelsAreWords && d.order == binary.BigEndian // bytes stored as big-endian words are swapped in pairs
	if swapped {
		size += size % 2
	}
	if err := (payload.Storage{Encoding: payload.Raw, Order: d.order}).Read(r, p.Source, size); err != nil {
		return nil, err
	}
	data, err := memory.Make[byte](size) // a mapping cannot be changed, and may end
	if err != nil {
		return nil, err
	}
	copy(data, r.Data)
	runtime.KeepAlive(r)
	for i := 0; swapped && i < size; i += 2 {
		data[i], data[i+1] = data[i+1], data[i]
	}
	r = &raster.Raster{Type: f.samples, Data: data[:total]}
	if d.short(planarConfiguration, 0) == 1 {
		if r, err = r.Permute([]int{f.columns * f.rows, f.channels, frames}, []int{1, 0, 2}); err != nil {
			return nil, err
		}
	}
	return r.Data, d.dropSpareBits(r.Data, f.samples)
}

// dropSpareBits keeps only the stored bits of each sample. It moves them to the low end, and
// clears the others or fills them with the sign.
func (d *dataset) dropSpareBits(data []byte, t raster.Type) error {
	width := 8 * t.Size()
	stored := d.short(bitsStored, width)
	high := d.short(highBit, stored-1)
	if t.IsFloat() || stored == width {
		return nil
	}
	if stored < 1 || high < stored-1 || high >= width {
		return fmt.Errorf("%d bits that end at bit %d do not fit in a sample of %d", stored, high, width)
	}
	up, down := width-1-high, width-stored
	switch t {
	case raster.Uint8:
		shift(data, up, down)
	case raster.Int8:
		shift(raster.View[int8](data), up, down)
	case raster.Uint16:
		shift(raster.View[uint16](data), up, down)
	case raster.Int16:
		shift(raster.View[int16](data), up, down)
	case raster.Uint32:
		shift(raster.View[uint32](data), up, down)
	case raster.Int32:
		shift(raster.View[int32](data), up, down)
	case raster.Uint64, raster.Int64:
		return fmt.Errorf("samples of %d bits in 64 are not supported", stored)
	case raster.Float32, raster.Float64: // they use all their bits, and have returned above
	default:
		panic("dicom: unknown type of sample")
	}
	return nil
}

func shift[T uint8 | int8 | uint16 | int16 | uint32 | int32](samples []T, up, down int) {
	for i, v := range samples {
		samples[i] = v << up >> down
	}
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
	s.scale.Slope = cmp.Or(find(valueTransformation, []tag{doseScaling, rescaleSlope}, 1)[0], 1)
	s.scale.Intercept = find(valueTransformation, []tag{rescaleIntercept}, 0)[0]
	if area := s.across.Cross(s.down).Length(); err == nil && (area == 0 || !raster.Finite(area)) {
		return fmt.Errorf("%s and %s give the pixels no area", orientation, pixelSpacing)
	}
	return err
}
