package numbered

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/godiderot/diderot/rt/internal/format/payload"
	"github.com/godiderot/diderot/rt/internal/raster"
)

// A name is that of a picture's file.
type name struct {
	file    string
	numbers []string // its runs of digits, with no leading zeros
}

func (n name) String() string { return raster.Printable(n.file) }

// numberedSet returns the pictures among some entries whose names differ only in their numbers.
// One that is like no other is passed over, as are thumbnails and previews beside another set.
func numberedSet(entries []string) ([]name, error) {
	byPattern := map[string][]name{}
	for _, file := range entries {
		extension := strings.ToLower(path.Ext(file))
		if strings.HasPrefix(file, ".") || !slices.Contains([]string{".tif", ".tiff", ".png", ".jpg", ".jpeg", ".pbm", ".pgm", ".ppm", ".pnm"}, extension) {
			continue
		}
		if pattern, numbers := split(strings.ToLower(strings.TrimSuffix(file, path.Ext(file)))); numbers != nil {
			byPattern[pattern] = append(byPattern[pattern], name{file, numbers})
		}
	}
	patterns := slices.Sorted(maps.Keys(byPattern))
	for _, isAside := range []func(string) bool{
		func(pattern string) bool { return len(byPattern[pattern]) == 1 },
		func(pattern string) bool {
			return strings.Contains(pattern, "thumb") || strings.Contains(pattern, "preview")
		},
	} {
		if others := slices.DeleteFunc(slices.Clone(patterns), isAside); len(others) > 0 {
			patterns = others
		}
	}
	if len(patterns) == 0 {
		return nil, payload.ErrNoImage
	}
	set := byPattern[patterns[0]]
	if len(patterns) > 1 {
		return nil, errSets(set[0], byPattern[patterns[1]][0])
	}
	slices.SortStableFunc(set, func(a, b name) int { return slices.CompareFunc(a.numbers, b.numbers, compareNumbers) })
	return set, nil
}

func omeFiles(entries []string) (files []name) {
	for _, file := range entries {
		if lower := strings.ToLower(file); !strings.HasPrefix(file, ".") && (strings.HasSuffix(lower, ".ome.tif") || strings.HasSuffix(lower, ".ome.tiff")) {
			files = append(files, name{file: file})
		}
	}
	return files
}

// split returns a text with a slash for each run of digits, and those runs.
func split(text string) (pattern string, numbers []string) {
	const digits = "0123456789"
	for start := strings.IndexAny(text, digits); start >= 0; start = strings.IndexAny(text, digits) {
		rest := strings.TrimLeft(text[start:], digits)
		numbers = append(numbers, cmp.Or(strings.TrimLeft(text[start:len(text)-len(rest)], "0"), "0"))
		pattern, text = pattern+text[:start]+"/", rest
	}
	return pattern + text, numbers
}

func compareNumbers(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

func errSets(a, b name) error {
	return fmt.Errorf("the folder has more than one set of numbered slices, such as %s and %s; put each set in a folder of its own", a, b)
}

// checkSequence returns an error unless one number counts up through a sorted set, and the others stay.
func checkSequence(set []name) error {
	counter, most := 0, 0 // the field that has the most values
	for field := range set[0].numbers {
		values := map[string]bool{}
		for _, n := range set {
			values[n.numbers[field]] = true
		}
		if len(values) >= most {
			counter, most = field, len(values)
		}
	}
	for _, n := range set {
		for field, number := range n.numbers {
			if field != counter && number != set[0].numbers[field] {
				return errSets(set[0], n)
			}
		}
	}
	for i, n := range set[1:] {
		if n.numbers[counter] == set[i].numbers[counter] {
			return errSets(set[i], n)
		}
		if before, _ := strconv.ParseUint(set[i].numbers[counter], 10, 64); strconv.FormatUint(before+1, 10) != n.numbers[counter] {
			return fmt.Errorf("there is a gap in the numbers between %s and %s, so a slice is missing", set[i], n)
		}
	}
	return nil
}
