// Package doctable keeps the generated tables of the docs up to date.
package doctable

import (
	"fmt"
	"os"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/safefile"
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

// A Table is a heading and rows, each a name and then figures.
type Table [][]string

// String returns the table in Markdown.
func (t Table) String() string {
	var text strings.Builder
	for n, row := range t {
		for _, cell := range row {
			text.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
		}
		if text.WriteString("|\n"); n == 0 {
			text.WriteString("| --- |" + strings.Repeat(" ---: |", len(row)-1) + "\n")
		}
	}
	return text.String()
}

// Replace puts t between the marks of this name in a page.
func (t Table) Replace(path, name string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	updated, err := WithTable(string(text), name, t.String())
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return safefile.Write(path, []byte(updated), 0o666)
}
