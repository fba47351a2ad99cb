package dicom

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

func (d *dataset) hasImageType(word string) bool {
	return slices.Contains(strings.Split(d.text(imageType), `\`), word)
}

// isMosaic reports whether the picture is slices side by side, as Siemens and UIH store them.
func (d *dataset) isMosaic() bool { return d.hasImageType("MOSAIC") || d.isUIHMosaic() }

func (d *dataset) isUIHMosaic() bool {
	return d.hasImageType("VFRAME") || d.text(manufacturer) == "UIH" && d.number(slicesInUIHGrid) > 1 && !d.has(position)
}

// A mosaic is the layout of some slices, which fill its rows from the top left.
type mosaic struct{ count, columns, rows int }

func (d *dataset) mosaic() (mosaic, error) {
	count := float64(d.short(numberInMosaic, 0))
	if stated := csaNumbers(d.values[csaHeader], "NumberOfImagesInMosaic"); len(stated) > 0 {
		count = stated[0]
	}
	if d.isUIHMosaic() {
		count = float64(len(d.items[uihTiles]))
	}
	if count < 1 || count > math.MaxUint16 {
		return mosaic{}, errors.New("this is a mosaic of slices, but it lacks the private elements that count and place them; an anonymizer may have removed those")
	}
	side := int(math.Ceil(math.Sqrt(count)))
	m := mosaic{int(count), side, side}
	if d.isUIHMosaic() { // which has no empty row
		m.rows = (m.count + side - 1) / side
	}
	if d.short(columns, 0)%m.columns != 0 || d.short(rows, 0)%m.rows != 0 {
		return m, fmt.Errorf("a mosaic of %d x %d pixels cannot be cut into %d slices", d.short(columns, 0), d.short(rows, 0), m.count)
	}
	return m, nil
}

// tiles cuts the only DICOM frame of a mosaic into its slices.
func (d *dataset) tiles(frames []*slice) ([]*slice, error) {
	m, err := d.mosaic()
	if err != nil {
		return nil, err
	}
	if len(frames) > 1 {
		return nil, errors.New("a mosaic of several frames is not supported")
	}
	whole, all := frames[0], make([]*slice, m.count)
	for i := range all {
		s := *whole
		s.name = strings.TrimPrefix(fmt.Sprintf("%s, tile %d", s.name, i+1), ", ")
		s.columns, s.rows = s.columns/m.columns, s.rows/m.rows
		width := s.columns * s.pixelSize()
		if s.data, err = memory.Make[byte](s.rows * width); err != nil {
			return nil, err
		}
		for y := range s.rows {
			copy(s.data[y*width:][:width], whole.data[((i/m.columns*s.rows+y)*m.columns+i%m.columns)*width:])
		}
		all[i] = &s
	}
	if d.isUIHMosaic() {
		return all, d.placeUIHTiles(all)
	}
	return all, d.placeSiemensTiles(all, whole)
}

func (d *dataset) placeUIHTiles(all []*slice) error {
	for i, s := range all {
		origin, err := d.items[uihTiles][i].decimals(position, 3)
		if origin == nil {
			return cmp.Or(err, fmt.Errorf("tile %d of the mosaic has no %s", i+1, position))
		}
		s.origin, s.placed = raster.Vec3(origin), d.text(orientation) != ""
	}
	return nil
}

func (d *dataset) placeSiemensTiles(all []*slice, whole *slice) error {
	spacing, err := d.decimals(spacingBetweenSlices, 1)
	step, normal := whole.thickness, whole.normal()
	if spacing != nil && spacing[0] != 0 {
		step = spacing[0]
	}
	// The slices follow the stated normal. Usually that points left, back or up, whichever is nearest.
	sense := slices.MaxFunc(normal[:], func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	if stated := csaNumbers(d.values[csaHeader], "SliceNormalVector"); len(stated) == 3 {
		sense = normal.Dot(raster.Vec3(stated))
	} else if len(all) > 1 && (d.has(slicePosition) || d.has(mosaicTimes)) {
		// A scanner that writes these also states the normal, since its operator may reverse it.
		return errors.New("this mosaic has lost its CSA header, so nothing says which way its slices run, and the volume could be mirrored; an anonymizer may have removed it")
	}
	for i, s := range all {
		// The position is that of a slice as large as the mosaic, with the centre of the first.
		s.move(float64(whole.columns-s.columns)/2, s.across)
		s.move(float64(whole.rows-s.rows)/2, s.down)
		s.move(float64(i)*math.Copysign(step, sense), normal)
	}
	return err
}
