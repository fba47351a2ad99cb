package dicom

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/godiderot/diderot/rt/internal/raster"
)

func (s *series) numberValue() float64 {
	x, _ := parseDecimal(s.number)
	return x
}

// find returns the series that a text names: by their place in the list, as in "@2", or else by
// their UID, their number or their description.
func (st *study) find(text string) (found []*series) {
	number, isNumber := parseDecimal(text)
	for _, names := range []func(int, *series) bool{
		func(i int, _ *series) bool { return text == fmt.Sprint("@", i+1) },
		func(_ int, s *series) bool { return text == s.uid },
		func(_ int, s *series) bool { return isNumber && s.number != "" && number == s.numberValue() },
		func(_ int, s *series) bool { return text == s.description },
		func(_ int, s *series) bool { return strings.EqualFold(text, s.description) },
	} {
		for i, s := range st.series {
			if names(i, s) {
				found = append(found, s)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// label returns a text that names only s, and needs no quoting.
func (st *study) label(s *series) string {
	for _, text := range []string{s.number, s.uid} {
		if text != "" && strings.Trim(text, "0123456789.") == "" && slices.Equal(st.find(text), []*series{s}) {
			return text
		}
	}
	return fmt.Sprint("@", slices.Index(st.series, s)+1)
}

// A choiceError says that not exactly one series of a study was found, and lists those to pick from.
type choiceError struct {
	study  *study
	wanted string
	found  []*series
}

// IsAmbiguous lets package load, which cannot import this one, tell this error from others.
func (e choiceError) IsAmbiguous() bool { return len(e.found) > 1 }

func (e choiceError) Error() string {
	const most = 500
	listed, cause := e.found, fmt.Sprintf("the folder has %d DICOM series", len(e.found))
	switch {
	case len(e.found) == 0:
		listed, cause = e.study.series, fmt.Sprintf("the folder has no DICOM series %q", e.wanted)
	case e.wanted != "":
		cause += fmt.Sprintf(" that match %q", e.wanted)
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(table, format, args...) } // a builder cannot fail
	line("%s; pick one by adding to the folder's name, as in FOLDER#series=%s\n", cause, e.study.label(listed[0]))
	line("  add\tnumber\tdescription\tfiles\tsize\tsubfolder")
	for _, s := range listed[:min(len(listed), most)] {
		line("\n  #series=%s\t%s\t%.64q\t%d\t%s\t%s",
			e.study.label(s), raster.Printable(s.number), s.description, len(s.files), s.size, raster.Printable(path.Dir(s.files[0])))
	}
	if len(listed) > most {
		line("\n  and %d more", len(listed)-most)
	}
	_ = table.Flush()
	return text.String()
}
