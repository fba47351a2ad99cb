package part

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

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

// Merge writes nothing unless the parts, which may be in any order, are all those of one output.
func (m Merger) Merge(ctx context.Context, path string, names []string) error {
	first, entries, err := m.survey(ctx, names)
	if err != nil {
		return err
	}
	form, total := first.Form, 0
	for _, e := range entries {
		total += e.strands
	}
	if total == 0 {
		return output.ErrNoStrands
	}
	if form.Type = cmp.Or(m.Type, form.Type); form.Grid.List {
		form.Grid.Sizes = []int{total}
	}
	if err := form.Check(path, m.Warn); err != nil {
		return err
	}
	if at := slices.IndexFunc(entries, func(e entry) bool { return (e.path == abi.Go) != (first.path == abi.Go) }); at >= 0 {
		m.Warn(fmt.Sprintf("warning: %s was computed on the path %s, and %s on %s. They agree only within rounding; DIDEROT_ISA gives all machines one path",
			first.name, raster.Printable(string(first.path)), entries[at].name, raster.Printable(string(entries[at].path))))
	}
	m.Saving.Range = cmp.Or(m.Saving.Range, first.span)
	out, err := form.Begin(path, m.Saving, output.Room)
	if err != nil {
		return err
	}
	defer out.Discard()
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
	return out.Keep()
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

// survey reads the headers, and returns the first and an entry for each shard, in order.
func (m Merger) survey(ctx context.Context, names []string) (first *reader, entries []entry, err error) {
	if len(names) == 0 {
		return nil, nil, errors.New("name the parts to merge")
	}
	for _, name := range names {
		err := m.read(name, func(r *reader) error {
			if first == nil {
				first, entries = r, make([]entry, r.Count)
			}
			if err := m.compare(r, first); err != nil {
				return err
			}
			e := &entries[r.Index-1]
			if e.name != "" {
				return fmt.Errorf("part %d of %d is doubled: it is in %s and in %s", r.Index, r.Count, e.name, name)
			}
			*e = entry{name, r.checksum, r.path, r.strands}
			return context.Cause(ctx)
		})
		if err != nil {
			return nil, nil, err
		}
	}
	return first, entries, checkComplete(entries)
}

func (m Merger) compare(r, first *reader) error {
	if m.Saving.Range != nil { // it overrides the parts' own ranges, so those may differ
		r.span = nil
	}
	if m.Type != nil {
		r.Type = nil
	}
	if how := difference(r.shared(), first.shared()); how != "" {
		return fmt.Errorf("%s is from another run than %s: %s", r.name, first.name, how)
	}
	if how := difference(r.files, first.files); how != "" && !m.Copies {
		return fmt.Errorf("%s may be from another run than %s: %s. The image is too large to compare; if one is a copy of the other, merge with --copies", r.name, first.name, how)
	}
	return nil
}

// difference describes the first way in which two lists of facts differ, or returns "".
func difference(have, want []fact) string {
	show := func(value string) string { return raster.Printable(cmp.Or(value, "none")) }
	for i := range max(len(have), len(want)) {
		switch {
		case i >= len(have) || i >= len(want) || have[i].key != want[i].key:
			return "they have other inputs"
		case have[i] != want[i]:
			return fmt.Sprintf("its %s is %s, not %s", show(have[i].key), show(have[i].value), show(want[i].value))
		}
	}
	return ""
}

// checkComplete returns an error if any parts are missing. It lists them as in 2,5-7, which is
// how a cluster's scheduler takes the indices of a job array.
func checkComplete(entries []entry) error {
	var spans []string
	for i := 0; i < len(entries); i++ {
		if entries[i].name != "" {
			continue
		}
		first := i + 1
		for i+1 < len(entries) && entries[i+1].name == "" {
			i++
		}
		if spans = append(spans, fmt.Sprint(first)); i+1 > first {
			spans[len(spans)-1] += fmt.Sprint("-", i+1)
		}
	}
	if spans == nil {
		return nil
	}
	return fmt.Errorf("of the %d parts, these are missing: %s", len(entries), strings.Join(spans, ","))
}
