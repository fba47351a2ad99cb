package payload

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Files names the files that hold an image's samples.
type Files struct {
	Count int
	Name  func(i int) string
}

// List returns the files with these names.
func List(names ...string) Files { return Files{len(names), func(i int) string { return names[i] }} }

// IsList reports whether the value of a header's data file field is LIST, which means that the
// names of the files follow on the next lines.
func IsList(value string) bool {
	words := strings.Fields(value)
	return len(words) > 0 && len(words) <= 2 && strings.EqualFold(words[0], "LIST") &&
		(len(words) == 1 || strings.Trim(words[1], "0123456789Dd") == "")
}

var numbered = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([^%]*)(%[0 ]?[0-9]?(?:\.[0-9])?)[diu]([^%]*?)\s+(-?\d+)\s+(-?\d+)(?:\s+(-?\d+))?(?:\s+\d+)?$`)
})

// Named returns the data files that a header's field names: one, those listed after
// it, or those of a pattern such as "slice%03d.raw 1 90 1", whose numbers are the
// first, the last and the step.
func Named(value string, listed []string) (Files, error) {
	if IsList(value) {
		return List(listed...), nil
	}
	var m []string
	if strings.Contains(value, "%") {
		m = numbered().FindStringSubmatch(value)
	}
	if m == nil {
		return List(value), nil
	}
	numbers := [3]int{2: 1}
	for i, text := range m[4:] {
		if n, err := strconv.ParseInt(text, 10, 31); err == nil {
			numbers[i] = int(n)
		} else if text != "" {
			return Files{}, fmt.Errorf("the file number %.40s is too large", text)
		}
	}
	first, last, step := numbers[0], numbers[1], numbers[2]
	if step == 0 || last != first && last > first != (step > 0) {
		return Files{}, fmt.Errorf("steps of %d do not lead from file %d to file %d", step, first, last)
	}
	return Files{(last-first)/step + 1, func(i int) string { return m[1] + fmt.Sprintf(m[2]+"d", first+i*step) + m[3] }}, nil
}
