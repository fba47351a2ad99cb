package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/godiderot/diderot/cmd/internal/pages"
	"github.com/godiderot/diderot/cmd/internal/safefile"
)

// A table is a heading and rows, each a name and then figures.
type table [][]string

// String returns the table in Markdown.
func (t table) String() string {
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

// replace puts t between the marks of this name in a page.
func (t table) replace(path, name string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	updated, err := pages.WithTable(string(text), name, t.String())
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return safefile.Write(path, []byte(updated), 0o666)
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }

func ratio[T int | time.Duration](a, b T) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }
