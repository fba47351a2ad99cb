package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/godiderot/diderot/cmd/internal/compile"
)

// standIn returns a program to take Python's place, which runs these lines of shell.
func standIn(t *testing.T, lines string) string {
	path := filepath.Join(t.TempDir(), "python")
	if err := os.WriteFile(path, []byte("#!/bin/sh\nimage=$4 outputs=$5\n"+lines+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// twoRivals is a stand-in whose rivals are each at their best in another round. It
// ends if the image or our output is not as the real script needs it.
func twoRivals(t *testing.T, agreement float64) string {
	return standIn(t, fmt.Sprintf(`
grep -aq '(1,0,0) (0,1,0) (0,0,1)' "$image" && grep -aq 'origin: (0,0,0)' "$image" || exit
round='{"Hare": 5, "Tortoise": 7}'
while read -r request; do
	case $request in
	time) echo "$round"; round='{"Hare": 2, "Tortoise": 9}' ;;
	compare) ls "$outputs"/*.nrrd >&2 || exit; echo '{"Hare": 1, "Tortoise": %g}' ;;
	esac
done`, agreement))
}

func TestEveryJobCompiles(t *testing.T) {
	for _, j := range jobs {
		source, err := j.source(root)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := compile.Lower(source, compile.Options{}); err != nil {
			t.Errorf("%s: %v", j.name, err)
		}
	}
}

func TestRivals(t *testing.T) {
	track := tinyTrack(t, "streamlines")
	track.Runs, track.python = 3, twoRivals(t, 0.995)
	got, err := track.rivals()
	if err != nil {
		t.Fatal(err)
	}
	if len(got) != 3 || got[1][0] != "streamlines" || got[1][2] != "Hare 2.000, Tortoise 7.000" {
		t.Errorf("got\n%s", got)
	}

	for _, c := range []struct{ python, want string }{
		{twoRivals(t, 0.98), "streamlines: only 98.0% of our result agrees with Tortoise's"},
		{standIn(t, "echo No module named vtkmodules >&2; exit 1"), "No module named vtkmodules"},
		{standIn(t, "echo Welcome; exec cat"), `"Welcome", and not a number`},
	} {
		track.python = c.python
		if _, err := track.rivals(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestRivalsNeedAPython(t *testing.T) {
	if slices.Contains(options{}.defaultTables(), "rivals") || !slices.Contains(options{python: "python"}.defaultTables(), "rivals") {
		t.Error("rivals must be among the default tables just when there is a Python")
	}
	if err := run(options{tables: []string{"rivals"}}); err == nil || !strings.Contains(err.Error(), "-python") {
		t.Errorf("got %v, want a call for -python", err)
	}
}
