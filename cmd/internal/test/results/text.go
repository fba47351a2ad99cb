package results

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var number = regexp.MustCompile(`-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|-?\bnan\b|-?\binf\b`)

// Text returns how printed text differs from what is wanted, or nil. Words and
// pairs of integers must be equal, and other numbers close.
func (t Tolerance) Text(got, want string) error {
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	if t.Unordered {
		slices.Sort(gotLines)
		slices.Sort(wantLines)
	}
	for i, line := range wantLines[:min(len(gotLines), len(wantLines))] {
		if !slices.Equal(number.Split(gotLines[i], -1), number.Split(line, -1)) ||
			!slices.EqualFunc(number.FindAllString(gotLines[i], -1), number.FindAllString(line, -1), t.sameNumber) {
			return fmt.Errorf("line %d is %q, want %q", i+1, gotLines[i], line)
		}
	}
	if len(gotLines) != len(wantLines) {
		return fmt.Errorf("got %d lines, want %d", len(gotLines), len(wantLines))
	}
	return nil
}

func (t Tolerance) sameNumber(got, want string) bool {
	g, gotErr := strconv.ParseInt(got, 10, 64)
	w, wantErr := strconv.ParseInt(want, 10, 64)
	if gotErr == nil && wantErr == nil {
		return g == w
	}
	x, _ := strconv.ParseFloat(strings.Replace(got, "-nan", "nan", 1), 64) // the pattern admits only numbers
	y, _ := strconv.ParseFloat(strings.Replace(want, "-nan", "nan", 1), 64)
	return t.Close(x, y)
}
