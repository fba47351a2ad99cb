// Package pages keeps the generated tables of the docs up to date.
package pages

import (
	"fmt"
	"strings"
)

// WithTable returns a page with this table between the marks of its name.
func WithTable(page, name, table string) (string, error) {
	begin, end := "<!-- begin "+name+" -->", "<!-- end "+name+" -->"
	before, rest, _ := strings.Cut(page, begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", fmt.Errorf("the page lacks %s and %s", begin, end)
	}
	return before + begin + "\n\n" + table + "\n" + end + after, nil
}
