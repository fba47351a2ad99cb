package dicom

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// maxSlices limits an image.
const maxSlices = 1 << 20

var errTooManySlices = fmt.Errorf("there are more slices than the limit of %d", maxSlices)

// Read returns the image in one file.
func Read(src *payload.Source) (*raster.Raster, error) {
	d, p, err := parse(src)
	if err != nil {
		return nil, err
	}
	f, err := readFile(d, p, "")
	if err != nil {
		return nil, err
	}
	return assemble([]*file{f})
}

// assemble returns the image whose slices are in some files.
func assemble(files []*file) (*raster.Raster, error) {
	if err := decodeAll(files); err != nil {
		return nil, err
	}
	var all []*slice
	for _, f := range files {
		own, err := f.slices()
		if err != nil {
			return nil, f.blame(err)
		}
		if all, f.frames = append(all, own...), nil; len(all) > maxSlices {
			return nil, errTooManySlices
		}
	}
	first := all[0]
	isAlone := !slices.ContainsFunc(files, func(f *file) bool { return !maps.EqualFunc(f.values, files[0].values, bytes.Equal) }) // but for copies
	for _, s := range all {
		const tolerance = 1e-3
		switch {
		case !s.placed && !isAlone:
			return nil, fmt.Errorf("%s has no %s or no %s, so the slices cannot be stacked", s.name, position, orientation)
		case s.form != first.form:
			return nil, fmt.Errorf("%s has %s, but %s has %s", s.name, s.form, first.name, first.form)
		case s.across.Minus(first.across).Length() > tolerance*first.across.Length() || s.down.Minus(first.down).Length() > tolerance*first.down.Length():
			return nil, fmt.Errorf("%s and %s differ in their orientation or their pixel spacing", first.name, s.name)
		}
	}
	places, err := byPlace(all)
	if err != nil {
		return nil, err
	}
	return stack(places)
}

// stack makes an image of the slices at each position, with its volumes as components.
func stack(places [][]*slice) (*raster.Raster, error) {
	firstVolume := make([]*slice, len(places))
	for i, place := range places {
		firstVolume[i] = place[0]
	}
	step, err := evenStep(firstVolume)
	if err != nil {
		return nil, err
	}
	first := firstVolume[0]
	r := &raster.Raster{Type: first.samples, Sizes: []int{first.columns, first.rows, len(places)}, Volumes: len(places[0])}
	if r.Orientation = raster.Oriented(raster.LPS, first.origin, first.across, first.down, step); !first.placed {
		r.Space = ""
	}
	switch r.Unit, r.Shape = first.unit, raster.Thick([]int{r.Volumes, first.channels}); {
	case r.Volumes == 1 && first.channels == 3:
		r.Kind = "RGB-color"
	case len(r.Shape) > 0:
		r.Kind, r.Undirected = "list", true
	}
	if r.Data, err = memory.Grow[byte](nil, len(places)*r.Volumes*len(first.data)); err != nil {
		return nil, err
	}
	var scales []raster.Scale
	for _, s := range slices.Concat(places...) {
		r.Data, scales, s.data = append(r.Data, s.data...), append(scales, s.scale), nil
	}
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if r, err = r.Scaled(scales...); err != nil {
		return nil, err
	}
	return r.Permute([]int{first.channels, first.pixels(), r.Volumes, len(places)}, []int{0, 2, 1, 3})
}
