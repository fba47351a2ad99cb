package part

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/godiderot/diderot/rt/abi"
	"github.com/godiderot/diderot/rt/internal/deliver/output"
	"github.com/godiderot/diderot/rt/internal/format/save"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A Merger joins parts into the files that a single run would have written.
type Merger struct {
	Open   func(name string) (io.ReadCloser, error) // is called twice for each part
	Saving save.Options                             // without a Range, it takes that of the run
	Type   *raster.Type                             // of the samples to write; if nil, it is that of the run
	Space  string                                   // the frame of a run whose parts name none, or ""
	Warn   func(message string)

	// Copies says that large images whose files have other paths or times are the same.
	Copies bool
}

// An entry is what a merge keeps of a part between its two readings.
type entry struct {
	name, checksum string
	path           abi.ISA
	strands        int
}

// A whole is an output, and the parts that it is in.
type whole struct {
	*reader // of the first that was named
	entries []entry
}

// Merge writes nothing unless the parts, which may be in any order, are all those of one output.
// For a file of points or lines, they may be those of several outputs of one run.
func (m Merger) Merge(ctx context.Context, path string, names []string) error {
	all, err := m.survey(ctx, names, save.HoldsClouds(path))
	if err != nil {
		return err
	}
	var forms []output.Form
	for _, w := range all {
		form, err := m.formOf(w, path)
		if err != nil {
			return err
		}
		forms = append(forms, form)
	}
	m.Saving.Range = cmp.Or(m.Saving.Range, all[0].span)
	streams, err := m.begin(path, forms)
	if err != nil {
		return err
	}
	for i, out := range streams {
		defer out.Discard()
		if err := m.copy(ctx, out, all[i].entries); err != nil {
			return err
		}
	}
	for _, out := range streams {
		err = cmp.Or(err, out.Keep())
	}
	return err
}

func (m Merger) formOf(w *whole, path string) (output.Form, error) {
	form, total := w.Form, 0
	for _, e := range w.entries {
		total += e.strands
	}
	if total == 0 {
		return form, output.ErrNoStrands
	}
	switch form.World.Space = cmp.Or(form.World.Space, m.Space); {
	case m.Space != "" && m.Space != form.World.Space:
		return form, fmt.Errorf("%s is of a run in %s, and not in %s", w.name, raster.Initials(form.World.Space), raster.Initials(m.Space))
	case form.World.Space == "" && !w.hasWorld && save.HoldsTracts(path):
		return form, fmt.Errorf("cannot write %s: %s does not record the frame of its run; give it with --space, as `diderot info` shows it for the run's first image", path, w.name)
	}
	if form.Type = cmp.Or(m.Type, form.Type); form.Grid.List {
		form.Grid.Sizes = []int{total}
	}
	if at := slices.IndexFunc(w.entries, func(e entry) bool { return (e.path == abi.Go) != (w.path == abi.Go) }); at >= 0 {
		m.Warn(fmt.Sprintf("warning: %s was computed on the path %s, and %s on %s. They agree only within rounding; DIDEROT_ISA gives all machines one path",
			w.name, raster.Printable(string(w.path)), w.entries[at].name, raster.Printable(string(w.entries[at].path))))
	}
	return form, nil
}

// begin returns a stream for each form.
func (m Merger) begin(path string, forms []output.Form) (streams []output.Stream, err error) {
	cloud, err := output.CloudOf(path, forms...)
	switch {
	case err != nil:
		return nil, err
	case cloud != nil:
		cloud.Warn(m.Warn)
		for _, form := range forms {
			streams = append(streams, cloud.Begin(form.Name, m.Saving, output.Room/len(forms)))
		}
		return streams, nil
	case len(forms) > 1:
		return nil, fmt.Errorf("cannot write %s: an image has one output, but the parts are of %s and of %s", path, raster.Printable(forms[0].Name), raster.Printable(forms[1].Name))
	}
	if err := forms[0].Check(path); err != nil {
		return nil, err
	}
	forms[0].Warn(path, m.Warn)
	out, err := forms[0].Begin(path, m.Saving, output.Room)
	return []output.Stream{out}, err
}

func (m Merger) copy(ctx context.Context, out output.Stream, entries []entry) error {
	buffer := make([]byte, 256<<10)
	for _, e := range entries {
		err := m.read(e.name, func(r *reader) error {
			if r.checksum != e.checksum {
				return r.fault(errors.New("the part has changed since the merge began"))
			}
			return r.copyTo(ctx, out, buffer)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (m Merger) read(name string, do func(*reader) error) error {
	file, err := m.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	r := &reader{name: name}
	if err := r.readHeader(file); err != nil {
		return r.fault(err)
	}
	return do(r)
}
