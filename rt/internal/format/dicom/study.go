package dicom

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"path"
	"slices"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/format/pick"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A study is the series that the headers of some files show.
type study struct {
	series []*series
	open   payload.Opener
	faults []fault
}

// A series is the files that belong together.
type series struct {
	identity
	description, size string // of its first file
	files             []string
}

type identity struct {
	uid, number string
	folder      string // which counts only if there is no UID
}

// A fault is a file whose header cannot be read.
type fault struct {
	name, uid string // the UID of its series, or "" if the fault comes before that
	err       error
}

// ReadSeries returns the image of the series that the choice names, or of the only one. It reads
// the header of each file, and opens those of the series again by their Name, with Beside. An
// error among the files comes with a source that has only a Name.
func ReadSeries(files iter.Seq2[*payload.Source, error], choice *pick.Choice) (*raster.Raster, error) {
	st := survey(files)
	if len(st.series) == 0 {
		return nil, st.explainEmpty()
	}
	wanted, found := choice.Series, st.series
	if wanted != "" {
		found = st.find(wanted)
	}
	if len(found) == 1 {
		choice.Series = ""
		return st.read(found[0], wanted == "")
	}
	// Some writers number each slice of one volume as a series.
	if wanted == "" && !slices.ContainsFunc(found, func(s *series) bool { return s.uid != found[0].uid || s.folder != found[0].folder }) {
		joined := &series{identity: found[0].identity}
		for _, s := range found {
			joined.files = append(joined.files, s.files...)
		}
		if r, err := st.read(joined, true); err == nil && r.Volumes == 1 {
			return r, nil
		}
	}
	return nil, choiceError{st, wanted, found}
}

func survey(files iter.Seq2[*payload.Source, error]) *study {
	st, known := &study{}, map[identity]*series{}
	for src, err := range files {
		if err != nil {
			st.faults = append(st.faults, fault{name: src.Name, err: err})
			continue
		}
		st.open = src.Beside
		d, _, err := parse(src)
		id := identity{uid: d.text(seriesUID), number: d.text(seriesNumber)}
		if err != nil {
			if !errors.Is(err, errNoPixels) || d.has(position) {
				st.faults = append(st.faults, fault{src.Name, id.uid, fmt.Errorf("%s: %w", raster.Printable(src.Name), err)})
			}
			continue
		}
		if id.uid == "" {
			id.folder = path.Dir(src.Name)
		}
		if known[id] == nil {
			known[id] = &series{identity: id, description: d.text(seriesDescription), size: d.size()}
			st.series = append(st.series, known[id])
		}
		known[id].files = append(known[id].files, src.Name)
	}
	slices.SortStableFunc(st.series, func(a, b *series) int { return cmp.Compare(a.numberValue(), b.numberValue()) })
	return st
}

// size returns that of a file's image, for a list of series.
func (d *dataset) size() string {
	sizes := []int{d.short(columns, 0), d.short(rows, 0), int(min(max(d.number(numberOfFrames), 0), math.MaxInt32))}
	if d.isMosaic() {
		if m, err := d.mosaic(); err == nil {
			sizes = []int{sizes[0] / m.columns, sizes[1] / m.rows, m.count}
		}
	}
	if sizes[2] <= 1 {
		sizes = sizes[:2]
	}
	return raster.FormatSizes(sizes)
}

// explainEmpty returns the error for a study that has no image. A fault in a subfolder does not
// keep other readers from trying the folder.
func (st *study) explainEmpty() error {
	switch {
	case len(st.faults) == 0:
		return payload.ErrNoImage
	case path.Dir(st.faults[0].name) == ".":
		return st.faults[0].err
	}
	return fmt.Errorf("%w (%w)", payload.ErrNoImage, st.faults[0].err)
}

// read returns the image of a series. A fault is an error if it may hide one of its slices or,
// unless the user has chosen, another series.
func (st *study) read(s *series, isUnchosen bool) (*raster.Raster, error) {
	folders := map[string]bool{}
	for _, name := range s.files {
		folders[path.Dir(name)] = true
	}
	for _, f := range st.faults {
		mayBeOwn := f.uid == s.uid && f.uid != "" || f.uid == "" && folders[path.Dir(f.name)]
		if mayBeOwn || isUnchosen && !errors.Is(f.err, errNoPixels) {
			return nil, f.err
		}
	}
	files, frames := make([]*file, len(s.files)), 0
	for i, name := range s.files {
		var err error
		if files[i], err = st.readFile(name); err != nil {
			return nil, fmt.Errorf("%s: %w", raster.Printable(name), err)
		}
		if frames += len(files[i].frames); frames > maxSlices {
			return nil, errTooManySlices
		}
	}
	return assemble(files)
}

func (st *study) readFile(name string) (_ *file, err error) {
	opened, err := st.open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = opened.Close() }() // it was only read
	stored := payload.NewSource(opened)
	src, err := stored.Unzipped()
	if err != nil {
		return nil, err
	}
	if src != stored {
		defer func() { err = payload.Gzip.Explain(cmp.Or(err, payload.Finish(src))) }()
	}
	d, p, err := parse(src)
	if err != nil {
		return nil, err
	}
	return readFile(d, p, raster.Printable(name))
}
