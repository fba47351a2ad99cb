package part

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/godiderot/diderot/rt/internal/raster"
)

// survey reads the headers, and returns each output with an entry for each shard, in order.
func (m Merger) survey(ctx context.Context, names []string, takesSeveral bool) (all []*whole, err error) {
	if len(names) == 0 {
		return nil, errors.New("name the parts to merge")
	}
	for _, name := range names {
		err := m.read(name, func(r *reader) error {
			at := slices.IndexFunc(all, func(w *whole) bool { return !takesSeveral || w.Name == r.Name })
			if at < 0 {
				at, all = len(all), append(all, &whole{r, make([]entry, r.Count)})
			}
			if err := cmp.Or(m.compare(r, all[at].reader), m.compareRuns(r, all[0].reader)); err != nil {
				return err
			}
			e := &all[at].entries[r.Index-1]
			if e.name != "" {
				return fmt.Errorf("part %d of %d is doubled: it is in %s and in %s", r.Index, r.Count, e.name, name)
			}
			*e = entry{name, r.checksum, r.path, r.strands}
			return context.Cause(ctx)
		})
		if err != nil {
			return nil, err
		}
	}
	for _, w := range all {
		if err := checkComplete(w.entries); err != nil && len(all) > 1 {
			return nil, fmt.Errorf("the output %s: %w", raster.Printable(w.Name), err)
		} else if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// compare returns an error unless two parts are of the same output.
func (m Merger) compare(r, first *reader) error {
	if m.Saving.Range != nil { // it overrides the parts' own ranges, so those may differ
		r.span = nil
	}
	if m.Type != nil {
		r.Type = nil
	}
	return errOtherRun(r, first, difference(r.shared(), first.shared()))
}

func errOtherRun(r, first *reader, how string) error {
	if how == "" {
		return nil
	}
	return fmt.Errorf("%s is from another run than %s: %s", r.name, first.name, how)
}

// compareRuns returns an error unless two parts are of the same run.
func (m Merger) compareRuns(r, first *reader) error {
	run := func(r *reader) []fact { return append([]fact{{"program", r.program}}, r.given...) }
	if err := errOtherRun(r, first, difference(run(r), run(first))); err != nil {
		return err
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
