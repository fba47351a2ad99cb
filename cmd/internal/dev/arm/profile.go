package main

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/godiderot/diderot/cmd/internal/dev/doctable"
)

// detail says which stretches a profile shows.
type detail struct {
	functions        regexp.Regexp
	stretches, lines int
}

// An owner is a kind of function.
type owner string

const (
	routines     owner = "routines"
	portableCode owner = "portable code"
	ourRuntime   owner = "Diderot's runtime"
	goLibrary    owner = "Go's runtime and library"
)

func ownerOf(function string) owner {
	switch isGenerated := strings.HasPrefix(function, "main."); {
	case isGenerated && strings.HasSuffix(function, "NEON"):
		return routines
	case isGenerated:
		return portableCode
	case strings.HasPrefix(function, "github.com/godiderot/"):
		return ourRuntime
	}
	return goLibrary
}

// shortName leaves out a function's folders and type arguments.
func shortName(function string) string {
	return path.Base(regexp.MustCompile(`\[.*\]`).ReplaceAllString(function, ""))
}

func hottest(all []stretch, n int) []stretch {
	slices.SortStableFunc(all, func(a, b stretch) int { return cmp.Compare(b.executed, a.executed) })
	return all[:min(max(n, 0), len(all))]
}

// profile returns where the instructions go, in Markdown.
func profile(ctx context.Context, executable string, c counts, d detail) (string, error) {
	functions, err := functionsOf(executable, c)
	if err != nil {
		return "", err
	}
	total, owned := c.total(), map[owner]float64{}
	row := func(name string, executed float64) []string {
		return []string{name, fmt.Sprintf("%.1f", executed/1e6), fmt.Sprintf("%.1f%%", 100*executed/total)}
	}
	var stretches []stretch
	for _, f := range functions {
		if owned[ownerOf(f.function)] += f.executed; d.functions.MatchString(f.function) {
			stretches = append(stretches, f.split(c)...)
		}
	}
	table := doctable.Table{{"function", "millions", "share"}}
	for _, o := range []owner{routines, portableCode, ourRuntime, goLibrary} {
		table = append(table, row("**"+string(o)+"**", owned[o]))
	}
	for _, f := range hottest(functions, 12) {
		table = append(table, row(shortName(f.function), f.executed))
	}
	text := table.String() + "\n"
	for _, s := range hottest(stretches, d.stretches) {
		section, err := describe(ctx, s, total, d.lines)
		if err != nil {
			return "", err
		}
		text += section
	}
	return text, nil
}

func describe(ctx context.Context, s stretch, total float64, lines int) (string, error) {
	listing, err := disassemble(ctx, s.code)
	if err != nil {
		return "", err
	}
	cycles, err := model(ctx, listing)
	if err != nil {
		return "", err
	}
	kind := "straight code"
	if s.isLoop() {
		kind = "a loop"
	}
	text := fmt.Sprintf("### %s at %#x: %.1f%%\n\nThis is %s of %d instructions (loads %d, multiplications %d), with %.0f passes.\n\n%s\n",
		shortName(s.function), s.first, 100*s.executed/total, kind, len(listing),
		len(only(loads, listing)), len(only(multiplications, listing)), s.executed/float64(len(listing)), cycles)
	if lines <= 0 {
		return text, nil
	}
	if len(listing) > lines {
		listing = append(listing[:lines], "…")
	}
	return text + "```\n" + strings.Join(listing, "\n") + "\n```\n\n", nil
}
