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

// A profile says where the instructions of a run go. Its lists have the hottest first.
type profile struct {
	total     float64
	functions []passage
	passages  []passage // of the routines
}

func newProfile(executable string, c counts) (profile, error) {
	functions, err := functionsOf(executable, c)
	if err != nil {
		return profile{}, err
	}
	p := profile{total: c.total(), functions: functions}
	for _, f := range functions {
		if strings.HasPrefix(f.function, "main.") && strings.HasSuffix(f.function, "NEON") {
			p.passages = append(p.passages, f.split(c)...)
		}
	}
	if p.passages == nil {
		return p, fmt.Errorf("no routine of %s has run", executable)
	}
	for _, list := range [][]passage{p.functions, p.passages} {
		slices.SortStableFunc(list, func(a, b passage) int { return cmp.Compare(b.executed, a.executed) })
	}
	return p, nil
}

var typeArguments = regexp.MustCompile(`\[.*\]`)

func shortName(function string) string {
	return path.Base(typeArguments.ReplaceAllString(function, ""))
}

// describe lists the hottest functions and passages, in Markdown.
func (p profile) describe(ctx context.Context) (string, error) {
	const functions, passages = 12, 4
	share := func(s passage) string { return fmt.Sprintf("%.1f%%", 100*s.executed/p.total) }
	table := doctable.Table{{"function", "share"}}
	for _, f := range p.functions[:min(functions, len(p.functions))] {
		table = append(table, []string{shortName(f.function), share(f)})
	}
	text := table.String() + "\n"
	for _, s := range p.passages[:min(passages, len(p.passages))] {
		listing, err := disassemble(ctx, s.code)
		if err != nil {
			return "", err
		}
		estimates, err := model(ctx, listing)
		if err != nil {
			return "", err
		}
		table = doctable.Table{{"core", "cycles a pass", "bound by all units", "by loads", "by multiplications"}}
		for n, e := range estimates {
			table = append(table, append([]string{cores[n]}, strings.Fields(fmt.Sprintf("%.1f %.1f %.1f %.1f", e.cycles, e.all, e.loads, e.multiplications))...))
		}
		text += fmt.Sprintf("### %s at %#x: %s\n\n%.0f passes of %d instructions.\n\n%s\n```\n%s\n```\n\n",
			shortName(s.function), s.first, share(s), s.executed/float64(len(listing)), len(listing), table, strings.Join(listing, "\n"))
	}
	return text, nil
}
