package dicom

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// maxSlices limits a volume.
const maxSlices = 1 << 20

// Read returns the image in one file.
func Read(src *payload.Source) (*raster.Raster, error) {
	d, p, err := parse(src)
	if err != nil {
		return nil, err
	}
	all, err := d.slices(p, "")
	if err != nil {
		return nil, err
	}
	return stack(all)
}

// A series is the files that belong together.
type series struct {
	description string
	files       int
}

// ReadSeries returns the volume whose slices are in some files. It passes over
// those that have no pixels.
func ReadSeries(files iter.Seq2[*payload.Source, error], _ *pick.Choice) (*raster.Raster, error) {
	var all []*slice
	var failure error // held back, since a mixture of series is the better error to report
	var uid string
	found := map[string]series{}
	for src, err := range files {
		if err != nil {
			return nil, err
		}
		name := raster.Printable(src.Name)
		d, p, err := parse(src)
		if errors.Is(err, errNoPixels) && !d.has(position) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		uid = d.text(seriesUID)
		found[uid] = series{d.text(seriesDescription), found[uid].files + 1}
		if len(found) == 1 && failure == nil {
			frames, err := d.slices(p, name)
			if all = append(all, frames...); err != nil {
				failure = fmt.Errorf("%s: %w", name, err)
			}
		}
		if len(all) > maxSlices {
			return nil, fmt.Errorf("there are more slices than the limit of %d", maxSlices)
		}
	}
	switch {
	case len(found) > 1:
		return nil, fmt.Errorf("the folder has %d DICOM series (files: %s); put each in a folder of its own", len(found), list(found))
	case failure != nil:
		return nil, failure
	case len(all) == 0:
		return nil, payload.ErrNoImage
	}
	if i := slices.IndexFunc(all, func(s *slice) bool { return !s.placed }); i >= 0 && found[uid].files > 1 {
		return nil, fmt.Errorf("%s has no %s or no %s, so the slices cannot be stacked", all[i].name, position, orientation)
	}
	return stack(all)
}

func byFiles(a, b series) int {
	return cmp.Or(a.files-b.files, strings.Compare(a.description, b.description))
}

func list(found map[string]series) string {
	const most = 5
	var texts []string
	for _, s := range slices.Backward(slices.SortedFunc(maps.Values(found), byFiles)) {
		texts = append(texts, fmt.Sprintf("%d of %.40q", s.files, s.description))
	}
	if len(texts) > most {
		texts = append(texts[:most], "…")
	}
	return strings.Join(texts, ", ")
}

// stack sorts slices along their normal, and makes a volume of them.
func stack(all []*slice) (*raster.Raster, error) {
	first := all[0]
	for _, s := range all {
		const tolerance = 1e-3
		switch {
		case s.form != first.form:
			return nil, fmt.Errorf("%s has %s, but %s has %s", s.name, s.form, first.name, first.form)
		case s.across.Minus(first.across).Length() > tolerance*first.across.Length() || s.down.Minus(first.down).Length() > tolerance*first.down.Length():
			return nil, fmt.Errorf("%s and %s differ in their orientation or their pixel spacing", first.name, s.name)
		}
	}
	normal := first.normal()
	slices.SortStableFunc(all, func(a, b *slice) int { return cmp.Compare(a.origin.Dot(normal), b.origin.Dot(normal)) })
	step, err := evenStep(all)
	if err != nil {
		return nil, err
	}
	first = all[0]
	r := &raster.Raster{Type: first.samples, Sizes: []int{first.columns, first.rows, len(all)}}
	if r.Orientation = raster.Oriented(raster.LPS, first.origin, first.across, first.down, step); !first.placed {
		r.Space = ""
	}
	switch r.Unit, r.Shape = first.unit, raster.Thick([]int{first.times, first.channels}); {
	case first.times == 1 && first.channels == 3:
		r.Kind = "RGB-color"
	case len(r.Shape) > 0:
		r.Kind, r.Undirected = "list", true
	}
	if r.Data, err = memory.Grow[byte](nil, len(all)*len(first.data)); err != nil {
		return nil, err
	}
	var scales []raster.Scale
	for _, s := range all {
		r.Data, scales, s.data = append(r.Data, s.data...), append(scales, s.scale), nil
	}
	if err := r.Validate(); err != nil {
		return nil, err
	}
	return r.Scaled(scales...)
}
